use tombolo_gekko::ppc::NOP;
use tombolo_gekko::{Address, Dol};
use tombolo_link::Result;
use tombolo_link::module::{Action, Found, Game, Linked, Module, create, files_for, link};

use crate::support::*;

const DRAW: u32 = 0x8000_4000;
const REPLACE: u32 = 0;
const MUST_REPLACE: u32 = 1;
const EXPORT: u32 = 2;

/// `entries` has an action, a name and one of the source's symbols.
fn file(name: &str, more: &str, mut source: Source, entries: &[(u32, &str, &str)]) -> Vec<u8> {
    for (index, &(action, function, own)) in entries.iter().enumerate() {
        let text = format!("text{index}");
        source = source.section(".rodata", &text, format!("{function}\0").as_bytes(), &[]);
        let uses = [(4, ADDR32, text.as_str()), (8, ADDR32, own)];
        source = source.section(".bslug.load", &format!("entry{index}"), &bytes(&[action, 0, 0]), &uses);
    }
    let metadata = format!("bslug=0.1\0\0\0name={name}\0version=v1\0author=Ada\0license=BSD\0{more}");
    source.section(".bslug.meta", "metadata", metadata.as_bytes(), &[]).bytes()
}

/// Its function has its name, and calls `callee`.
fn module(name: &str, callee: &str, action: u32, subject: &str) -> Module {
    Module::parse("a.mod", &file(name, "", Source::new().function(name, &[callee]), &[(action, subject, name)]))
        .unwrap()
}

fn link_into(executable: &Dol, modules: &[Module]) -> Result<Linked> {
    let mut game = Game::new(executable, "RMCP01");
    game.file_table_capacity = 0x1_0000;
    game.symbols.insert("draw", Address(DRAW));
    game.symbols.insert("paint", Address(DRAW));
    link(&game, modules)
}

/// Memory once the modules, which end the added section, have been moved.
fn word(linked: &Linked) -> impl Fn(u32) -> u32 {
    |address| {
        let moved = linked.memory.contains(&Address(address));
        let stored = if moved { linked.executable.end().0 - (linked.memory.end.0 - address) } else { address };
        linked.executable.read_u32(Address(stored)).unwrap()
    }
}

fn at(linked: &Linked, name: &str) -> u32 {
    linked.symbols.get(name).expect(name).0
}

#[test]
fn each_replacement_calls_the_next_and_the_last_calls_the_original() {
    let modules = [module("first", "draw", REPLACE, "draw"), module("second", "paint", MUST_REPLACE, "paint")];
    let linked = link_into(&game(), &modules).unwrap();
    assert_eq!(follow(word(&linked), DRAW), at(&linked, "first"));
    assert_eq!(follow(word(&linked), at(&linked, "first")), at(&linked, "second"));
    let original = follow(word(&linked), at(&linked, "second"));
    assert_eq!((word(&linked)(original), follow(word(&linked), original + 4)), (NOP, DRAW + 4));
}

#[test]
fn exports_can_be_called_and_replaced_whatever_the_order() {
    let modules = [
        module("user", "log", REPLACE, "_start"),
        module("wrapper", "log", MUST_REPLACE, "log"),
        module("library", "draw", EXPORT, "log"),
    ];
    let linked = link_into(&game(), &modules).unwrap();
    assert_eq!(follow(word(&linked), at(&linked, "user")), at(&linked, "library"));
    assert_eq!(follow(word(&linked), at(&linked, "library")), at(&linked, "wrapper"));
    // The export began with a call, which still reaches the game from its new place.
    assert_eq!(follow(word(&linked), follow(word(&linked), at(&linked, "wrapper"))), DRAW);
}

#[test]
fn a_missing_function_is_left_out_unless_it_must_be_replaced_or_is_called() {
    let linked = link_into(&game(), &[module("mine", "fly", REPLACE, "fly")]).unwrap();
    assert_eq!(linked.replacements[0].found, Found::Nowhere);
    assert_says(link_into(&game(), &[module("mine", "fly", MUST_REPLACE, "fly")]), "`mine` needs `fly`, which is not");
    assert_says(link_into(&game(), &[module("mine", "fly", REPLACE, "draw")]), "`fly` is not defined");
}

#[test]
fn modules_lie_under_the_file_table_and_are_linked_only_once() {
    let modules = [module("mine", "draw", REPLACE, "draw")];
    let linked = link_into(&game(), &modules).unwrap();
    assert_eq!(linked.memory, Address(0x817E_BFE0)..Address(0x817E_C000));
    assert!(linked.executable.entry() > game().end());
    assert_says(link_into(&linked.executable, &modules), "has modules already");
}

#[test]
fn clashes_between_modules_are_refused() {
    let exporter = |name| module(name, "draw", EXPORT, "log");
    assert_says(link_into(&game(), &[exporter("one"), exporter("two")]), "`log` is defined twice, in one and in two");
    assert_says(link_into(&game(), &[exporter("one"), exporter("one")]), "given twice");
    assert_says(link_into(&game(), &[]), "no module for the game RMCP01");
    let huge = file("huge", "", Source::new().zeroed("all", 12 << 20, 4), &[(EXPORT, "all", "all")]);
    assert_says(link_into(&game(), &[Module::parse("a.mod", &huge).unwrap()]), "too many");
}

#[test]
fn a_game_pattern_is_a_prefix_with_wildcards() {
    for (pattern, suits) in [("", true), ("RMC", true), ("R?CP", true), ("????01", true), ("RMCE", false)] {
        let module = Module::parse("a.mod", &file("m", &format!("game={pattern}"), Source::new(), &[])).unwrap();
        assert_eq!(module.suits("RMCP01"), suits, "{pattern}");
        assert_eq!(link_into(&game(), &[module]).is_ok(), suits);
    }
}

#[test]
fn metadata_and_entries_are_read_and_checked() {
    let module = module("mine", "draw", MUST_REPLACE, "draw");
    assert_eq!((module.metadata().name.as_str(), module.metadata().author.as_str()), ("mine", "Ada"));
    assert_eq!(module.actions().collect::<Vec<_>>(), [(Action::MustReplace, "draw")]);
    let parse = |more, entries| Module::parse("a.mod", &file("m", more, Source::new().function("f", &[]), entries));
    assert_says(parse("name=other", &[]), "states its name twice");
    assert_says(parse("", &[(7, "draw", "f")]), "is damaged");
    assert_says(parse("", &[(REPLACE, "draw", "f"), (MUST_REPLACE, "draw", "f")]), "lists `draw` twice");
    assert_says(Module::parse("a.mod", &Source::new().bytes()), "this is no module");
}

#[test]
fn a_damaged_module_is_linked_or_refused_without_a_panic() {
    let source = Source::new().function("f", &["draw", "shared"]).common("shared", 8);
    let (game, whole) = (game(), file("m", "", source, &[(REPLACE, "draw", "f")]));
    let linked = damaged(&whole).filter(|it| Module::parse("a.mod", it).and_then(|it| link_into(&game, &[it])).is_ok());
    assert!((1..4 * whole.len()).contains(&linked.count()));
}

#[test]
fn folders_named_like_the_games_id_are_searched() {
    let root = tempfile::tempdir().unwrap();
    for folder in ["RMC/RMCP", "RSB"] {
        create(&root.path().join(folder)).unwrap();
    }
    assert_eq!(files_for("RMCP01", root.path(), &["xml"]).unwrap(), [root.path().join("RMC/RMCP/symbols.xml")]);
    assert_says(create(&root.path().join("RSB")), "not empty");
}

#[test]
fn the_second_note_of_the_arenas_top_is_lowered_on_a_wii_only() {
    let mut executable = Dol::new(Address(DRAW));
    executable.add_section(tombolo_gekko::SectionKind::Text, Address(DRAW), &bytes(&[NOP])).unwrap();
    for is_wii in [false, true] {
        let mut game = Game::new(&executable, "RMCP01");
        game.is_wii = is_wii;
        let linked = link(&game, &[module("mine", "_start", MUST_REPLACE, "_start")]).unwrap();
        let start: Vec<_> = (linked.executable.entry().0..).step_by(4).take(48).map(word(&linked)).collect();
        // `stw r4, note(r3)`
        assert_eq!([0x34, 0x3110].map(|note| start.contains(&(0x9083_0000 | note))), [true, is_wii]);
    }
}
