//! The items that are not placed yet, held by a sweep in the order in which they will leave it.

use tombolo_logic::{Item, Sweep, SweepMark, WorldIdx, Worlds};

use super::Job;

pub(super) struct Assumed {
    sweep: Sweep,
    piles: Vec<Pile>,
}

/// One world's jobs. The next to be placed was collected last, so taking it away is an undo.
struct Pile {
    /// Each job, and the moment before it was collected.
    layers: Vec<(Job, SweepMark)>,
    top: SweepMark,
    /// Changes that wait for the next round, because this round's sweep must stay as it is.
    first: Vec<Job>,
    last: Vec<Job>,
    held: Vec<Item>,
}

impl Assumed {
    /// Assumes `jobs`, to be taken last first, and `held` for good.
    pub fn new(worlds: &Worlds, jobs: Vec<Job>, held: &[Item]) -> Self {
        let mut sweep = Sweep::new(worlds);
        held.iter().for_each(|&item| sweep.collect(item));
        let pile = |top| Pile { layers: Vec::new(), top, first: Vec::new(), last: Vec::new(), held: Vec::new() };
        let mut this = Self { piles: sweep.mark_all().into_iter().map(pile).collect(), sweep };
        jobs.into_iter().for_each(|job| this.put_first(job));
        this
    }

    /// What could be reached when this round began.
    pub fn sweep(&self) -> &Sweep {
        &self.sweep
    }

    /// Takes the next job of each of these worlds, and sweeps without them.
    pub fn take_round(&mut self, worlds: &Worlds, from: impl IntoIterator<Item = WorldIdx>) -> Vec<Job> {
        for (world, pile) in worlds.indices().zip(&mut self.piles) {
            pile.settle(world, &mut self.sweep);
        }
        let mut jobs = Vec::new();
        for world in from {
            let pile = &mut self.piles[world.get()];
            if let Some((job, below)) = pile.layers.pop() {
                pile.top = below;
                self.sweep.undo(world, below);
                jobs.push(job);
            }
        }
        if !jobs.is_empty() {
            self.sweep.run(worlds);
        }
        jobs
    }

    /// Assumes a job again, as its world's next.
    pub fn put_first(&mut self, job: Job) {
        self.piles[job.item.owner.get()].first.push(job);
    }

    /// Assumes a job again, after all the others of its world.
    pub fn put_last(&mut self, job: Job) {
        self.piles[job.item.owner.get()].last.push(job);
    }

    /// Assumes an item for good.
    pub fn hold(&mut self, item: Item) {
        self.piles[item.owner.get()].held.push(item);
    }

    /// How many jobs a world has left.
    pub fn remaining(&self, world: WorldIdx) -> usize {
        let pile = &self.piles[world.get()];
        pile.layers.len() + pile.first.len() + pile.last.len()
    }

    pub fn into_jobs(self) -> impl Iterator<Item = Job> {
        self.piles.into_iter().flat_map(|Pile { layers, first, last, .. }| {
            last.into_iter().chain(layers.into_iter().map(|(job, _)| job)).chain(first)
        })
    }
}

impl Pile {
    /// Takes back the last round's sweep, and works in the changes that were waiting.
    fn settle(&mut self, world: WorldIdx, sweep: &mut Sweep) {
        if !self.last.is_empty() || !self.held.is_empty() {
            self.top = self.layers.first().map_or(self.top, |&(_, bottom)| bottom);
            self.last.extend(self.layers.drain(..).map(|(job, _)| job));
        }
        sweep.undo(world, self.top);
        self.held.drain(..).for_each(|item| sweep.collect(item));
        for job in self.last.drain(..).chain(self.first.drain(..)) {
            self.layers.push((job, sweep.mark(world)));
            sweep.collect(job.item);
        }
        self.top = sweep.mark(world);
    }
}
