use std::io::Read;

use nod::read::{DiscOptions, DiscReader, PartitionEncryption};
use tombolo_gekko::{Changes, Disc};

use crate::wii_image::wii_image;
use crate::{Bench, contents, setting, small_dol};

fn with_wii_disc() -> Bench {
    let bench = Bench::new();
    bench.put("wii.iso", &wii_image(&bench.get("game.iso"), false));
    bench
}

#[test]
fn a_wii_disc_is_read_whether_encrypted_or_not() {
    let bench = with_wii_disc();
    bench.put("hashed.iso", &wii_image(&bench.get("game.iso"), true));
    let options = DiscOptions { partition_encryption: PartitionEncryption::ForceEncrypted };
    let mut encrypted = Vec::new();
    DiscReader::new(bench.path("hashed.iso"), &options).unwrap().read_to_end(&mut encrypted).unwrap();
    assert!(!encrypted.windows(6).any(|name| name == b"zz.bin"));
    bench.put("encrypted.iso", &encrypted);

    for name in ["wii.iso", "encrypted.iso"] {
        let mut disc = bench.open(name);
        assert_eq!((disc.id(), disc.is_wii()), ("RT0E00", true));
        assert!(contents(&mut disc) == contents(&mut bench.open("game.iso")));
        assert_eq!(disc.executable().unwrap(), small_dol());
    }
}

#[test]
fn changes_become_a_riivolution_patch() {
    let bench = with_wii_disc();
    let mut changes = setting(&[("stage/DEEP/forest.arc", b"trees"), ("R&D.txt", b"new")]);
    changes.set_executable(&small_dol());
    bench.open("wii.iso").write(&changes, bench.path("woods.xml")).unwrap();

    let xml = String::from_utf8(bench.get("woods.xml")).unwrap();
    for line in [
        r#"<id game="RT0" developer="00" disc="0" version="2">"#,
        r#"<file disc="main.dol" external="woods/main.dol"/>"#,
        r#"<file disc="/R&amp;D.txt" create="true" external="woods/files/R&amp;D.txt"/>"#,
        r#"<file disc="/Stage/deep/forest.arc" external="woods/files/Stage/deep/forest.arc"/>"#,
    ] {
        assert!(xml.contains(line), "{line} is not in {xml}");
    }
    assert_eq!(bench.get("woods/files/Stage/deep/forest.arc"), b"trees");
    assert_eq!(bench.get("woods/main.dol"), small_dol().to_bytes());
}

#[test]
fn a_wii_image_is_never_written() {
    let bench = with_wii_disc();
    let mut disc = bench.open("wii.iso");
    disc.extract(bench.path("out")).unwrap();
    let image = bench.path("new.iso");
    for result in [disc.write(&Changes::default(), &image), Disc::build(bench.path("out"), &image)] {
        assert!(result.unwrap_err().to_string().contains("Riivolution"));
    }
}
