//! Discs that `tombolo-mod` has changed, booted.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::json;

use super::Bench;
use super::wii_image::wii_image;
use crate::programs::succeed;

pub fn plain(bench: &Bench) -> Result<()> {
    let dolphin = bench.boot(&bench.game.iso)?;
    let expected = [("game_damage", 17), ("game_tide", 7), ("game_bonus", 0), ("game_register_faults", 0)];
    bench.expect(&dolphin, &expected)
}

/// Makes the folder `overlay`, with a file that outgrows its place and one that is new.
fn make_overlay(bench: &Bench) -> Result<()> {
    fs::create_dir_all(bench.path("overlay/DATA"))?;
    fs::write(bench.path("overlay/DATA/Tide.txt"), format!("12{}", " ".repeat(50)))?;
    Ok(fs::write(bench.path("overlay/DATA/bonus.txt"), "345")?)
}

pub fn overlay(bench: &Bench) -> Result<()> {
    make_overlay(bench)?;
    let report = bench.run("overlay GAME overlay -o overlaid.iso")?;
    ensure!(report == "added    DATA/bonus.txt\nreplaced DATA/Tide.txt\n", "overlay said {report:?}");

    // compute_damage goes to a new section, with `li r3, 42` and `blr`. The executable must move to hold it.
    fs::write(bench.path("code"), [0x38, 0x60, 0, 42, 0x4e, 0x80, 0, 0x20])?;
    bench.run("dol add-section overlaid.iso 80030000 code -o larger.iso")?;
    bench.run("dol patch larger.iso 80010000=48020000 -o patched.iso")?;
    let expected = [("game_tide", 12), ("game_bonus", 345), ("game_damage", 42)];
    bench.expect(&bench.boot("patched.iso")?, &expected)?;

    // Dolphin can boot an extracted disc, so it checks the folder's layout.
    bench.run("disc extract patched.iso -o extracted")?;
    bench.expect(&bench.boot("extracted/sys/main.dol")?, &expected)
}

pub fn compressed(bench: &Bench) -> Result<()> {
    super::emulator::prepare_user_folder(&bench.path("dolphin"))?;
    let mut convert = Command::new(super::emulator::program("dolphin-tool"));
    convert.args("convert -u dolphin -f rvz -b 131072 -c zstd -l 5 -o game.rvz -i".split(' ')).arg(&bench.game.iso);
    succeed(convert.current_dir(&bench.folder))?;
    make_overlay(bench)?;
    bench.run("overlay game.rvz overlay -o from-rvz.iso")?;
    bench.run("overlay GAME overlay -o from-iso.iso")?;
    ensure!(fs::read(bench.path("from-rvz.iso"))? == fs::read(bench.path("from-iso.iso"))?, "the images differ");
    Ok(())
}

pub fn make_wii_disc(bench: &Bench, path: &Path) -> Result<()> {
    Ok(fs::write(path, wii_image(&fs::read(&bench.game.iso)?, false))?)
}

pub fn riivolution(bench: &Bench) -> Result<()> {
    make_wii_disc(bench, &bench.path("wii.iso"))?;
    bench.expect(&bench.boot("wii.iso")?, &[("game_tide", 7), ("game_damage", 17)])?;

    make_overlay(bench)?;
    fs::create_dir(bench.path("riivolution"))?;
    bench.run("overlay wii.iso overlay -o riivolution/tide.xml")?;
    bench.run("dol patch wii.iso 80010000=3860002a4e800020 -o riivolution/damage.xml")?;
    let patches = ["tide", "damage"].map(|name| {
        json!({
            "xml": bench.path(&format!("riivolution/{name}.xml")),
            "root": bench.folder,
            "options": [{ "section-name": name, "option-name": name, "choice": 1 }],
        })
    });
    let launch = json!({
        "type": "dolphin-game-mod-descriptor",
        "version": 1,
        "base-file": bench.path("wii.iso"),
        "riivolution": { "patches": patches },
    });
    fs::write(bench.path("launch.json"), launch.to_string())?;
    bench.expect(&bench.boot("launch.json")?, &[("game_tide", 12), ("game_bonus", 345), ("game_damage", 42)])
}
