//! Discs and executables, all made by the tests themselves.

mod damage;
mod discs;
mod executables;
mod wii;
mod wii_image;

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;
use tombolo_gekko::{Address, Changes, Disc, Dol, SectionKind};

const START: Address = Address(0x8000_3100);

fn small_dol() -> Dol {
    let mut dol = Dol::new(START);
    dol.add_section(SectionKind::Text, START, &[0x11; 64]).unwrap();
    dol.add_section(SectionKind::Data, Address(0x8000_3140), &[0x22; 32]).unwrap();
    dol
}

fn files() -> [(&'static str, Vec<u8>); 5] {
    [
        ("audio/title.adp", vec![1; 5000]),
        ("empty", Vec::new()),
        ("Stage/deep/forest.arc", (0..=255).cycle().take(70_000).collect()),
        ("Stage/森.arc", vec![3; 100]),
        ("zz.bin", vec![4; 33]),
    ]
}

/// A folder with `game.iso`, and with `disc`, from which that was built.
struct Bench(TempDir);

impl Bench {
    fn new() -> Self {
        let bench = Self(TempDir::new().unwrap());
        let mut boot = b"GT0E00\0\x02".to_vec();
        boot.resize(0x1c, 0);
        boot.extend(b"\xc2\x33\x9f\x3dA test");
        boot.resize(0x440, 0);
        bench.put("disc/sys/boot.bin", &boot);
        bench.put("disc/sys/bi2.bin", &[0; 0x2000]);
        bench.put("disc/sys/apploader.img", &[0; 32]);
        bench.put("disc/sys/main.dol", &small_dol().to_bytes());
        files().iter().for_each(|(path, bytes)| bench.put(&format!("disc/files/{path}"), bytes));
        fs::create_dir(bench.path("disc/files/hollow")).unwrap();
        Disc::build(bench.path("disc"), bench.path("game.iso")).unwrap();
        bench
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, bytes: &[u8]) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn get(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn open(&self, name: &str) -> Disc {
        Disc::open(self.path(name)).unwrap()
    }

    fn changed(&self, changes: &Changes) -> Disc {
        self.open("game.iso").write(changes, self.path("new.iso")).unwrap();
        self.open("new.iso")
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

fn setting(files: &[(&str, &[u8])]) -> Changes {
    let mut changes = Changes::default();
    files.iter().for_each(|(path, bytes)| changes.set_file(path, bytes.to_vec()).unwrap());
    changes
}

fn contents(disc: &mut Disc) -> Vec<(String, Vec<u8>)> {
    let paths: Vec<String> = disc.files().map(|file| file.path().into()).collect();
    paths.into_iter().map(|path| (path.clone(), disc.read(&path).unwrap())).collect()
}
