use tombolo_gekko::{Changes, Disc, Error};

use crate::{Bench, setting};

#[test]
fn no_name_on_a_disc_leads_out_of_the_folder() {
    let bench = Bench::new();
    let image = bench.get("game.iso");
    let at = image.windows(6).position(|name| name == b"Stage\0").unwrap();
    for name in [&b"..\0"[..], b"../..", b"/tmp\0", b"..\\..", b"C:\0", b"\0", b".\0", b".. \0", b"a\x1b[2J"] {
        let mut image = image.clone();
        image[at..at + name.len()].copy_from_slice(name);
        bench.put("bad.iso", &image);
        assert!(matches!(bench.open("bad.iso").extract(bench.path("out")), Err(Error::BadPath { .. })), "{name:?}");
        assert_eq!(bench.names(), ["bad.iso", "disc", "game.iso"]);
    }
}

#[test]
fn no_such_name_can_be_put_on_a_disc() {
    for path in ["../a", "a//b", "a/", "", "a\\b", "a\0b"] {
        assert!(Changes::default().set_file(path, Vec::new()).is_err(), "{path:?}");
    }
}

#[test]
fn a_disc_that_is_cut_short_is_neither_extracted_nor_rebuilt() {
    let bench = Bench::new();
    bench.put("short.iso", &bench.get("game.iso")[..0x9000]);
    let mut disc = bench.open("short.iso");
    for result in [disc.extract(bench.path("out")), disc.write(&Changes::default(), bench.path("new.iso"))] {
        assert!(result.unwrap_err().to_string().contains("cut short"));
    }
    assert_eq!(bench.names(), ["disc", "game.iso", "short.iso"]);
}

#[test]
fn a_wrong_word_in_any_header_is_an_error_or_harmless() {
    let bench = Bench::new();
    let image = bench.get("game.iso");
    let field = |at: usize| u32::from_be_bytes(image[at..at + 4].try_into().unwrap()) as usize;
    let (executable, table) = (field(0x420), field(0x424));
    let words = (0x420..0x430).chain(0x2454..0x245c).chain(table..table + 12 * field(table + 8));
    let words = words.step_by(4).chain([0, 0x48, 0x90, 0xd8, 0xdc].map(|at| executable + at));
    let changes = setting(&[("zz.bin", &[7; 100]), ("stage/new", b"new")]);
    let mut refused = 0;
    for at in words {
        for value in [0, 0x0100_0001, u32::MAX] {
            let mut image = image.clone();
            image[at..at + 4].copy_from_slice(&value.to_be_bytes());
            bench.put("bad.iso", &image);
            match Disc::open(bench.path("bad.iso")).and_then(|mut disc| disc.write(&changes, bench.path("new.iso"))) {
                Ok(()) => assert_eq!(bench.open("new.iso").read("zz.bin").unwrap(), [7; 100], "{at:x} {value:x}"),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 20);
}
