//! What can be known without Python. The rest is tested in python/tests, by `cargo xtask python`.

use std::fs;

use tombolo_apworld::{Archipelago, Launch};
use tombolo_games::Catalog;

fn folder_with(files: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in files.iter().map(|file| folder.path().join(file)) {
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, "").unwrap();
    }
    folder
}

#[test]
fn a_folder_that_is_not_the_source_says_what_to_get() {
    for (files, cause) in [(&["README.md"], "no BaseClasses.py"), (&["lib/library.zip"], "a packaged release")] {
        let problem = Archipelago::new(Launch::new(folder_with(files).path())).err().unwrap();
        assert!(problem.message().contains(cause), "{problem}");
        assert!(problem.advice().unwrap().contains("source code of Archipelago"));
    }
}

#[test]
fn python_is_needed_only_for_a_python_game() {
    let folder = folder_with(&["BaseClasses.py", "worlds/AutoWorld.py", "worlds/harbour/__init__.py"]);
    let mut launch = Launch::new(folder.path());
    (launch.python, launch.cache) = (folder.path().join("no-python"), None);
    let catalog = Catalog::bundled().with_python(Archipelago::new(launch).unwrap());

    assert!(catalog.game("ChecksFinder").is_ok());
    let error = catalog.game("Harbour").err().unwrap();
    assert!(error.problems()[0].advice().unwrap().contains("install Python"));
    assert!(catalog.python_problem().is_some());
}

#[test]
fn a_virtual_environment_in_the_folder_is_the_default_python() {
    let python = if cfg!(windows) { ".venv/Scripts/python.exe" } else { ".venv/bin/python" };
    let folder = folder_with(&[python]);
    assert_eq!(Launch::new(folder.path()).python, folder.path().join(python));
}
