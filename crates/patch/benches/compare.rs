//! Times creating and applying patches beside xdelta3, bsdiff and Flips, and compares the patches' sizes.
//!
//!     cargo bench -p tombolo-patch                  # a made-up cartridge and disc; needs 5 GB of temporary files
//!     cargo bench -p tombolo-patch -- OLD NEW ...   # pairs of your own
//!
//! xdelta3, bsdiff and bspatch must be installed. Set ROM_TOOL to a release build of xtask/src/patches/rom-tool to
//! include Flips. Each of our runs is a process of its own too, so that its memory can be measured.

use std::error::Error;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tombolo_patch::{Format, Patch, create_file, open_input};
use wait4::Wait4;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 3;
/// bsdiff takes 17 times a file's size in memory, and Flips is slow, so they see no larger files.
const LARGEST_CARTRIDGE: u64 = 64 << 20;

fn main() -> Result<()> {
    let arguments: Vec<PathBuf> =
        std::env::args_os().skip(1).filter(|word| word != "--bench").map(Into::into).collect();
    match &arguments[..] {
        [verb, old, new, patch] if verb == "--create" => {
            create_file(Format::from_path(patch)?, open_input(old)?, open_input(new)?, patch)?;
        }
        [verb, old, result, patch] if verb == "--apply" => drop(Patch::open(patch)?.apply_file(old, result)?),
        [] => {
            for (name, files, largest_file) in [("cartridge", 500, 16 << 10), ("disc", 1400, 2 << 20)] {
                let folder = tempfile::tempdir()?;
                let [old, new] = ["old", "new"].map(|age| folder.path().join(format!("{name}.{age}")));
                make_up(&old, &new, files, largest_file)?;
                compare(&old, &new)?;
            }
        }
        pairs => pairs.as_chunks().0.iter().try_for_each(|[old, new]| compare(old, new))?,
    }
    Ok(())
}

/// An image of files, packed and not. In the new one, some have a few bytes changed, and some grow and shift the rest.
fn make_up(old: &Path, new: &Path, files: usize, largest_file: usize) -> Result<()> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let (mut old, mut new) = (BufWriter::new(File::create(old)?), BufWriter::new(File::create(new)?));
    for number in 0..files {
        let mut file = vec![0_u8; random.random_range(1024..largest_file)];
        random.fill(&mut file[..]);
        if number % 3 == 0 {
            file.iter_mut().for_each(|byte| *byte &= 0x1b);
        }
        file.resize(file.len().next_multiple_of(1024), 0);
        old.write_all(&file)?;
        if number % 10 == 0 {
            for _ in 0..50 {
                let at = random.random_range(0..file.len());
                file[at] = random.random();
            }
        }
        if number % 100 == 50 {
            file.extend((0..largest_file / 16 + 3).map(|_| random.random::<u8>() & 0x3d));
        }
        new.write_all(&file)?;
    }
    Ok(old.flush().and(new.flush())?)
}

struct Cost {
    seconds: f64,
    megabytes: u64,
}

/// The processor time, of the user and the system, of the median run.
fn measure(words: &[&OsStr], output: &Path) -> Result<Cost> {
    let mut runs = Vec::new();
    for _ in 0..RUNS {
        _ = std::fs::remove_file(output);
        let used = Command::new(words[0]).args(&words[1..]).spawn()?.wait4()?;
        if !used.status.success() {
            return Err(format!("{words:?} ended with {}", used.status).into());
        }
        let seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
        runs.push(Cost { seconds, megabytes: used.rusage.maxrss / 1_000_000 });
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(RUNS / 2))
}

/// Reads in pieces, because a child's peak memory starts at this process's.
fn crc(path: &Path) -> Result<u32> {
    let (mut file, mut crc) = (BufReader::new(File::open(path)?), crc32fast::Hasher::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        crc.update(bytes);
        let length = bytes.len();
        file.consume(length);
    }
    Ok(crc.finalize())
}

fn compare(old: &Path, new: &Path) -> Result<()> {
    let (folder, size, expected) = (tempfile::tempdir()?, old.metadata()?.len(), crc(new)?);
    println!("\n{}: {size} bytes", old.display());
    let (us, rom_tool) = (OsString::from(std::env::current_exe()?), std::env::var_os("ROM_TOOL"));
    for extension in ["xdelta", "bps", "bsdiff4", "ups", "ips"] {
        let small = size.max(new.metadata()?.len()) <= if extension == "ips" { 1 << 24 } else { LARGEST_CARTRIDGE };
        if !small && !["xdelta", "bps"].contains(&extension) {
            continue;
        }
        let (patch_path, result_path) =
            (folder.path().join(format!("patch.{extension}")), folder.path().join("result"));
        let [old, new, patch, result] = [old, new, &patch_path, &result_path].map(Path::as_os_str);
        let word = OsStr::new;
        let with = |program| {
            (vec![program, word("--create"), old, new, patch], vec![program, word("--apply"), old, result, patch])
        };
        let peer = match (extension, &rom_tool) {
            ("xdelta", _) => Some((
                vec![word("xdelta3"), word("-e"), word("-s"), old, new, patch],
                vec![word("xdelta3"), word("-d"), word("-s"), old, patch, result],
            )),
            ("bsdiff4", _) => Some((vec![word("bsdiff"), old, new, patch], vec![word("bspatch"), old, result, patch])),
            (_, tool) => tool.as_deref().filter(|_| small).map(with),
        };
        let mut ours = None;
        for (name, (create, apply)) in [("ours", with(&us))].into_iter().chain(peer.map(|peer| ("peer", peer))) {
            let (creating, applying) = (measure(&create, &patch_path)?, measure(&apply, &result_path)?);
            if crc(&result_path)? != expected {
                return Err(format!("{apply:?} gave the wrong file").into());
            }
            let figures = [patch_path.metadata()?.len() as f64, creating.seconds, applying.seconds];
            let first = *ours.get_or_insert(figures);
            let [size, create, apply] = std::array::from_fn(|index| figures[index] / first[index]);
            println!(
                "{extension:<8}{name} {:>10} bytes ({size:.2}x)  create {:>6.3} s ({create:.2}x) {:>4} MB  \
                 apply {:>6.3} s ({apply:.2}x) {:>4} MB",
                figures[0], creating.seconds, creating.megabytes, applying.seconds, applying.megabytes
            );
        }
    }
    Ok(())
}
