//! The assumed fill: places items so that each can be reached without itself.
//!
//! It works in rounds. Each takes one item from every world, sweeps once with all the others assumed, and gives each
//! item the first open spot of a shuffled list. Its invariant: with the unplaced items assumed, every goal and every
//! promised location can be reached.

mod assumed;
mod early;
mod priority;
mod requests;
mod room;
mod scope;
mod swap;

use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;
use tombolo_logic::{Accessibility, Item, ItemIdx, Spot, Sweep, Weight, WorldIdx, Worlds};

use self::assumed::Assumed;
pub use self::requests::{Request, place_among};
use self::room::Room;
use self::scope::{Scope, ScopeIdx};
use crate::scatter::stays_home;
use crate::{Fill, PanicMethod, Warning};

/// An item to place, and where it may go.
#[derive(Clone, Copy, Debug)]
struct Job {
    item: Item,
    scope: ScopeIdx,
    /// The chain of swaps that it was last part of, and how long that was by then.
    chain: Option<u32>,
    depth: u16,
}

impl Job {
    fn new(item: Item, scope: ScopeIdx) -> Self {
        Self { item, scope, chain: None, depth: 0 }
    }
}

/// What a placer did not place.
#[derive(Default)]
struct Leftovers {
    /// Items that nothing needs.
    spare: Vec<Job>,
    /// Items that are needed and have nowhere to go. They are still assumed.
    stuck: Vec<Job>,
}

/// What remains after the progression fill.
pub(crate) struct Outcome {
    pub spare: Vec<Item>,
    pub stuck: Vec<Item>,
    pub warnings: Vec<Warning>,
}

pub(crate) struct Placer<'a, R> {
    worlds: &'a mut Worlds,
    random: &'a mut R,
    settings: Fill,
    /// First the whole multiworld, then each world, then those added later.
    scopes: Vec<Scope>,
    room: Room,
    round: u32,
    chains: u32,
    /// What this placer has placed and may move again.
    occupants: FxHashMap<Spot, Job>,
    /// Where early items lie. They move only as a last resort.
    early: FxHashMap<Spot, Job>,
    /// By world and item: how many copies count in logic, placed or not.
    copies: Vec<Vec<u32>>,
    /// See [`Placer::importance`].
    importance: FxHashMap<(WorldIdx, ItemIdx), u32>,
    warnings: Vec<Warning>,
}

impl<'a, R: Rng> Placer<'a, R> {
    /// `unplaced` is every item that will need one of `vacancies`, from this placer or after it.
    pub fn new(
        worlds: &'a mut Worlds,
        unplaced: &[Item],
        mut vacancies: Vec<Spot>,
        random: &'a mut R,
        settings: Fill,
    ) -> Self {
        let room = Room::new(worlds, unplaced, &vacancies);
        vacancies.retain(|&spot| worlds[spot].weight != Weight::Excluded);
        let mut copies: Vec<_> = worlds.iter().map(|world| vec![0; world.locality.len()]).collect();
        let known = worlds
            .iter()
            .flat_map(|world| world.sites.iter().filter_map(|site| site.item.as_ref()).chain(&world.start));
        for item in known.chain(unplaced).filter(|item| item.is_progression()) {
            copies[item.owner.get()][item.kind.get()] += 1;
        }
        let mut by_world = vec![Vec::new(); worlds.len()];
        vacancies.iter().for_each(|&spot| by_world[spot.world.get()].push(spot));
        Self {
            scopes: [vacancies].into_iter().chain(by_world).map(Scope::new).collect(),
            worlds,
            random,
            settings,
            room,
            round: 0,
            chains: 0,
            occupants: FxHashMap::default(),
            early: FxHashMap::default(),
            copies,
            importance: FxHashMap::default(),
            warnings: Vec::new(),
        }
    }

    /// Places these items anywhere, then locks what must not be balanced away.
    pub fn place_progression(mut self, items: Vec<Item>) -> Outcome {
        let jobs = items.into_iter().map(|item| self.job(item)).collect();
        let tolerated = if self.settings.panic_method == PanicMethod::StartInventory { usize::MAX } else { 0 };
        let Leftovers { spare, stuck } = self.place(jobs, &[], tolerated);
        self.early.keys().for_each(|&spot| self.worlds[spot].locked = true);
        for &spot in self.occupants.keys() {
            let site = &mut self.worlds[spot];
            site.locked = site.weight == Weight::Priority;
        }
        let items = |jobs: Vec<Job>| jobs.into_iter().map(|job| job.item).collect();
        Outcome { spare: items(spare), stuck: items(stuck), warnings: self.warnings }
    }

    /// A job that may go wherever its item may.
    fn job(&self, item: Item) -> Job {
        Job::new(item, if stays_home(self.worlds, item) { ScopeIdx::of(item.owner) } else { ScopeIdx::EVERYWHERE })
    }

    fn add_scope(&mut self, spots: Vec<Spot>) -> ScopeIdx {
        self.scopes.push(Scope::new(spots));
        ScopeIdx(self.scopes.len() - 1)
    }

    /// Places `jobs`, last first, with `held` assumed throughout. Gives up once more than `tolerated` are stuck.
    fn place(&mut self, jobs: Vec<Job>, held: &[Item], tolerated: usize) -> Leftovers {
        let mut assumed = Assumed::new(self.worlds, jobs, held);
        let mut leftovers = Leftovers::default();
        // A job that fails in company gets a round to itself: the items that left with it may be what it lacked.
        let mut waiting: Vec<WorldIdx> = Vec::new();
        let mut restarts = vec![0; self.worlds.len()];
        loop {
            let jobs = match waiting.pop() {
                Some(world) => self.next_round(&mut assumed, [world]),
                None => match self.next_round(&mut assumed, self.worlds.indices()) {
                    jobs if jobs.is_empty() => return leftovers,
                    jobs => jobs,
                },
            };
            let (alone, won) = (jobs.len() == 1, !self.settings.cautious && assumed.sweep().is_finished());
            let may_swap = self.settings.panic_method == PanicMethod::Swap;
            for job in jobs {
                let sweep = assumed.sweep();
                if won && self.is_spare(job, sweep) {
                    leftovers.spare.push(job);
                } else if let Some(spot) = self.vacancy(job.scope, job.item, sweep) {
                    self.put(spot, job);
                } else if self.is_spare(job, sweep) {
                    leftovers.spare.push(job);
                } else if let Some(displaced) = may_swap.then(|| self.swap(job, sweep)).flatten() {
                    assumed.put_last(displaced);
                } else if !alone {
                    waiting.push(job.item.owner);
                    assumed.put_first(job);
                } else if let Some(displaced) = self.displace_early(job, sweep) {
                    match displaced {
                        Some(job) if job.item.is_progression() => assumed.put_last(job),
                        filler => leftovers.spare.extend(filler),
                    }
                } else if may_swap && self.restart(job, &mut assumed, &mut restarts) {
                    waiting.push(job.item.owner);
                } else {
                    assumed.hold(job.item);
                    leftovers.stuck.push(job);
                    if leftovers.stuck.len() > tolerated {
                        leftovers.stuck.extend(assumed.into_jobs());
                        return leftovers;
                    }
                }
            }
        }
    }

    fn next_round(&mut self, assumed: &mut Assumed, from: impl IntoIterator<Item = WorldIdx>) -> Vec<Job> {
        self.round += 1;
        let mut jobs = assumed.take_round(self.worlds, from);
        // The first job gets the spots that were closed last round, which lie deepest. No slot may always be first.
        jobs.shuffle(self.random);
        jobs
    }

    /// Whether a minimal slot can finish, and send all the progression that it holds for others, without this item.
    fn is_spare(&self, job: Job, sweep: &Sweep) -> bool {
        let owner = job.item.owner;
        let is_owed = |spot: Spot| self.worlds[spot].progression().is_some_and(|item| item.owner != owner);
        job.item.is_progression()
            && self.worlds[owner].accessibility == Accessibility::Minimal
            && sweep.state(owner).is_finished()
            && self.worlds.spots_of(owner).all(|spot| sweep.reaches(spot) || !is_owed(spot))
    }

    /// Takes the first empty spot of a scope where `item` may lie and, if it is progression, can be reached.
    fn vacancy(&mut self, scope: ScopeIdx, item: Item, sweep: &Sweep) -> Option<Spot> {
        let (worlds, room) = (&*self.worlds, &self.room);
        let fits = |spot| worlds.admits(spot, item) && room.allows(worlds, spot, item, None);
        let scope = &mut self.scopes[scope.0];
        if item.is_progression() {
            scope.take_open(self.round, worlds, sweep, fits)
        } else {
            scope.take_any(worlds, fits)
        }
    }

    fn put(&mut self, spot: Spot, job: Job) {
        self.room.take(self.worlds, spot, job.item);
        self.worlds[spot].item = Some(job.item);
        self.occupants.insert(spot, job);
    }

    /// Empties a spot that this placer has filled. The caller fills it again, or reopens the scopes.
    fn vacate(&mut self, spot: Spot) -> Option<Job> {
        let job = self.occupants.remove(&spot).or_else(|| self.early.remove(&spot))?;
        self.worlds[spot].item = None;
        self.room.release(self.worlds, spot, job.item);
        Some(job)
    }
}
