//! Grows the map outwards from the origin, one new region at a time.

use rand::Rng;
use rand::seq::SliceRandom;

use super::{Ends, Explorer, Pairing};

/// How choosy a step is. Free growth gives the more varied maps; the other finishes more of the tight ones.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Care {
    /// Any link that leaves a way to go on.
    Free,
    /// Links that bring as many ways out as they use, while there are any.
    DeadEndsLast,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Outlook {
    Stuck,
    Narrower,
    Wide,
}

/// The loose ends that matter for the next step.
struct Frontier {
    /// Those that the player can leave through.
    ways_out: Vec<usize>,
    /// Those in regions that the player has not reached.
    ways_in: Vec<usize>,
}

/// Fixes pairs until every region is reached or no link helps. The other ends keep the partners that they have.
pub(super) fn grow(ends: &Ends, pairing: &mut Pairing, explorer: &mut Explorer, care: Care, rng: &mut impl Rng) {
    let enough = if care == Care::Free { Outlook::Narrower } else { Outlook::Wide };
    // By two shapes: joining one more such pair would leave some end without a partner.
    let mut is_used_up = vec![vec![false; ends.shape_count()]; ends.shape_count()];
    loop {
        let mut frontier = Frontier::new(ends, explorer, |end| pairing.is_fixed(end));
        frontier.ways_out.shuffle(rng);
        frontier.ways_in.shuffle(rng);
        let Some((from, to)) = choose(ends, pairing, explorer, &frontier, &is_used_up, enough) else { return };
        match ends.all[to].arrives {
            Some(region) if pairing.try_fix(ends, from, to) => explorer.enter(region),
            _ => is_used_up[ends.all[from].shape][ends.all[to].shape] = true,
        }
    }
}

/// The first link with a good enough outlook, or else the best.
fn choose(
    ends: &Ends,
    pairing: &Pairing,
    explorer: &mut Explorer,
    frontier: &Frontier,
    is_used_up: &[Vec<bool>],
    enough: Outlook,
) -> Option<(usize, usize)> {
    // Ways out of one shape are alike, so one of each is enough to try.
    let mut is_tried = vec![false; ends.shape_count()];
    let mut ways_out = frontier.ways_out.clone();
    ways_out.retain(|&end| !std::mem::replace(&mut is_tried[ends.all[end].shape], true));

    let (before, mut best) = (explorer.mark(), None);
    for &to in &frontier.ways_in {
        for &from in &ways_out {
            if !ends.fit(from, to) || is_used_up[ends.all[from].shape][ends.all[to].shape] {
                continue;
            }
            explorer.enter(ends.all[to].arrives?);
            let next = Frontier::new(ends, explorer, |end| pairing.is_fixed(end) || end == from || end == to);
            explorer.undo(before);
            let outlook = next.outlook(ends, frontier);
            if outlook >= enough {
                return Some((from, to));
            }
            if best.is_none_or(|(known, _)| outlook > known) {
                best = Some((outlook, (from, to)));
            }
        }
    }
    best.map(|(_, link)| link)
}

impl Frontier {
    fn new(ends: &Ends, explorer: &Explorer, is_taken: impl Fn(usize) -> bool) -> Self {
        let mut frontier = Self { ways_out: Vec::new(), ways_in: Vec::new() };
        for (position, end) in ends.all.iter().enumerate().filter(|&(position, _)| !is_taken(position)) {
            if end.leaves.is_some_and(|entrance| explorer.reaches_entrance(entrance)) {
                frontier.ways_out.push(position);
            } else if end.arrives.is_some_and(|region| !explorer.reaches_region(region)) {
                frontier.ways_in.push(position);
            }
        }
        frontier
    }

    fn outlook(&self, ends: &Ends, before: &Self) -> Outlook {
        let shapes = |side: &[usize]| {
            let mut is_present = vec![false; ends.shape_count()];
            side.iter().for_each(|&end| is_present[ends.all[end].shape] = true);
            (0..is_present.len()).filter(|&shape| is_present[shape]).collect::<Vec<_>>()
        };
        let (from, to) = (shapes(&self.ways_out), shapes(&self.ways_in));
        if !to.is_empty() && !from.iter().any(|&from| to.iter().any(|&to| ends.shapes_fit(from, to))) {
            Outlook::Stuck
        } else if self.ways_out.len() < before.ways_out.len() {
            Outlook::Narrower
        } else {
            Outlook::Wide
        }
    }
}
