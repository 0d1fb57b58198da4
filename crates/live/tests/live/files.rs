use tombolo_live::{Map, ModFile, Ram};

use crate::{set_word, word};

const MODS: &str = include_str!("../../../../examples/test-game/live.yaml");
const MAP: &str = include_str!("../../../../examples/console/map.yaml");

#[test]
fn the_example_waits_for_a_save_and_is_steered_by_lines() {
    let ram = Ram::with_game("GT0P00");
    let mut session = ModFile::parse("live.yaml", MODS).unwrap().start(Box::new(ram.clone())).unwrap();
    session.step().unwrap();
    assert_eq!(word(&ram, 0x8001_1000), 0);

    set_word(&ram, 0x8010_0500, 0x5341_5645);
    session.step().unwrap();
    assert_eq!([0, 4, 8].map(|at| word(&ram, 0x8001_1000 + at)), [0x3c60_8000, 0x6063_2c00, 0x8063_0000]);
    assert_eq!((word(&ram, 0x8001_1200), word(&ram, 0x8010_050c)), (0x3860_0001, 99 << 24));

    ["power = -2", " hero/swimming off\r"].iter().for_each(|line| assert_eq!(session.command(line).unwrap(), "ok"));
    assert_eq!(session.command("? power").unwrap(), "80002c00  fffffffe (-2)");
    assert_eq!(word(&ram, 0x8001_1200), 0);
    for line in ["help", "hero/flying on", "villain enabled", "power = much", "coins = 1", "? hero", "hero on"] {
        assert!(session.command(line).is_err(), "{line}");
    }
}

#[test]
fn a_word_is_hexadecimal_whatever_yaml_takes_it_for() {
    let text = "{format: 1, addresses: {GT0: }, mods: {m: {code: {g: {80010000: [00000010, 38e00001, b 80010000]}}}}}";
    let ram = Ram::with_game("GT0E00");
    let mut session = ModFile::parse("m.yaml", text).unwrap().start(Box::new(ram.clone())).unwrap();
    session.step().unwrap();
    assert_eq!([0, 4, 8].map(|at| word(&ram, 0x8001_0000 + at)), [0x10, 0x38e0_0001, 0x4bff_fff8]);
}

#[test]
fn a_mistake_in_a_mod_file_is_named_with_its_line() {
    for (right, wrong, expected) in [
        ("format: 1", "format: 2", ":2: this version"),
        ("GT0E:", "gt0e:", ":11: expected a game's id"),
        ("\"[80100040]\"", "[80100040]", ":10: YAML takes these brackets"),
        ("save + c", "saev + c", ":9: there is no address \"saev\""),
        ("power: 50", "coins: 50", "an address has this name"),
        ("li r3 1", "li r32 1", "expected an instruction"),
        ("80630000", "8063000", "expected an instruction"),
        ("set: 99", "set: 256", "up to 255"),
        ("set: 99", "set: 1, add: 1", "exactly one of"),
        ("state: disabled", "state: off", "expected enabled"),
        ("hero + 4", "power", "there is no address \"power\""),
    ] {
        let problem = ModFile::parse("live.yaml", &MODS.replace(right, wrong)).err().expect(wrong).to_string();
        assert!(problem.contains(expected), "{problem}");
    }
}

#[test]
fn a_mistake_in_a_map_is_named() {
    assert_eq!(Map::parse("map.yaml", MAP).unwrap().game(), "Tombolo Test Game");
    for (right, wrong, expected) in [
        ("bit: 7", "bit: 8", "from 0 to 7"),
        ("goal: { u8: won, equals: 1 }", "goal:", "expected a test"),
        ("goal:", "gaol:", "unknown key"),
        ("received: { u32: save + 10 }", "", "`received` is missing"),
        ("Key: 1", "Key: { u8: save, add: 1 }", "whole number"),
    ] {
        let problem = Map::parse("map.yaml", &MAP.replace(right, wrong)).err().expect(wrong).to_string();
        assert!(problem.contains(expected), "{problem}");
    }
}
