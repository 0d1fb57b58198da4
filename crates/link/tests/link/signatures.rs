use tombolo_gekko::Address;
use tombolo_link::module::{Found, Signatures};

use crate::support::{assert_says, bytes, game};

fn parse(symbols: &str) -> tombolo_link::Result<Signatures> {
    Signatures::parse("a.xml", format!("\n<?xml version=\"1.0\"?>\n<symbols>{symbols}</symbols>").as_bytes())
}

fn find(symbols: &str) -> Found {
    let mut game = game();
    game.write(Address(0x8000_4000), &bytes(&[0x3C60_8034, 0x3863_1111, 0x3C60_8034, 0x3863_2222])).unwrap();
    parse(symbols).unwrap().find("f", &game)
}

fn symbol(attributes: &str, data: &str) -> String {
    format!("<symbol name='f' {attributes}><data>{data}</data></symbol>")
}

#[test]
fn offsets_are_hexadecimal_and_may_be_negative() {
    assert_eq!(find(&symbol("offset='10'", "38 63 2?22")), Found::At(Address(0x8000_3FFC)));
    assert_eq!(find(&symbol("offset='-0x8'", "?8<!-- a -->6? ?1?1")), Found::At(Address(0x8000_400C)));
}

#[test]
fn a_relocation_hides_the_bits_that_it_changes() {
    let relocated = "<symbol name='f' offset='4'><data>3C600000 38631111</data><reloc type='ha' offset='4'/></symbol>";
    assert_eq!(find(relocated), Found::At(Address(0x8000_3FFC)));
    assert_eq!(find(&symbol("", "3C600000 38631111")), Found::Nowhere);
}

#[test]
fn two_matches_are_ambiguous_unless_the_pattern_is_the_whole_function() {
    let both = Found::Ambiguous(vec![Address(0x8000_4000), Address(0x8000_4008)]);
    assert_eq!(find(&symbol("size='8'", "3C608034")), both);
    assert_eq!(find(&symbol("size='4'", "3C608034")), Found::At(Address(0x8000_4000)));
}

#[test]
fn one_version_of_a_function_is_enough_but_two_must_agree() {
    let sure = symbol("", "38631111");
    assert_eq!(find(&(symbol("", "ABCD") + &symbol("", "3863") + &sure)), Found::At(Address(0x8000_4004)));
    assert!(matches!(find(&(sure + &symbol("", "38632222"))), Found::Ambiguous(_)));
}

#[test]
fn mistakes_are_named_with_their_line() {
    assert_says(parse(&symbol("", "386")), "line 3: `f` has an odd number of digits");
    assert_says(parse(&symbol("", "38G3")), "has `G` in its <data>");
    assert_says(parse(&symbol("", "????")), "would match anything");
    assert_says(parse(&symbol("size='big'", "38")), "the size `big`");
    assert_says(parse("\n<symbol name='f'>"), "line 4");
    assert_says(parse(&"<a>".repeat(100_000)), "a.xml");
}
