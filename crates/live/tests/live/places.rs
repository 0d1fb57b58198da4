use tombolo_live::{Address, Addresses, Error, Place, Ram};

use crate::set_word;

fn database(entries: &[(&str, &str, &str)]) -> Addresses {
    let mut addresses = Addresses::default();
    entries.iter().for_each(|(releases, name, place)| addresses.insert(releases, name, place.parse().unwrap()));
    addresses
}

fn find(addresses: &Addresses, ram: &Ram, place: &str) -> Result<Option<u32>, Error> {
    Ok(addresses.find(&place.parse()?, &mut ram.clone())?.map(|Address(address)| address))
}

#[test]
fn the_most_exact_release_counts() {
    let addresses = database(&[
        ("GALE01-1", "a", "80000004"),
        ("GALE", "a", "80000002"),
        ("GAL", "a", "80000001"),
        ("GAL", "b", "a + 10"),
    ]);
    let in_release = |id, revision: u32| {
        let ram = Ram::with_game(id);
        set_word(&ram, 0x8000_0004, 0x3031_0000 | revision);
        find(&addresses, &ram, "b").map_err(|error| error.to_string())
    };
    assert_eq!(in_release("GALP01", 1), Ok(Some(0x8000_0011)));
    assert_eq!(in_release("GALE01", 10), Ok(Some(0x8000_0012)));
    assert_eq!(in_release("GALE01", 1), Ok(Some(0x8000_0014)));
    assert_eq!(in_release("GM8E01", 0), Err("there is no address \"b\" for GM8E01-0".into()));
}

#[test]
fn a_chain_is_followed_afresh_each_time_and_ends_at_a_null_pointer() {
    let ram = Ram::with_game("GT0E00");
    let addresses = database(&[("GT0", "manager", "0x80100000"), ("GT0", "player", "[manager + 84c]")]);
    let health = || find(&addresses, &ram, "[ player-4 ] + 0x10").unwrap();
    assert_eq!(health(), None);
    set_word(&ram, 0x8010_084c, 0x8020_0004);
    assert_eq!(health(), None);
    set_word(&ram, 0x8020_0000, 0x8030_0000);
    assert_eq!(health(), Some(0x8030_0010));
}

#[test]
fn a_circle_of_names_is_an_error() {
    let addresses = database(&[("GT0", "a", "b + 4"), ("GT0", "b", "[a]")]);
    assert!(matches!(find(&addresses, &Ram::with_game("GT0E00"), "a"), Err(Error::CircularAddress(_))));
}

#[test]
fn what_is_not_a_place_is_refused() {
    for text in ["", "[a", "a]", "[]", "a +", "a + b2x", "a * 2", "a b", "1234", "800000000", "a + [4]", "a — 4"] {
        assert!(text.parse::<Place>().is_err(), "{text:?}");
    }
}
