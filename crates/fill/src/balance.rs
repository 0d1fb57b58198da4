//! Progression balancing: moves a trailing slot's items into earlier spheres, so that it is not left with nothing to do.
//!
//! Sphere by sphere, a slot trails when the share of its locations that is open falls below its setting times the
//! leader's share. A look ahead finds the items that would let it catch up, and those that it cannot do without trade
//! places with unimportant items of the spheres already played. An item only moves earlier, so nothing closes.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use tombolo_logic::{Classification, Spot, Sweep, Weight, WorldIdx, Worlds};

/// Balances a filled multiworld. Returns how many items moved.
pub fn balance(worlds: &mut Worlds, random: &mut impl Rng) -> usize {
    let total: Vec<u32> =
        worlds.iter().map(|world| world.sites.iter().filter(|site| !site.locked).count() as u32).collect();
    if worlds.iter().zip(&total).all(|(world, &total)| world.balancing == 0 || total == 0) {
        return 0;
    }
    let mut balancer = Balancer {
        sweep: Sweep::new(worlds),
        open: vec![0; worlds.len()],
        total,
        seen_ahead: worlds.iter().map(|world| vec![0; world.sites.len()]).collect(),
        look: 0,
        trades: Vec::new(),
        worlds,
    };
    let mut moved = 0;
    for number in 0.. {
        let mut sphere = balancer.next_sphere();
        if number > 0 {
            for spot in balancer.items_to_move(&sphere, random) {
                moved += usize::from(balancer.move_earlier(spot, random));
            }
            sphere.extend(balancer.next_sphere());
        }
        balancer.play(&sphere);
        if sphere.is_empty() || balancer.sweep.is_finished() {
            break;
        }
    }
    moved
}

struct Balancer<'a> {
    worlds: &'a mut Worlds,
    sweep: Sweep,
    /// By world: its unlocked locations, and how many of them are open.
    total: Vec<u32>,
    open: Vec<u32>,
    /// By world and location: the last look ahead that reached it.
    seen_ahead: Vec<Vec<u32>>,
    look: u32,
    /// Played locations whose items can be moved later without harm.
    trades: Vec<Spot>,
}

/// A slot that is behind.
struct Trailer {
    world: WorldIdx,
    /// How many open locations it should have.
    target: f64,
}

impl Balancer<'_> {
    fn next_sphere(&mut self) -> Vec<Spot> {
        let sphere = self.sweep.next_sphere();
        sphere.iter().for_each(|&spot| self.open[spot.world.get()] += u32::from(!self.worlds[spot].locked));
        sphere
    }

    fn play(&mut self, sphere: &[Spot]) {
        for &spot in sphere {
            match self.worlds[spot].progression() {
                Some(item) => self.sweep.collect(item),
                None if !self.worlds[spot].locked => self.trades.push(spot),
                None => {}
            }
        }
    }

    fn trailers(&self) -> Vec<Trailer> {
        let shares = self.open.iter().zip(&self.total).map(|(&open, &total)| f64::from(open) / f64::from(total.max(1)));
        let lead = shares.fold(0.0, f64::max);
        let trailer = |world: WorldIdx| {
            let target = lead * f64::from(self.worlds[world].balancing) / 100.0 * f64::from(self.total[world.get()]);
            (f64::from(self.open[world.get()]) < target).then_some(Trailer { world, target })
        };
        self.worlds.indices().filter_map(trailer).collect()
    }

    fn items_to_move(&mut self, sphere: &[Spot], random: &mut impl Rng) -> Vec<Spot> {
        let trailers = self.trailers();
        if trailers.is_empty() || self.trades.is_empty() {
            return Vec::new();
        }
        let (mut candidates, until_the_end) = self.look_ahead(sphere, &trailers);
        let unfinished = self.worlds.indices().filter(|&world| !self.sweep.state(world).is_finished()).count();
        let mut chosen = Vec::new();
        for trailer in &trailers {
            let mut candidates = std::mem::take(&mut candidates[trailer.world.get()]);
            candidates.shuffle(random);
            let others_are_done = unfinished == usize::from(!self.sweep.state(trailer.world).is_finished());
            chosen.extend(self.indispensable(trailer.world, candidates, |sweep, open| match until_the_end {
                true => others_are_done && sweep.state(trailer.world).is_finished(),
                false => f64::from(open) >= trailer.target,
            }));
        }
        chosen.shuffle(random);
        chosen
    }

    /// Plays on until every trailer has caught up. Returns, by owner, the trailers' items that were found in others'
    /// worlds on the way, and whether the game ended first.
    fn look_ahead(&mut self, sphere: &[Spot], trailers: &[Trailer]) -> (Vec<Vec<Spot>>, bool) {
        let (marks, open) = (self.sweep.mark_all(), self.open.clone());
        let mut candidates = vec![Vec::new(); self.worlds.len()];
        let mut sphere = sphere.to_vec();
        self.look += 1;
        let until_the_end = loop {
            for &spot in &sphere {
                let site = &self.worlds[spot];
                let Some(item) = site.progression() else { continue };
                self.sweep.collect(item);
                let stays = site.locked
                    || site.weight == Weight::Priority
                    || item.class.contains(Classification::SKIP_BALANCING);
                if !stays && item.owner != spot.world {
                    candidates[item.owner.get()].push(spot);
                }
            }
            sphere = self.next_sphere();
            sphere.iter().for_each(|spot| self.seen_ahead[spot.world.get()][spot.location.get()] = self.look);
            let caught_up = trailers.iter().all(|trailer| f64::from(self.open[trailer.world.get()]) >= trailer.target);
            let finished = self.sweep.is_finished();
            if finished || caught_up || sphere.is_empty() {
                break finished;
            }
        };
        self.sweep.undo_all(&marks);
        self.open = open;
        (candidates, until_the_end)
    }

    /// Drops candidates from the back for as long as those that remain are `enough`, and returns the rest.
    fn indispensable(
        &mut self,
        world: WorldIdx,
        candidates: Vec<Spot>,
        enough: impl Fn(&Sweep, u32) -> bool,
    ) -> Vec<Spot> {
        let (worlds, sweep) = (&*self.worlds, &mut self.sweep);
        let collect =
            |sweep: &mut Sweep, spot: Spot| worlds[spot].item.into_iter().for_each(|item| sweep.collect(item));
        let start = sweep.mark(world);
        let mut layers = Vec::with_capacity(candidates.len());
        for spot in candidates {
            layers.push((spot, sweep.mark(world)));
            collect(sweep, spot);
        }
        let mut kept = Vec::new();
        while let Some((spot, without)) = layers.pop() {
            sweep.undo(world, without);
            kept.iter().for_each(|&spot| collect(sweep, spot));
            let mut open = self.open[world.get()];
            sweep.run_within(world, |spot| {
                let site =
                    Some(&worlds[spot]).filter(|_| self.seen_ahead[world.get()][spot.location.get()] == self.look)?;
                open += 1;
                site.item
            });
            if !enough(sweep, open) {
                kept.push(spot);
            }
        }
        sweep.undo(world, start);
        kept
    }

    /// Trades the item at `late` with that of a random played location.
    fn move_earlier(&mut self, late: Spot, random: &mut impl Rng) -> bool {
        let Some(item) = self.worlds[late].item else { return false };
        for position in 0..self.trades.len() {
            let drawn = random.random_range(position..self.trades.len());
            self.trades.swap(position, drawn);
            let early = self.trades[position];
            let other = self.worlds[early].item;
            if self.worlds.admits(early, item) && other.is_some_and(|other| self.worlds.admits(late, other)) {
                (self.worlds[early].item, self.worlds[late].item) = (Some(item), other);
                self.trades.swap_remove(position);
                self.sweep.collect(item);
                return true;
            }
        }
        false
    }
}
