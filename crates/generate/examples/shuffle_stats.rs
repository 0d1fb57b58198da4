//! Describes the shuffle of a set of multiworlds, from this generator or from Archipelago's.
//!
//!     cargo run --release -p tombolo-generate --example shuffle_stats -- FOLDER...
//!
//! Each folder holds the zips of many seeds of the same players, and gets a column: the mean and its standard error.

use std::collections::BTreeMap;
use std::error::Error;

use tombolo_multiworld::{Multiworld, Placement};
use tombolo_protocol::{ItemFlags, SlotId};

/// How many items get a row of their own: the progression items of slot 1 that lie earliest, and latest, on average.
const KEY_ITEMS: usize = 2;

/// By figure: its value in each seed.
type Samples = BTreeMap<String, Vec<f64>>;

fn main() -> Result<(), Box<dyn Error>> {
    let folders: Vec<String> = std::env::args().skip(1).collect();
    let mut columns = Vec::new();
    for folder in &folders {
        let (mut figures, mut items) = (Samples::new(), Samples::new());
        for entry in std::fs::read_dir(folder)? {
            measure(&Multiworld::open(&entry?.path())?, &mut figures, &mut items);
        }
        columns.push((figures, items));
    }
    let (figures, items) = columns.first().ok_or("name at least one folder of multiworlds")?;
    let mut by_depth: Vec<&String> = items.keys().collect();
    by_depth.sort_by(|a, b| mean(&items[*a]).total_cmp(&mean(&items[*b])));
    let key_items = by_depth.iter().take(KEY_ITEMS).chain(by_depth.iter().rev().take(KEY_ITEMS).rev());

    println!("| | {} |\n|---|{}", folders.join(" | "), "---|".repeat(folders.len()));
    for name in figures.keys().chain(key_items.copied()) {
        let cell = |(figures, items): &(Samples, Samples)| {
            figures.get(name).or(items.get(name)).map_or_else(String::new, |values| summary(values))
        };
        println!("| {name} | {} |", columns.iter().map(cell).collect::<Vec<_>>().join(" | "));
    }
    Ok(())
}

fn measure(multiworld: &Multiworld, figures: &mut Samples, items: &mut Samples) {
    let all: Vec<(SlotId, &Placement)> = multiworld
        .numbered_slots()
        .flat_map(|(id, slot)| slot.locations.iter().map(move |placement| (id, placement)))
        .collect();
    let sphere = |placement: &Placement| f64::from(placement.sphere.unwrap_or(0) + 1);
    let spheres = all.iter().map(|(_, placement)| sphere(placement)).fold(0.0, f64::max);
    let (progression, rest): (Vec<_>, Vec<_>) =
        all.iter().partition(|(_, placement)| placement.flags.contains(ItemFlags::PROGRESSION));
    let at_home =
        |finds: &[(SlotId, &Placement)]| share(finds.iter().map(|(slot, placement)| placement.receiver == *slot));
    let depth = |finds: &[(SlotId, &Placement)]| {
        mean(&finds.iter().map(|(_, placement)| sphere(placement)).collect::<Vec<_>>())
    };
    // A slot waits in a sphere that gives it nothing to check, while it still has locations to come.
    let waits = multiworld.slots.iter().flat_map(|slot| {
        let last = slot.locations.iter().filter_map(|placement| placement.sphere).max().unwrap_or(0);
        (0..=last).map(|number| slot.locations.iter().all(|placement| placement.sphere != Some(number)))
    });
    for (name, value) in [
        ("Spheres", spheres),
        ("Sphere of a location", depth(&all)),
        ("Sphere of a progression item", depth(&progression)),
        ("Progression at home, %", at_home(&progression)),
        ("Other items at home, %", at_home(&rest)),
        ("Spheres in which a slot waits, %", share(waits)),
    ] {
        figures.entry(name.to_owned()).or_default().push(value);
    }
    let Some(package) = multiworld.slots.first().and_then(|slot| multiworld.games.get(&slot.info.game)) else { return };
    for (name, &id) in &package.item_name_to_id {
        let copies =
            progression.iter().filter(|(_, placement)| (placement.receiver, placement.item) == (SlotId(1), id));
        if let Some(first) = copies.map(|(_, placement)| sphere(placement)).reduce(f64::min) {
            items.entry(format!("Sphere of slot 1's first {name}")).or_default().push(first);
        }
    }
}

fn share(trials: impl Iterator<Item = bool>) -> f64 {
    mean(&trials.map(|hit| if hit { 100.0 } else { 0.0 }).collect::<Vec<_>>())
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn summary(values: &[f64]) -> String {
    let centre = mean(values);
    let variance = mean(&values.iter().map(|value| (value - centre).powi(2)).collect::<Vec<_>>());
    format!("{centre:.2} ± {:.2}", (variance / values.len() as f64).sqrt())
}
