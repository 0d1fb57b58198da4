//! A REL that is built and linked must have the bytes that GNU ld gives the same object at the same addresses.

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Context, Result, ensure};

use super::{Bench, expect, output, source};

const ADDRESS: u32 = 0x8050_1000;
const BSS: u32 = 0x8060_7ff8;
const OTHER: u32 = 0x8050_0000;
const OTHER_BSS: u32 = 0x8061_0000;
const GAME: &str = "game_function = 0x80012340;\ngame_variable = 0x803c9ed4;\nlow = 0x1230;\n";

pub fn check(bench: &Bench) -> Result<()> {
    for name in ["relocations", "other"] {
        output(bench.command("powerpc-linux-gnu-as", &format!("-o {name}.o")).arg(source(&format!("{name}.s"))))?;
    }
    fs::write(bench.folder.join("game.txt"), GAME)?;
    for version in 1..=3 {
        let run = |words: String| output(&mut bench.tombolo_mod(&words));
        run(format!("rel build other.o --id 7 --rel-version {version} -o other.rel --map other.txt"))?;
        run(format!("rel build relocations.o --id 8 --rel-version {version} -s game.txt -s other.txt -o own.rel"))?;
        run(format!(
            "rel link own.rel --address {ADDRESS:x} --bss {BSS:x} --with other.rel@{OTHER:x},{OTHER_BSS:x} -o own.bin"
        ))?;
        let (own, other) = (run("rel info own.rel --relocations".into())?, run("rel info other.rel".into())?);

        let sections = [(".text", offset(&own, 1)?), (".rodata", offset(&own, 4)?), (".data", offset(&own, 5)?)];
        let mut script = format!("{GAME}SECTIONS {{\n");
        for (name, offset) in sections {
            script += &format!("{name} {:#x} : {{ relocations.o({name}) }}\n", ADDRESS + offset);
        }
        script += &format!(".bss {BSS:#x} : {{ relocations.o(.bss) }}\n");
        script += &format!(".other {:#x} : {{ other.o(.text) }}\n", OTHER + offset(&other, 1)?);
        script += &format!(".other_bss {OTHER_BSS:#x} : {{ other.o(.bss) }}\n}}\n");
        fs::write(bench.folder.join("same.ld"), script)?;
        output(&mut bench.command("powerpc-linux-gnu-ld", "-T same.ld relocations.o other.o -o same.elf"))?;

        let ours = fs::read(bench.folder.join("own.bin"))?;
        for (name, offset) in sections {
            output(&mut bench.command("powerpc-linux-gnu-objcopy", &format!("-O binary -j {name} same.elf same.bin")))?;
            let theirs = fs::read(bench.folder.join("same.bin"))?;
            let difference = theirs.iter().zip(&ours[offset as usize..]).position(|(theirs, ours)| theirs != ours);
            ensure!(!theirs.is_empty() && difference.is_none(), "version {version}: {name} differs at {difference:x?}");
        }
        let types = own.lines().filter_map(|line| line.split_once(" type ")?.1.split(' ').next()?.parse().ok());
        let what = format!("REL version {version} agrees with GNU ld on the types");
        expect(&what, types.collect::<BTreeSet<u8>>(), (1..=13).collect())?;
    }
    Ok(())
}

/// Where `rel info` says that a section lies.
fn offset(info: &str, section: u8) -> Result<u32> {
    let line = info.lines().find(|line| line.starts_with(&format!("section {section} ")));
    Ok(u32::from_str_radix(line.and_then(|line| line.rsplit("0x").next()).context("a section is missing")?, 16)?)
}
