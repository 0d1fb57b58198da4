use tombolo_gekko::Address;
use tombolo_link::rel::{ModuleId, Options, Rel, build};
use tombolo_link::{Result, Symbols};

use crate::support::*;

const START: u32 = 0x8050_0000;

fn built(source: Source, id: u32, version: u32, symbols: &str) -> Result<Rel> {
    let mut options = Options::new(ModuleId(id));
    (options.version, options.symbols) = (version, Symbols::parse("symbols", symbols.as_bytes())?);
    Ok(build(vec![source.object()], &options)?.0)
}

fn sample(version: u32) -> Rel {
    let source =
        Source::new().function("_prolog", &["in_game", "in_other", "_unresolved"]).function("_unresolved", &[]);
    let source = source.section(".data", "table", &[0; 8], &[(0, ADDR32, "count"), (4, ADDR32, "_ctors")]);
    built(source.zeroed("count", 4, 64), 9, version, "80003100:in_game\n4,1,0:in_other").unwrap()
}

fn word(image: &[u8]) -> impl Fn(u32) -> u32 {
    |address| u32::from_be_bytes(*image[(address - START) as usize..].first_chunk().unwrap())
}

#[test]
fn every_version_is_read_back_as_it_was_written() {
    for (version, header_size) in [(1, 0x40), (2, 0x48), (3, 0x4C)] {
        let bytes = sample(version).to_bytes();
        assert_eq!(Rel::parse("a.rel", &bytes).unwrap(), sample(version));
        assert_eq!([0, 0x10, 0x1C].map(|at| word(&bytes)(START + at)), [9, header_size, version]);
    }
}

#[test]
fn version_3_keeps_only_the_lists_for_other_modules() {
    let rel = sample(3);
    assert_eq!(rel.imports().iter().map(|import| import.module().0).collect::<Vec<_>>(), [4, 9, 0]);
    let bytes = rel.to_bytes();
    let field = |at| word(&bytes)(START + at);
    assert_eq!(field(0x48), field(field(0x28) + 12));
}

#[test]
fn linking_reaches_the_game_the_module_itself_and_others() {
    let (rel, other) = (sample(3), built(Source::new().function("in_other", &[]), 4, 3, "").unwrap());
    let placed = rel.at(Address(START), Some(Address(0x8060_0000))).unwrap();
    let other = other.at(Address(0x8040_0000), None).unwrap();
    let [code, constructors, data] = [1, 2, 5].map(|section| placed.section(section).unwrap().0);

    let image = placed.link(&[other]).unwrap().image;
    let calls = [0, 4, 8].map(|offset| follow(word(&image), code + offset));
    assert_eq!(calls, [0x8000_3100, other.section(1).unwrap().0, code + 16]);
    assert_eq!([data, data + 4, constructors].map(word(&image)), [0x8060_0000, constructors, 0]);

    let alone = placed.link(&[]).unwrap();
    assert_eq!((follow(word(&alone.image), code + 4), alone.missing), (code + 16, vec![ModuleId(4)]));
}

#[test]
fn each_relocation_type_fills_its_own_bits() {
    let site = START + 0x84;
    let cases = [
        (1, 0x8012_8004, 0x8012_8004),
        (2, 0x1234, 0xFC00_1237),
        (3, 0x1234, 0x1234_FFFF),
        (4, 0x8012_8004, 0x8004_FFFF),
        (5, 0x8012_8004, 0x8012_FFFF),
        (6, 0x8012_8004, 0x8013_FFFF),
        (7, 0x1234, 0xFFFF_1237),
        (8, 0x1234, 0xFFFF_1237),
        (9, 0x1234, 0xFFFF_1237),
        (10, site + 0x10_0000, 0xFC10_0003),
        (11, site - 0x10, 0xFFFF_FFF3),
        (12, site + 0x10, 0xFFFF_0013),
        (13, site + 0x10, 0xFFFF_0013),
    ];
    for (number, target, expected) in cases {
        let source = Source::new().code("f", &[u32::MAX], &[(0, number, "target")]);
        let rel = built(source, 1, 3, &format!("{target:x} target")).unwrap();
        let image = rel.at(Address(START), None).unwrap().link(&[]).unwrap().image;
        assert_eq!(word(&image)(site), expected, "type {number}");
    }
}

#[test]
fn what_a_game_could_not_load_is_refused() {
    assert_says(sample(3).at(Address(START + 2), None), "a multiple of 4");
    assert_says(sample(3).at(Address(START), Some(Address(0x8060_0020))), "a multiple of 64");
    assert_says(sample(3).at(Address(0x9000_0000), None).unwrap().link(&[]), "cannot reach 80003100");
    assert_says(built(Source::new().function("f", &["g"]), 1, 3, ""), "`g` is not defined");
    assert_says(built(Source::new(), 0, 3, ""), "stands for the game");
    assert_says(Rel::parse("a.rel", &sample(3).to_bytes()[..0x60]), "the section table (56 bytes at 0x4c) runs past");
}

#[test]
fn a_damaged_file_is_linked_or_refused_without_a_panic() {
    let whole = sample(3).to_bytes();
    let link = |bytes: &Vec<u8>| Rel::parse("a.rel", bytes)?.at(Address(START), None)?.link(&[]);
    assert!((1..4 * whole.len()).contains(&damaged(&whole).filter(|bytes| link(bytes).is_ok()).count()));
}

#[test]
fn a_library_gives_only_what_the_game_does_not_have() {
    let mut options = Options::new(ModuleId(1));
    options.symbols.insert("in_game", Address(0x8000_3100));
    options.libraries = ["in_game", "helper", "unused"].map(|name| Source::new().function(name, &[]).object()).into();
    let (_, own) = build(vec![Source::new().function("f", &["in_game", "helper"]).object()], &options).unwrap();
    assert_eq!(own.to_string(), "1,1,0:f\n1,1,c:helper\n");
}
