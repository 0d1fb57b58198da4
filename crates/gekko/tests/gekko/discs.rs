use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};

use nod::common::{Compression, Format};
use nod::write::{DiscWriter, FormatOptions, ProcessOptions};
use tombolo_gekko::{Address, Changes, Disc, Error, SectionKind};
use tombolo_patch::Patch;

use crate::{Bench, contents, files, setting, small_dol};

fn offset(disc: &Disc, path: &str) -> u64 {
    disc.file(path).unwrap().offset()
}

#[test]
fn a_built_disc_has_its_folders_files() {
    let bench = Bench::new();
    let mut disc = bench.open("game.iso");
    assert_eq!((disc.id(), disc.title(), disc.revision(), disc.is_wii()), ("GT0E00", "A test", 2, false));
    assert_eq!(contents(&mut disc), files().map(|(path, bytes)| (path.to_owned(), bytes)));
    assert_eq!(disc.executable().unwrap(), small_dol());
    assert_eq!(offset(&disc, "/AUDIO/title.adp") % 0x8000, 0);
}

#[test]
fn nod_finds_the_same_files_in_a_table_that_we_wrote() {
    let bench = Bench::new();
    let ours = bench.changed(&setting(&[("stage/deep/new/a", b"a"), ("hollow/b", b"bb"), ("c", b"ccc")]));
    let disc = nod::read::DiscReader::new(bench.path("new.iso"), &Default::default()).unwrap();
    let meta = disc.open_partition(0, &Default::default()).unwrap().meta().unwrap();
    let table = meta.fst().unwrap();
    let theirs = table.iter().filter(|(_, node, _)| node.is_file());
    let theirs: Vec<_> = theirs.map(|(_, node, path)| (path, node.offset(false), node.length())).collect();
    let ours: Vec<_> = ours.files().map(|file| (file.path().to_owned(), file.offset(), file.size())).collect();
    assert_eq!((ours.len(), &ours), (8, &theirs));
}

#[test]
fn extracting_and_building_gives_the_same_image() {
    let bench = Bench::new();
    bench.open("game.iso").extract(bench.path("out")).unwrap();
    assert!(bench.path("out/files/hollow").is_dir());
    Disc::build(bench.path("out"), bench.path("again.iso")).unwrap();
    assert!(bench.get("again.iso") == bench.get("game.iso"));
}

#[test]
fn no_changes_give_the_same_image() {
    let bench = Bench::new();
    bench.changed(&Changes::default());
    assert!(bench.get("new.iso") == bench.get("game.iso"));
}

#[test]
fn only_what_has_outgrown_its_place_moves() {
    let bench = Bench::new();
    let mut changes = setting(&[("STAGE/森.arc", &[9; 90_000]), ("audio/title.adp", b"short"), ("empty", b"full")]);
    let mut dol = small_dol();
    dol.add_section(SectionKind::Text, Address(0x8010_0000), &[5; 50_000]).unwrap();
    changes.set_executable(&dol);

    let (old, mut new) = (bench.open("game.iso"), bench.changed(&changes));
    for (path, _) in files() {
        assert_eq!(offset(&old, path) != offset(&new, path), ["Stage/森.arc", "empty"].contains(&path), "{path}");
    }
    let mut expected = files().map(|(path, bytes)| (path.to_owned(), bytes));
    (expected[0].1, expected[1].1, expected[3].1) = (b"short".into(), b"full".into(), vec![9; 90_000]);
    assert!(contents(&mut new) == expected);
    assert_eq!(new.executable().unwrap(), dol);
}

#[test]
fn a_growing_table_gets_room_on_the_disc_and_in_memory() {
    let bench = Bench::new();
    let mut changes = Changes::default();
    (0..300).for_each(|n| changes.set_file(&format!("new/{}/{n}", n % 7), vec![n as u8; n]).unwrap());
    let mut new = bench.changed(&changes);
    assert!((0..300).all(|n| new.read(&format!("new/{}/{n}", n % 7)).unwrap() == vec![n as u8; n]));
    assert!(files().iter().all(|(path, bytes)| new.read(path).unwrap() == *bytes));
    assert!(new.file_table_capacity() > 300 * 12);
}

#[test]
fn replacing_a_file_leaves_another_that_shares_its_data() {
    let bench = Bench::new();
    let (disc, mut image) = (bench.open("game.iso"), bench.get("game.iso"));
    let [own, shared] = ["zz.bin", "Stage/森.arc"].map(|path| (offset(&disc, path) as u32).to_be_bytes());
    let entry = image.windows(8).position(|entry| entry[..4] == own && entry[4..] == [0, 0, 0, 33]).unwrap();
    image[entry..entry + 4].copy_from_slice(&shared);
    bench.put("game.iso", &image);

    let mut new = bench.changed(&setting(&[("zz.bin", b"new")]));
    assert_eq!((new.read("zz.bin").unwrap(), new.read("stage/森.arc").unwrap()), (b"new".into(), vec![3; 100]));
}

#[test]
fn a_patch_gives_the_image_that_would_have_been_written() {
    let bench = Bench::new();
    let changes = setting(&[("zz.bin", b"changed"), ("added", b"added")]);
    bench.changed(&changes);
    for name in ["mod.bps", "mod.xdelta"] {
        bench.open("game.iso").write(&changes, bench.path(name)).unwrap();
        assert!(bench.get(name).len() < 600);
        let patched = Patch::open(&bench.path(name)).unwrap().apply(&bench.get("game.iso")).unwrap();
        assert!(patched == bench.get("new.iso"));
    }
    assert_eq!(bench.names(), ["disc", "game.iso", "mod.bps", "mod.xdelta", "new.iso"]);
}

#[test]
fn compressed_images_are_read_and_patched_as_the_plain_one() {
    let bench = Bench::new();
    for (format, compression) in
        [(Format::Rvz, Compression::Zstandard(1)), (Format::Ciso, Compression::None), (Format::Wbfs, Compression::None)]
    {
        let plain = nod::read::DiscReader::new(bench.path("game.iso"), &Default::default()).unwrap();
        let options = FormatOptions { format, compression, block_size: format.default_block_size() };
        let mut file = File::create(bench.path("packed")).unwrap();
        let writer = DiscWriter::new(plain, &options).unwrap();
        let done = writer.process(|data, _, _| file.write_all(&data), &ProcessOptions::default()).unwrap();
        file.seek(SeekFrom::Start(0)).and_then(|_| file.write_all(&done.header)).unwrap();

        let mut packed = bench.open("packed");
        assert!(contents(&mut packed) == contents(&mut bench.open("game.iso")), "{format}");
        packed.write(&setting(&[("zz.bin", b"new")]), bench.path("mod.bps")).unwrap();
        assert!(Patch::open(&bench.path("mod.bps")).unwrap().apply(&bench.get("game.iso")).is_ok(), "{format}");
    }
}

#[test]
fn a_later_overlay_wins_whatever_the_case() {
    let bench = Bench::new();
    bench.put("first/ZZ.BIN", b"first");
    bench.put("first/stage/new.arc", b"new");
    bench.put("second/zz.bin", b"second");
    let mut changes = Changes::default();
    ["first", "second"].iter().for_each(|folder| changes.overlay(bench.path(folder)).unwrap());
    let mut new = bench.changed(&changes);
    assert_eq!(new.read("zz.bin").unwrap(), b"second");
    assert_eq!(new.file("stage/new.arc").unwrap().path(), "Stage/new.arc");
}

#[test]
fn a_failure_leaves_no_output_and_the_input_as_it_was() {
    let bench = Bench::new();
    let before = bench.get("game.iso");
    let fail =
        |changes: &Changes, name| bench.open("game.iso").write(changes, bench.path(name)).unwrap_err().to_string();
    assert!(fail(&Changes::default(), "disc/../game.iso").contains("it is an input"));
    assert!(fail(&Changes::default(), "new.zip").contains(".iso"));
    assert!(fail(&setting(&[("a", b"")]), "new.dol").contains("cannot hold"));
    assert!(fail(&setting(&[("stage", b"")]), "new.iso").contains("has a folder there"));
    assert!(fail(&setting(&[("zz.bin/a", b"")]), "new.xml").contains("needs a folder"));
    assert!(fail(&setting(&[("🦀", b"")]), "new.bps").contains("Shift JIS"));

    bench.put("vanishing", b"here");
    let mut changes = Changes::default();
    changes.copy_file("a", bench.path("vanishing")).unwrap();
    fs::remove_file(bench.path("vanishing")).unwrap();
    assert!(["new.iso", "new.xml", "new.bps"].into_iter().all(|name| fail(&changes, name).contains("vanishing")));

    assert_eq!(bench.names(), ["disc", "game.iso"]);
    assert!(bench.get("game.iso") == before);
}

#[test]
#[cfg(unix)] // Elsewhere the large file would not be sparse.
fn too_much_is_refused_with_the_excess() {
    let bench = Bench::new();
    File::create(bench.path("large")).unwrap().set_len(1_459_978_240).unwrap();
    let mut changes = Changes::default();
    changes.copy_file("large", bench.path("large")).unwrap();
    let error = bench.open("game.iso").write(&changes, bench.path("new.iso")).unwrap_err();
    assert!(matches!(error, Error::DiscFull { excess: 80_000..200_000 }), "{error}");
}

#[test]
fn a_folder_with_something_in_it_is_not_extracted_over() {
    let bench = Bench::new();
    bench.put("out/mine", b"mine");
    assert!(matches!(bench.open("game.iso").extract(bench.path("out")), Err(Error::BadOutput { .. })));
    assert_eq!(bench.get("out/mine"), b"mine");
}
