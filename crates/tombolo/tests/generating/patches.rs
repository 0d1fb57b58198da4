//! `patch`, and a game in Rust whose output is a patch.

use std::fs;
use std::io::{Cursor, Read};
use std::sync::Arc;

use tempfile::TempDir;
use tombolo_games::{Catalog, Context, Draft, Finished, Game, GameError, GameInfo, OutputFile};
use tombolo_generate::{Settings, generate};
use tombolo_logic::{Classification, Graph, ItemIdx, Rule};
use tombolo_multiworld::Multiworld;
use tombolo_options::{GameSchema, PlayerFiles, yaml::Source};
use tombolo_patch::{Container, Tokens};
use tombolo_protocol::{GamePackage, ItemId, LocationId};

use crate::run;

static CARTRIDGE: [u8; 0x8000] = [0; 0x8000];
const CARTRIDGE_MD5: &str = "bb7df04e1b0a2570657527a7e108ae23";
/// Two bytes for each chest: the item, and the slot that gets it.
const CHEST_TABLE: u32 = 0x100;
const ITEMS: [&str; 3] = ["Key", "Lamp", "Coin"];
const CHESTS: [&str; 3] = ["Hall", "Cellar", "Attic"];

struct Chests(GameInfo);

impl Chests {
    fn new() -> Self {
        let package = GamePackage {
            item_name_to_id: ITEMS.map(String::from).into_iter().zip((1..).map(ItemId)).collect(),
            location_name_to_id: CHESTS.map(String::from).into_iter().zip((1..).map(LocationId)).collect(),
            ..GamePackage::default()
        };
        Self(GameInfo::new(GameSchema::new("Chests"), package))
    }
}

impl Game for Chests {
    fn info(&self) -> &GameInfo {
        &self.0
    }

    fn classify(&self, _: &mut Context, _: ItemIdx) -> Classification {
        Classification::PROGRESSION
    }

    fn filler(&self, _: &mut Context) -> ItemIdx {
        ItemIdx::new(2)
    }

    fn create_regions(&self, world: &mut Draft) -> Result<(), GameError> {
        CHESTS.into_iter().try_for_each(|chest| world.add_location(chest, Graph::ORIGIN, Rule::Always).map(drop))
    }

    fn create_items(&self, world: &mut Draft) -> Result<(), GameError> {
        ITEMS.into_iter().try_for_each(|item| world.add_items(item, 1))
    }

    fn set_rules(&self, world: &mut Draft) -> Result<(), GameError> {
        world.graph.goal = Rule::has("Key");
        Ok(())
    }

    fn generate_output(&self, world: &mut Finished) -> Result<Vec<OutputFile>, GameError> {
        let mut tokens = Tokens::new();
        for find in world.finds() {
            tokens.write(CHEST_TABLE + 2 * find.location_id.0 as u32, &[find.item_id.0 as u8, find.receiver.0 as u8]);
        }
        let container = Container::new("Chests", "apchests")
            .player(world.index.slot(), &world.name)
            .base_md5(CARTRIDGE_MD5)
            .tokens("chests.bin", &tokens)
            .snes_crc();
        let content = container.to_bytes().map_err(|error| GameError::Other(error.to_string()))?;
        Ok(vec![OutputFile { extension: "apchests".into(), content }])
    }
}

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    folder
}

/// What a command prints, on either stream.
fn expect(folder: &TempDir, words: &str, status: i32) -> String {
    let output = run(folder, words);
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{words}: {said}");
    said
}

#[test]
fn a_rust_games_patch_puts_the_generated_items_in_the_cartridge() {
    let (mut catalog, settings, mut files) = (Catalog::bundled(), Settings::new(3), PlayerFiles::default());
    catalog.add(Arc::new(Chests::new()));
    for name in ["Ada", "Bo"] {
        files.add(&Source::new(&format!("{name}.yaml"), &format!("{{name: {name}, game: Chests, Chests: {{}}}}")));
    }
    let players = files.roll(&catalog, &settings.rolling).unwrap().players;
    let bytes = generate(&players, &catalog, &settings, &()).unwrap().zip(&settings, &()).unwrap();

    let mut zip = zip::ZipArchive::new(Cursor::new(&bytes)).unwrap();
    let name = zip.file_names().flatten().find(|name| name.ends_with("_P2_Bo.apchests")).unwrap().into_owned();
    let mut patch = Vec::new();
    zip.by_name(&name).unwrap().read_to_end(&mut patch).unwrap();
    let folder = folder_with(&[("Bo.apchests", &patch), ("game.sfc", &CARTRIDGE)]);
    assert!(expect(&folder, "patch info Bo.apchests", 0).contains("apply_tokens(chests.bin)"));
    expect(&folder, "patch apply Bo.apchests game.sfc -o Bo.sfc", 0);

    let rom = fs::read(folder.path().join("Bo.sfc")).unwrap();
    let placements = &Multiworld::from_bytes(&bytes).unwrap().slots[1].locations;
    assert_eq!(placements.len(), CHESTS.len());
    for placement in placements.iter() {
        let at = CHEST_TABLE as usize + 2 * placement.location.0 as usize;
        assert_eq!(rom[at..at + 2], [placement.item.0 as u8, placement.receiver.0 as u8]);
    }
}

#[test]
fn the_extension_picks_the_format_and_the_content_tells_it() {
    let folder = folder_with(&[("old", b"a lamp in a chest"), ("new", b"a key in a large chest")]);
    let formats = [("ips", "IPS"), ("ups", "UPS"), ("bps", "BPS"), ("xdelta", "VCDIFF"), ("bsdiff4", "bsdiff4")];
    for (extension, format) in formats.into_iter().chain([("apbp", "Archipelago")]) {
        expect(&folder, &format!("patch create old new -o p.{extension}"), 0);
        fs::rename(folder.path().join(format!("p.{extension}")), folder.path().join("unnamed")).unwrap();
        assert!(expect(&folder, "patch info unnamed", 0).contains(format));
        expect(&folder, &format!("patch apply unnamed old -o {format}"), 0);
        assert_eq!(fs::read(folder.path().join(format)).unwrap(), b"a key in a large chest");
    }
    expect(&folder, "patch create old new -o p.apchests --game Chests --player 2 --player-name Bo", 0);
    assert!(expect(&folder, "patch info p.apchests", 0).contains("Bo"));
}

#[test]
fn a_refused_patch_command_writes_nothing() {
    let folder = folder_with(&[("old.bps", b"abc"), ("new", b"a")]);
    expect(&folder, "patch create old.bps new -o p.bps", 0);
    let said = expect(&folder, "patch apply p.bps p.bps -o out", 1);
    assert!(said.contains("352441c2"), "{said}");
    for words in ["apply p.bps old.bps -o old.bps", "create old.bps new -o old.bps", "create old.bps new -o p.zip"] {
        expect(&folder, &format!("patch {words}"), 1);
    }
    assert!(expect(&folder, "patch apply p.bps old.bps -o out --max-size 0", 1).contains("--max-size"));
    assert_eq!(fs::read(folder.path().join("old.bps")).unwrap(), b"abc");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}
