use tombolo_gekko::ppc::{BLR, NOP};
use tombolo_gekko::{Address, Dol};
use tombolo_link::inject::{Config, Injected, inject};
use tombolo_link::{Compiler, Error, Result};

use crate::support::*;

const SITE: u32 = 0x8000_3200;
const BASE: &str = "REGIONS = 80010000-80012000\nSOURCES = a.o\nFIXED_SYMBOLS = main 80003200\n";

fn inject_into(game: &Dol, ini: &str, files: &[(&str, Vec<u8>)]) -> Result<Injected> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    inject(game, &Config::parse(&folder.path().join("mod.ini"), ini.as_bytes())?, &mut Compiler::new(None)?)
}

fn run(ini: &str, source: Source) -> Result<Injected> {
    inject_into(&game(), ini, &[("a.o", source.bytes())])
}

fn empty_main() -> Source {
    Source::new().function("main", &[])
}

fn at(injected: &Injected, name: &str) -> u32 {
    injected.symbols.get(name).expect(name).0
}

fn word(injected: &Injected) -> impl Fn(u32) -> u32 {
    |address| injected.executable.read_u32(Address(address)).unwrap()
}

/// The bytes that the trampolines of one hook take.
fn overhead() -> u32 {
    run(BASE, empty_main()).unwrap().regions[0].1 - 4
}

#[test]
fn the_site_leads_through_the_function_and_the_instruction_back_to_the_game() {
    let injected = run(&BASE.replace("80003200", "80003200 38800004"), empty_main()).unwrap();
    let trampoline = follow(word(&injected), SITE);
    assert_eq!(follow(word(&injected), trampoline + 20), at(&injected, "main"));
    assert_eq!(word(&injected)(trampoline + 44), 0x3880_0004);
    assert_eq!(follow(word(&injected), trampoline + 48), SITE + 4);
    assert_eq!((injected.hooks[0].original, injected.hooks[0].instruction), (NOP, 0x3880_0004));
}

#[test]
fn a_displaced_conditional_branch_keeps_both_ways_however_far_it_moves() {
    let injected = run(&BASE.replace("80003200", "80003200 4182ff00"), empty_main()).unwrap();
    let displaced = follow(word(&injected), SITE) + 44;
    assert_eq!(follow(word(&injected), follow(word(&injected), displaced)), SITE - 0x100);
    assert_eq!(follow(word(&injected), displaced + 4), SITE + 4);
}

#[test]
fn hooks_at_one_site_are_called_in_order() {
    let injected = run(&format!("{BASE} after 80003200"), empty_main().function("after", &[])).unwrap();
    let trampoline = follow(word(&injected), SITE);
    let called = [20, 32].map(|offset| follow(word(&injected), trampoline + offset));
    assert_eq!(called, [at(&injected, "main"), at(&injected, "after")]);
}

#[test]
fn unused_sections_are_dropped_with_what_they_lack() {
    let source = Source::new().function("main", &["used"]).function("used", &[]).zeroed("big", 1 << 20, 4);
    let ini = format!("{BASE}LINKER_FLAGS = --defsym=elsewhere=0x80003100 -u kept");
    let injected = run(&ini, source.function("unused", &["elsewhere"]).function("kept", &[])).unwrap();
    assert_eq!(injected.dropped, (1 << 20) + 8);
    assert_eq!(follow(word(&injected), at(&injected, "main")), at(&injected, "used"));
    assert!(injected.symbols.get("unused").is_none() && injected.symbols.get("kept").is_some());
}

#[test]
fn archive_members_are_taken_as_needed_in_any_order() {
    let members = [
        Source::new().function("inner", &[]),
        Source::new().function("outer", &["inner"]),
        Source::new().function("main", &["never"]),
    ];
    let files = [("a.o", Source::new().function("main", &["outer"]).bytes()), ("libm.a", archive(&members))];
    for library in ["LIBRARIES = libm.a", "LINKER_FLAGS = -L . -lm"] {
        let injected = inject_into(&game(), &format!("{BASE}{library}"), &files).unwrap();
        assert_eq!(follow(word(&injected), at(&injected, "outer")), at(&injected, "inner"));
    }
}

#[test]
fn strong_symbols_beat_weak_ones_and_the_largest_common_one_wins() {
    let uses = [(0, ADDR32, "pick"), (4, ADDR32, "shared"), (8, ADDR32, "absent")];
    let first = Source::new().code("main", &[1; 3], &uses).code("pick", &[1], &[]).weak("pick").weak("absent");
    let second = Source::new().code("pick", &[2], &[]).common("shared", 400);
    let files = [("a.o", first.common("shared", 4).bytes()), ("b.o", second.bytes())];
    let injected = inject_into(&game(), &BASE.replace("a.o", "a.o b.o"), &files).unwrap();
    let [pick, shared, absent] = [0, 4, 8].map(|offset| word(&injected)(at(&injected, "main") + offset));
    assert_eq!((word(&injected)(pick), absent), (2, 0));
    assert_eq!(injected.executable.read(Address(shared), 400).unwrap(), [0; 400]);
}

#[test]
fn the_games_symbols_name_sites_and_targets() {
    let source = Source::new().code("main", &[0x3C60_0000, 0x3863_0000], &[(2, HIGH_ADJUSTED, "hp"), (6, LOW, "hp")]);
    let files = [("a.o", source.bytes()), ("game.map", b"803c9ed4 hp\n80003100 update".to_vec())];
    let ini = BASE.replace("80003200", "update+0x100\nSYMBOLS = game.map");
    let injected = inject_into(&game(), &ini, &files).unwrap();
    assert_eq!(injected.hooks[0].site, Address(SITE));
    assert_eq!([0, 4].map(|offset| word(&injected)(at(&injected, "main") + offset)), [0x3C60_803D, 0x3863_9ED4]);
}

fn with_variables(regions: &str, sizes: &[u64]) -> Result<Injected> {
    let names: Vec<_> = (0..sizes.len()).map(|index| format!("v{index}")).collect();
    let source = names.iter().zip(sizes).fold(empty_main(), |source, (name, &size)| source.zeroed(name, size, 4));
    let own = format!("80010000-{:x}", 0x8001_0004 + overhead());
    run(
        &format!("{}LINKER_FLAGS = --no-gc-sections", BASE.replace("80010000-80012000", &format!("{own} {regions}"))),
        source,
    )
}

#[test]
fn a_fit_without_a_byte_to_spare_is_found_where_the_greedy_way_fails() {
    let injected =
        with_variables("80004000-80006800 80008000-8000a800", &[0x1400, 0x1000, 0x1000, 0xC00, 0x800, 0x800]);
    assert!(injected.unwrap().regions.iter().all(|(region, used)| region.end.0 - region.start.0 == *used));
}

#[test]
fn too_much_code_is_refused_with_the_missing_bytes() {
    assert_says(with_variables("80004000-80006000", &[0x2000, 12]), "which is 12 too few");
    let scattered = with_variables("80004000-80006000 80008000-8000a000", &[0x2004]);
    assert!(matches!(&scattered, Err(Error::NoRoom(shortfall)) if shortfall.unplaced[0].0.starts_with(".bss.v0 of")));
    assert_says(scattered, "too small for 8196 of them");
}

#[test]
fn nothing_changes_but_the_regions_the_site_and_the_overwrites() {
    let source = Source::new().code("main", &[BLR], &[(0, ADDR32, "page")]).zeroed("page", 0x100, 0x100);
    let injected = run(&format!("{BASE}80003300 = 1\n80010010 = 2"), source).unwrap();
    let outside = (0x8000_3100..0x8001_3100).step_by(4).filter(|at| !(0x8001_0000..0x8001_2000).contains(at));
    assert_eq!(outside.filter(|&at| word(&injected)(at) != NOP).collect::<Vec<_>>(), [SITE, 0x8000_3300]);
    assert_eq!((word(&injected)(0x8001_0010), at(&injected, "page") % 0x100), (2, 0));
}

#[test]
fn a_region_outside_the_executable_becomes_a_section() {
    let injected = run(&BASE.replace("80010000-80012000", "80100004-80102000"), empty_main()).unwrap();
    assert_eq!(injected.executable.sections().nth(1).unwrap().address(), Address(0x8010_0020));
    assert_eq!(word(&injected)(at(&injected, "main")), BLR);
}

#[test]
fn what_does_not_suit_the_game_is_refused() {
    let mistakes = [
        ("80003200", "80003202", "not at a multiple of 4"),
        ("80003200", "80010000", "lies in one of the REGIONS"),
        ("80003200", "80500000", "line 3: the hook at 80500000 is not in the game's executable"),
        ("80003200", "80003200\n80003200 = 0", "also overwritten by line 4"),
        ("80003200", "80003200\nmain 80003200 0", "listed twice"),
        ("80003200", "80003200\nfffffffe = 0", "line 4: fffffffe is not in the game's executable"),
        ("80003200", "update", "`update` is neither an address nor a name"),
        ("80003200", "80003200\nLINKER_FLAGS = -pie", "line 4: the linker has no flag -pie"),
        ("80012000", "80020000", "partly in the game's executable"),
        ("80010000-80012000", "80001800-80003000", "is outside 80003100-81200000"),
        ("main", "mian", "line 3: no source or library defines `mian`"),
        ("a.o", "b.c", "line 2: there is no"),
        ("a.o", "a.o a.o", "`main` is defined twice"),
    ];
    for (from, to, message) in mistakes {
        assert_says(run(&BASE.replace(from, to), empty_main()), message);
    }
}

#[test]
fn code_that_cannot_run_in_a_game_is_refused() {
    assert_says(run(BASE, Source::new().function("main", &["nowhere"])), "`nowhere` is not defined");
    assert_says(run(BASE, Source::new().zeroed("main", 4, 4)), "a hook needs a function");
    assert_says(run(BASE, Source::new().code("main", &[0], &[(0, 109, "main")])), "-msdata=none");
    assert_says(run(BASE, empty_main().section(".init_array", "list", &[0; 4], &[])), "static constructors");
    let far = format!("{BASE}LINKER_FLAGS = --defsym far=90000000");
    assert_says(
        run(&far, Source::new().function("main", &["far"])),
        "uses `far`: the instruction cannot reach 90000000",
    );
}

#[test]
fn a_hook_is_not_put_on_top_of_its_own_earlier_branch() {
    let once = run(BASE, empty_main()).unwrap().executable;
    assert_says(inject_into(&once, BASE, &[("a.o", empty_main().bytes())]), "injected before");
}
