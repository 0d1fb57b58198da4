//! A probe is injected first. Hooks that wreck every register are then put into it, and it must notice nothing.

use anyhow::{Result, ensure};

use super::{Bench, expect, output, read_words, source};
use crate::dolphin::Dolphin;

const SITES: [&str; 10] = [
    "plain",
    "without_floats",
    "jump",
    "call",
    "taken",
    "not_taken",
    "loop",
    "conditional_call",
    "indirect_call",
    "return",
];
/// The words of a record in probe.S.
const RECORD: usize = 192;

pub fn check(bench: &Bench) -> Result<()> {
    for file in ["probe.S", "wreck.S"] {
        std::fs::copy(source(file), bench.folder.join(file))?;
    }
    let probe = "REGIONS = 80008000-80010000\nSOURCES = probe.S\nFIXED_SYMBOLS = probe 80003300";
    let hooks: String = SITES.iter().map(|site| format!("wreck site_{site}\n")).collect();
    let wreck = format!("REGIONS = 80004200-80006000\nSOURCES = wreck.S\nSYMBOLS = probe.map\nFIXED_SYMBOLS = {hooks}");
    std::fs::write(bench.folder.join("probe.ini"), probe)?;
    std::fs::write(bench.folder.join("wreck.ini"), wreck)?;
    output(bench.tombolo_mod("inject -o probe.iso --map probe.map").arg(&bench.game.iso).arg("probe.ini"))?;
    output(&mut bench.tombolo_mod("inject probe.iso wreck.ini -o wreck.iso --map wreck.map"))?;

    for (core, settings) in [("compiling", &[][..]), ("interpreting", &["Dolphin.Core.CPUCore=0"])] {
        let run = |disc: &str| -> Result<_> {
            let dolphin = Dolphin::start(&bench.folder.join(disc), &bench.folder.join("dolphin"), settings)?;
            dolphin.wait_until_running()?;
            Ok((read_words(&dolphin, bench.mapped("probe.map", "records")?, SITES.len() * RECORD)?, dolphin))
        };
        let (control, _) = run("probe.iso")?;
        let (hooked, dolphin) = run("wreck.iso")?;
        for (path, (site, (control, hooked))) in
            (1..).zip(SITES.iter().zip(control.chunks(RECORD).zip(hooked.chunks(RECORD))))
        {
            // The path, and the second half of f31.
            ensure!(control[37] == path && control[167] == (-31.5_f32).to_bits(), "the probe missed site_{site}");
            let changed: Vec<_> = (0..RECORD).filter(|&word| control[word] != hooked[word]).collect();
            ensure!(changed.is_empty(), "{core}, the hook at site_{site} changed the words {changed:?} of its record");
        }
        println!("ok  {core}, every register is kept at {} kinds of site", SITES.len());
        let seen = read_words(&dolphin, bench.mapped("wreck.map", "seen")?, 6)?;
        let float = f64::from_bits(u64::from(seen[4]) << 32 | u64::from(seen[5]));
        // The loop passes its site three times.
        expect(&format!("{core}, the hook's calls, r3, r10 and f1"), (&seen[..3], float), (&[12, 103, 110], 1.1))?;
    }
    Ok(())
}
