//! A deliberately naive sweep, and the promises in its terms.

use std::collections::BTreeMap;

use tombolo_fill::{Spheres, verify};
use tombolo_logic::{Accessibility, Item, Locality, PlainState, Spot, Weight, Worlds};

pub struct Play {
    /// The sphere of each location that was reached.
    pub spheres: BTreeMap<Spot, usize>,
    pub won: bool,
}

/// Plays from `start`, collecting only at spots that `count`. Every sphere starts again from nothing.
pub fn play(worlds: &Worlds, start: &[Item], counts: impl Fn(Spot) -> bool) -> Play {
    let mut spheres = BTreeMap::new();
    for sphere in 0.. {
        let found = spheres.keys().filter(|&&spot| counts(spot)).filter_map(|&spot| worlds[spot].item);
        let held: Vec<Item> = found.chain(start.iter().copied()).filter(|item| item.is_progression()).collect();
        let (before, mut won) = (spheres.len(), true);
        for world in worlds.indices() {
            let mut state = PlainState::new(worlds[world].graph());
            state.collect(held.iter().filter(|item| item.owner == world).map(|item| item.kind));
            won &= state.is_finished();
            for spot in worlds.spots_of(world).filter(|spot| state.reaches(spot.location)) {
                spheres.entry(spot).or_insert(sphere);
            }
        }
        if spheres.len() == before {
            return Play { spheres, won };
        }
    }
    unreachable!()
}

pub fn play_all(worlds: &Worlds) -> Play {
    play(worlds, &worlds.iter().flat_map(|world| world.start.clone()).collect::<Vec<_>>(), |_| true)
}

pub fn assert_promises(worlds: &Worlds, seed: u64) {
    let play = play_all(worlds);
    assert!(play.won, "seed {seed}");
    for spot in worlds.spots() {
        let (site, item) = (&worlds[spot], worlds[spot].item.expect("every location is filled"));
        let promised = worlds[spot.world].accessibility == Accessibility::Full
            || item.is_progression() && worlds[item.owner].accessibility != Accessibility::Minimal;
        assert!(!promised || play.spheres.contains_key(&spot), "seed {seed}: {spot:?} is out of reach");
        assert!(site.weight != Weight::Excluded || item.is_excludable(), "seed {seed}: {spot:?} is excluded");
        assert!(
            site.rule.as_ref().is_none_or(|rule| rule.admits(spot.world, item)),
            "seed {seed}: {spot:?} refuses its item"
        );
        let forbidden = if spot.world == item.owner { Locality::NonLocal } else { Locality::Local };
        assert_ne!(worlds[item.owner].locality[item.kind.get()], forbidden, "seed {seed}: {spot:?}");
    }
    let spheres = Spheres::new(worlds);
    let numbered =
        spheres.iter().enumerate().flat_map(|(number, sphere)| sphere.iter().map(move |&spot| (spot, number)));
    assert_eq!(numbered.collect::<BTreeMap<_, _>>(), play.spheres, "seed {seed}");
    assert_eq!(verify(worlds, &spheres), Ok(()), "seed {seed}");
}
