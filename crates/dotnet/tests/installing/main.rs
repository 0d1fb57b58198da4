//! Installing and uninstalling. `cargo xtask dotnet` runs the results.

mod assemblies;

use std::fs;
use std::path::PathBuf;

use assemblies::{GUARDED, library, program, strong_named, with_native_code};
use dotscope::metadata::method::MethodBody;
use dotscope::metadata::tables::MethodDefRaw;
use dotscope::{CilAssemblyView, ValidationConfig};
use tombolo_dotnet::{DotnetError, Outcome};

const KEPT: &str = "Game.exe.tombolo-original";

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::create_dir(folder.path("mods")).unwrap();
        folder.write("Game.exe", program(1, &["Main"]));
        folder.write("mods/A.dll", library(&["Helper", "LoadMod"]));
        folder.write("B.dll", library(&["Start"]));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: Vec<u8>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn game(&self) -> CilAssemblyView {
        CilAssemblyView::from_mem_with_validation(self.read("Game.exe"), ValidationConfig::disabled()).unwrap()
    }

    fn install(&self, library: &str) -> Result<Outcome, DotnetError> {
        tombolo_dotnet::install(&self.path("Game.exe"), &self.path(library), None)
    }

    fn uninstall(&self, library: Option<&str>) -> Result<Outcome, DotnetError> {
        tombolo_dotnet::uninstall(&self.path("Game.exe"), library.map(|name| self.path(name)).as_deref())
    }
}

fn mods(outcome: Result<Outcome, DotnetError>) -> Vec<String> {
    outcome.unwrap().mods.iter().map(ToString::to_string).collect()
}

#[test]
fn the_handlers_of_the_entry_point_move_with_its_code() {
    let folder = Folder::new();
    folder.install("B.dll").unwrap();
    let view = folder.game();
    let main = view.tables().unwrap().table::<MethodDefRaw>().unwrap().iter().next().unwrap().unwrap();
    let bytes = &view.data()[view.file().rva_to_offset(main.rva as usize).unwrap()..];
    let body = MethodBody::from(bytes).unwrap();
    let (code, handler) = (&bytes[body.size_header..][..body.size_code], &body.exception_handlers[0]);
    assert!(handler.try_offset > 0);
    assert_eq!(code[handler.try_offset as usize..], GUARDED);
    assert_eq!(code[handler.handler_offset as usize..], GUARDED[3..]);
    assert_eq!(handler.filter_offset, 0x0100_0001, "the class that it catches");
}

#[test]
fn a_changed_game_has_a_new_version_id_and_still_room_for_its_signature() {
    let folder = Folder::new();
    folder.write("Game.exe", strong_named());
    folder.install("B.dll").unwrap();
    let view = folder.game();
    assert_ne!(view.guids().unwrap().get(1).unwrap().to_bytes(), [7; 16]);
    let header = view.cor20header();
    let start = view.file().rva_to_offset(header.strong_name_signature_rva as usize).unwrap();
    assert_eq!(view.data()[start..][..header.strong_name_signature_size as usize], [0; 128]);
}

#[test]
fn doing_either_twice_changes_nothing_more() {
    let folder = Folder::new();
    assert!(folder.install("B.dll").unwrap().changed);
    let once = folder.read("Game.exe");
    assert!(!folder.install("mods/../B.dll").unwrap().changed);
    assert_eq!((folder.read("Game.exe"), folder.read(KEPT)), (once, program(1, &["Main"])));

    assert!(folder.uninstall(Some("B.dll")).unwrap().changed);
    assert!(!folder.uninstall(Some("B.dll")).unwrap().changed);
    assert_eq!(folder.read("Game.exe"), program(1, &["Main"]));
    assert!(!folder.path(KEPT).exists());
}

#[test]
fn mods_come_and_go_one_at_a_time_even_when_deleted() {
    let folder = Folder::new();
    folder.install("mods/A.dll").unwrap();
    assert_eq!(mods(folder.install("B.dll")), ["mods/A.dll (Demo.Program.LoadMod)", "B.dll (Demo.Program.Start)"]);
    fs::remove_dir_all(folder.path("mods")).unwrap();
    assert_eq!(mods(folder.uninstall(Some("mods/A.dll"))), ["B.dll (Demo.Program.Start)"]);
    assert!(mods(folder.uninstall(None)).is_empty());
}

#[test]
fn an_update_becomes_the_original_and_is_never_undone() {
    let folder = Folder::new();
    folder.install("B.dll").unwrap();
    folder.write("Game.exe", program(2, &["Main"]));
    assert!(folder.install("B.dll").unwrap().was_updated);
    assert_eq!(folder.read(KEPT), program(2, &["Main"]));

    folder.write("Game.exe", program(3, &["Main"]));
    assert!(folder.uninstall(None).unwrap().was_updated);
    assert_eq!(folder.read("Game.exe"), program(3, &["Main"]));
}

#[test]
fn a_wrong_original_is_not_put_back() {
    let folder = Folder::new();
    folder.install("B.dll").unwrap();
    let modded = folder.read("Game.exe");
    folder.write(KEPT, program(2, &["Main"]));
    assert!(matches!(folder.uninstall(None), Err(DotnetError::OriginalLost(_))));
    assert_eq!(folder.read("Game.exe"), modded);
}

#[test]
fn a_mod_without_a_clear_entry_gets_the_choices() {
    let folder = Folder::new();
    folder.write("B.dll", library(&["One", "Two"]));
    assert!(folder.install("B.dll").unwrap_err().to_string().contains("Demo.Program.One, Demo.Program.Two"));
    let chosen = tombolo_dotnet::install(&folder.path("Game.exe"), &folder.path("B.dll"), Some("Demo.Program.Two"));
    assert_eq!(mods(chosen), ["B.dll (Demo.Program.Two)"]);
}

#[test]
fn a_game_that_cannot_be_changed_is_left_alone() {
    let games =
        [(library(&["Main"]), "entry point"), (with_native_code(), "native code"), (b"MZ".into(), "not a .NET")];
    for (game, reason) in games {
        let folder = Folder::new();
        folder.write("Game.exe", game.clone());
        let message = folder.install("B.dll").unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
        assert!(folder.read("Game.exe") == game && !folder.path(KEPT).exists());
    }
}

#[test]
fn a_damaged_game_is_refused_or_can_be_restored() {
    let (folder, valid) = (Folder::new(), program(1, &["Main"]));
    for at in (0x80..0x3c0).step_by(5) {
        let mut game = valid.clone();
        game[at] ^= 0xf1;
        folder.write("Game.exe", game.clone());
        if folder.install("B.dll").is_ok() {
            folder.uninstall(None).unwrap_or_else(|error| panic!("byte {at:#x}: {error}"));
        }
        assert!(folder.read("Game.exe") == game, "byte {at:#x}");
    }
}
