//! Exchange patches with xdelta3, bsdiff and an IPS, UPS and BPS tool.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::programs::{build, cargo, in_project, succeed};

/// An extension, and the commands that create a patch and apply it. `OLD`, `NEW`, `PATCH` and `OUT` are file names.
type Peer = (&'static str, &'static str, &'static str);

const XDELTA_APPLY: &str = "xdelta3 -d -s OLD PATCH OUT";
const ROM_CREATE: &str = "rom-tool --create OLD NEW PATCH";
const ROM_APPLY: &str = "rom-tool --apply OLD OUT PATCH";
const PEERS: [Peer; 5] = [
    ("xdelta", "xdelta3 -e -s OLD NEW PATCH", XDELTA_APPLY),
    ("bsdiff4", "bsdiff OLD NEW PATCH", "bspatch OLD OUT PATCH"),
    ("ips", ROM_CREATE, ROM_APPLY),
    ("ups", ROM_CREATE, ROM_APPLY),
    ("bps", ROM_CREATE, ROM_APPLY),
];
/// Small windows; the most effort; nothing but RFC 3284; no base.
const XDELTA_VARIANTS: [&str; 4] = [
    "xdelta3 -e -W 16384 -s OLD NEW PATCH",
    "xdelta3 -e -9 -s OLD NEW PATCH",
    "xdelta3 -e -S none -A -n -s OLD NEW PATCH",
    "xdelta3 -e NEW PATCH",
];
const OUR_CREATE: &str = "tombolo patch create OLD NEW -o PATCH";
const OUR_APPLY: &str = "tombolo patch apply PATCH OLD -o OUT";

pub fn run() -> Result<()> {
    let tombolo = build("tombolo")?;
    let tools = in_project("target/rom-tool");
    let manifest = in_project("xtask/src/patches/rom-tool/Cargo.toml");
    succeed(cargo().args(["build", "--locked", "--manifest-path"]).arg(manifest).arg("--target-dir").arg(&tools))?;
    let folder = tempfile::tempdir()?;
    let desk = Desk { folder: folder.path(), tombolo: &tombolo, rom_tool: &tools.join("debug/rom-tool") };

    // Real machine code and data, from a program that is at hand.
    let program = fs::read(&tombolo)?;
    let rom = &program[program.len() / 8..][..256 << 10];
    let mut edited = rom.to_vec();
    edited.iter_mut().step_by(997).for_each(|byte| *byte ^= 0x55);
    edited[5000..75_000].fill(0xff);
    let pairs = [
        ("edited", edited.clone()),
        ("grown", [&rom[100_000..], &program[..40_000], &edited[..100_000], &[0; 3000]].concat()),
        ("shrunk", [&edited[..90_000], &rom[120_000..200_000]].concat()),
    ];
    for (name, new) in &pairs {
        desk.lay_out(rom, new)?;
        for (extension, create, apply) in PEERS {
            desk.exchange(extension, OUR_CREATE, apply).context(*name)?;
            desk.exchange(extension, create, OUR_APPLY).context(*name)?;
        }
        for create in XDELTA_VARIANTS {
            desk.exchange("xdelta", create, OUR_APPLY).context(*name)?;
        }
        println!("{name}: five formats, both ways");
    }

    let several_windows = [&program[..30_000], &rom.repeat(40), &program[30_000..60_000]].concat();
    for (name, new) in [("empty", Vec::new()), ("several windows", several_windows)] {
        desk.lay_out(rom, &new)?;
        desk.exchange("xdelta", OUR_CREATE, XDELTA_APPLY).context(name)?;
        desk.exchange("xdelta", PEERS[0].1, OUR_APPLY).context(name)?;
        println!("{name}: VCDIFF, both ways");
    }
    Ok(())
}

struct Desk<'a> {
    folder: &'a Path,
    tombolo: &'a Path,
    rom_tool: &'a Path,
}

impl Desk<'_> {
    fn lay_out(&self, old: &[u8], new: &[u8]) -> Result<()> {
        fs::write(self.folder.join("OLD"), old)?;
        Ok(fs::write(self.folder.join("NEW"), new)?)
    }

    fn exchange(&self, extension: &str, create: &str, apply: &str) -> Result<()> {
        let patch = format!("patch.{extension}");
        for line in [create, apply] {
            let line = line.replace("PATCH", &patch);
            let (program, arguments) = line.split_once(' ').context("a command has no arguments")?;
            let mut command = Command::new(match program {
                "tombolo" => self.tombolo,
                "rom-tool" => self.rom_tool,
                installed => Path::new(installed),
            });
            succeed(command.args(arguments.split(' ')).current_dir(self.folder).stdout(Stdio::null()))?;
        }
        let same = fs::read(self.folder.join("OUT"))? == fs::read(self.folder.join("NEW"))?;
        ensure!(same, "`{create}` and then `{apply}` gave the wrong file, as .{extension}");
        Ok(["OUT", &patch].iter().try_for_each(|name| fs::remove_file(self.folder.join(name)))?)
    }
}
