//! Install a mod in a program under Mono.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::programs::{build, in_project, succeed};

const FIRST: &str = "mods/First.dll";
const SECOND: &str = "Second.dll";

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let desk = Desk { folder: folder.path(), tool: build("tombolo-mod")? };
    fs::create_dir(folder.path().join("mods"))?;
    for source in ["Plain.cs", "Guarded.cs", "Mods.cs"] {
        fs::copy(in_project("xtask/src/dotnet/programs").join(source), folder.path().join(source))?;
    }
    for library in [FIRST, SECOND] {
        desk.compile(&["Mods.cs", "-target:library", &format!("-out:{library}")])?;
    }

    let guarded = ["Guarded.cs", "-resource:Plain.cs,level"];
    for source in [&["Plain.cs"][..], &guarded, &[&guarded[..], &["-platform:x64", "-optimize"]].concat()] {
        desk.compile(&[source, &["-out:Game.exe"]].concat())?;
        desk.install_and_uninstall().with_context(|| source.join(" "))?;
        println!("{}: verified, run and restored", source.join(" "));
    }
    desk.survive_updates()?;
    println!("updates are kept");
    desk.mod_the_compiler()?;
    println!("Mono's compiler compiles with a mod, and differs only by the prologue");
    Ok(())
}

struct Desk<'a> {
    folder: &'a Path,
    tool: PathBuf,
}

impl Desk<'_> {
    fn install_and_uninstall(&self) -> Result<()> {
        let (original, (said, status)) = (self.read("Game.exe")?, self.play()?);
        let expect = |mods: &str| {
            succeed(self.command("peverify").arg("Game.exe"))?;
            let played = self.play()?;
            ensure!(played == (format!("{mods}{said}"), status), "expected {mods:?} before {said:?}: {played:?}");
            Ok(())
        };
        self.tool(&["install", "Game.exe", FIRST])?;
        expect("mod First\n")?;
        let once = self.read("Game.exe")?;
        self.tool(&["install", "Game.exe", FIRST])?;
        ensure!(self.read("Game.exe")? == once, "installing twice changed the game again");

        self.tool(&["install", "Game.exe", SECOND])?;
        expect("mod First\nmod Second\n")?;
        self.tool(&["install", "Game.exe", SECOND, "--entry", "Mods.Loader.Other"])?;
        self.tool(&["uninstall", "Game.exe", FIRST])?;
        expect("other entry\n")?;
        for _ in 0..2 {
            self.tool(&["uninstall", "Game.exe", SECOND])?;
            ensure!(self.read("Game.exe")? == original, "the original did not come back");
        }
        Ok(())
    }

    fn survive_updates(&self) -> Result<()> {
        self.tool(&["install", "Game.exe", FIRST])?;
        self.compile(&["Plain.cs", "-out:Game.exe"])?;
        self.tool(&["install", "Game.exe", FIRST])?;
        ensure!(self.play()?.0 == "mod First\ngame\n", "the mod is not in the new version");

        self.compile(&["Plain.cs", "-out:Game.exe", "-platform:x64"])?;
        let update = self.read("Game.exe")?;
        self.tool(&["uninstall", "Game.exe", FIRST])?;
        ensure!(self.read("Game.exe")? == update, "uninstalling undid an update");
        Ok(())
    }

    /// A real program of 2 MB, of which Mono keeps a precompiled copy.
    fn mod_the_compiler(&self) -> Result<()> {
        let places = ["/usr/lib/mono/4.5/mcs.exe", "/usr/local/lib/mono/4.5/mcs.exe"].map(Path::new);
        let compiler = places.into_iter().find(|place| place.exists()).context("cannot find Mono's mcs.exe")?;
        fs::copy(compiler, self.folder.join("mcs.exe"))?;
        let before = self.disassemble("mcs.exe")?;
        self.tool(&["install", "mcs.exe", FIRST])?;

        let compiled = self.command("mono").args(["mcs.exe", "Plain.cs", "-out:Game.exe"]).output()?;
        ensure!(compiled.stdout == b"mod First\n" && self.play()?.0 == "game\n", "the compiler said {compiled:?}");
        let after = self.disassemble("mcs.exe")?;
        let changed = before.iter().zip(&after).filter(|(before, after)| before != after).count();
        ensure!(before.len() == after.len() && changed == 1, "{changed} methods of the compiler have changed");
        Ok(())
    }

    /// The listing, split after each method, without addresses in the file and the module's version id.
    fn disassemble(&self, assembly: &str) -> Result<Vec<String>> {
        let output = self.command("monodis").arg(assembly).output().context("cannot start monodis")?;
        ensure!(output.status.success(), "monodis ended with {}", output.status);
        let mut listing = String::new();
        // A string that is listed as bytes ends in a hint for sorting, which writers set as they see fit.
        let text = String::from_utf8_lossy(&output.stdout).replace("01 )", "00 )");
        for line in text.lines().filter(|line| !line.contains("begins at RVA") && !line.starts_with(".module ")) {
            listing.extend(line.split_inclusive(' ').filter(|word| !word.starts_with("D_")));
        }
        Ok(listing.split("// end of method").map(String::from).collect())
    }

    /// What the game prints, and its exit status. It is started from another folder, as a shortcut might.
    fn play(&self) -> Result<(String, Option<i32>)> {
        let output = Command::new("mono").arg(self.folder.join("Game.exe")).args(["a", "b"]).output()?;
        Ok((String::from_utf8([output.stdout, output.stderr].concat())?, output.status.code()))
    }

    fn tool(&self, arguments: &[&str]) -> Result<()> {
        let output = self.command(&self.tool).arg("dotnet").args(arguments).output()?;
        ensure!(output.status.success(), "{arguments:?} failed: {}", String::from_utf8_lossy(&output.stderr));
        Ok(())
    }

    fn compile(&self, arguments: &[&str]) -> Result<()> {
        succeed(self.command("mcs").args(arguments))
    }

    fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder);
        command
    }

    fn read(&self, name: &str) -> Result<Vec<u8>> {
        Ok(fs::read(self.folder.join(name))?)
    }
}
