use std::io::{Cursor, Read};
use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};
use tombolo_generate::GenerateError;
use tombolo_logic::{Spot, Worlds};
use zip::ZipArchive;

use super::{Hook, Made, Run};

/// The output, and a player's file within it, whose own dates are no difference.
const ZIP_DEPTH: u8 = 2;

/// A worker has one thread, so the second generation also shows what depends on their number.
static THREADS: LazyLock<Option<ThreadPool>> = LazyLock::new(|| ThreadPoolBuilder::new().num_threads(2).build().ok());

/// Generates each multiworld twice, and objects if a placement or a byte of the output differs.
#[derive(Clone, Copy, Debug)]
pub struct Determinism;

impl Hook for Determinism {
    fn name(&self) -> &str {
        "determinism"
    }

    fn after_generate(&self, run: &Run, first: Result<&Made, &GenerateError>) -> Result<(), String> {
        let again = || run.generate_again();
        let difference = match (first, &THREADS.as_ref().map_or_else(again, |pool| pool.install(again))) {
            (Ok(first), Ok(second)) => in_placement(&first.generated.worlds, &second.generated.worlds).or_else(|| {
                let file = in_file("the output", first.zip.as_ref()?, second.zip.as_ref()?, ZIP_DEPTH)?;
                Some(format!("the same seed gave other output\n  {file} differs"))
            }),
            (Err(_), Err(_)) => None,
            (Err(error), _) | (_, Err(error)) => Some(format!("the same seed failed only once in two\n  {error}")),
        };
        difference.map_or(Ok(()), Err)
    }
}

fn in_placement(first: &Worlds, second: &Worlds) -> Option<String> {
    fn content(worlds: &Worlds, spot: Spot) -> (&str, &str, Option<(&str, &str)>) {
        let item = worlds[spot].item.map(|item| (&*worlds[item.owner].name, &**worlds.item_name(item)));
        (&worlds[spot.world].name, worlds.spot_name(spot), item)
    }
    let describe = |worlds, spot| match content(worlds, spot) {
        (slot, location, Some((owner, item))) => format!("{slot}'s {location:?} holds {owner}'s {item:?}"),
        (slot, location, None) => format!("{slot}'s {location:?} is empty"),
    };
    let detail = match first.spots().zip(second.spots()).find(|&(a, b)| content(first, a) != content(second, b)) {
        Some((a, b)) => format!("first {}, then {}", describe(first, a), describe(second, b)),
        None if first.spots().eq(second.spots()) => return None,
        None => "the number of locations differs".into(),
    };
    Some(format!("the same seed gave another placement\n  {detail}"))
}

/// The name of the innermost file that differs.
fn in_file(name: &str, first: &[u8], second: &[u8], depth: u8) -> Option<String> {
    if first == second {
        return None;
    }
    match depth.checked_sub(1).and_then(|depth| Some((depth, entries(first)?, entries(second)?))) {
        Some((depth, first, second)) if first.iter().map(|file| &file.0).eq(second.iter().map(|file| &file.0)) => {
            first.iter().zip(&second).find_map(|((name, first), (_, second))| in_file(name, first, second, depth))
        }
        _ => Some(name.to_owned()),
    }
}

fn entries(zip: &[u8]) -> Option<Vec<(String, Vec<u8>)>> {
    let mut archive = ZipArchive::new(Cursor::new(zip)).ok()?;
    let count = archive.len();
    let entry = |index| {
        let (mut file, mut content) = (archive.by_index(index).ok()?, Vec::new());
        file.read_to_end(&mut content).ok()?;
        Some((String::from_utf8_lossy(file.name_raw()).into_owned(), content))
    };
    (0..count).map(entry).collect()
}
