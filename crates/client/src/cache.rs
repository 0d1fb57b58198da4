//! Data packages on disk, by checksum. The cache only saves time, so whatever fails here is a miss.

use std::fs;
use std::path::{Path, PathBuf};

use tombolo_protocol::{GamePackage, WriteJson};

pub(crate) fn load(folder: &Path, checksum: &str) -> Option<GamePackage> {
    let package: GamePackage = fs::read_to_string(file(folder, checksum)?).ok()?.parse().ok()?;
    (package.checksum.as_deref() == Some(checksum)).then_some(package)
}

pub(crate) fn store(folder: &Path, package: &GamePackage) {
    let Some(file) = package.checksum.as_ref().and_then(|checksum| file(folder, checksum)) else { return };
    // Several clients may share the folder, and none must see half a file.
    let draft = file.with_extension(format!("{:x}.part", rand::random::<u64>()));
    let written = fs::create_dir_all(folder).and_then(|()| fs::write(&draft, package.to_json()));
    if written.and_then(|()| fs::rename(&draft, file)).is_err() {
        _ = fs::remove_file(draft);
    }
}

/// The server chooses the checksum, so it must not be able to name a path or a device.
fn file(folder: &Path, checksum: &str) -> Option<PathBuf> {
    let is_digest = (1..=128).contains(&checksum.len()) && checksum.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_digest.then(|| folder.join(format!("{checksum}.json")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_checksum_cannot_name_a_path() {
        let folder = tempfile::tempdir().unwrap();
        let package = GamePackage { checksum: Some("../outside".into()), ..GamePackage::default() };
        store(&folder.path().join("cache"), &package);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
