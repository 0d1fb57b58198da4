//! One attempt at a multiworld that has Python slots.
//!
//! Archipelago holds a multiworld of all the slots, with stand-ins for those that are not Python, and the generator holds
//! its [`Worlds`]. Each step here first tells Python what the generator has placed, and afterwards takes in whatever the
//! worlds have changed.

mod contents;
mod output;
mod stand_ins;
mod sync;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use tombolo_games::Context;
use tombolo_logic::{Item, Spot, WorldIdx, Worlds};
use tombolo_options::Plando;

use self::contents::{Named, Place, place, player, spot, world_of};
pub use self::output::{Hints, Route, SlotSpoiler, SpoilerSections};
use self::stand_ins::StandIns;
use self::sync::Known;
use crate::PythonError;
use crate::game::PythonGame;
use crate::process::{Interpreter, Process};
use crate::rules::{Ask, Lowering};
use crate::values::encode_chosen;

/// What Python is told of a generation beside its slots.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The seed that the spoiler shows.
    pub seed: u128,
    /// The multiworld's public name.
    pub seed_name: String,
    /// The seed of this attempt's random choices.
    pub random: u128,
    /// Whether this is a race.
    pub race: bool,
    /// The kinds of plando that are allowed.
    pub plando: Plando,
    /// Whether the players' files will be written, for which a world may need its ROM.
    pub writes_files: bool,
    /// Who places the items.
    pub filler: Filler,
}

/// Who does the main fill, the balancing and the playthrough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filler {
    /// The generator, on compiled rules.
    Tombolo,
    /// Archipelago. The generator's Python worlds then have their items and locations, and no rules.
    Archipelago,
}

/// An item link between Python slots.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// Its name.
    pub name: String,
    /// Who takes part. Never empty.
    pub members: Vec<WorldIdx>,
}

/// The order in which worlds want the main fill to go. Early items are already placed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Order {
    /// Every item that waits; the last goes first.
    pub pool: Vec<Item>,
    /// Every empty location; the first is tried first.
    pub vacancies: Vec<Spot>,
}

/// How a world's compiled rules compare with its Python ones.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// How many rules it has.
    pub rules: usize,
    /// How many of them are compiled. For the others, Python is asked.
    pub compiled: usize,
    /// Where the two gave different answers.
    pub disagreements: Vec<String>,
}

/// The Python side of one multiworld. Its process ends when this is dropped.
pub struct Session {
    interpreter: Arc<Interpreter>,
    line: Arc<Line>,
    lowering: Lowering,
    filler: Filler,
    /// By world.
    known: Vec<Known>,
    /// The players whose rules are traced again after the fill: those look at placements, or may have relaxed.
    stale: BTreeSet<usize>,
}

/// The process, which compiled rules ask too. It is gone once it has been handed on.
struct Line(Mutex<Option<Process>>);

impl Session {
    /// Builds the Python worlds up to their plando, unless there are none.
    ///
    /// `slots` has one entry for each of `worlds`, in which a Python slot's world is still empty. Each link that is
    /// returned needs such a world too, before anything else is asked.
    pub fn begin(
        plan: &Plan,
        worlds: &Worlds,
        slots: &mut [&mut Context],
    ) -> Result<Option<(Self, Vec<Link>)>, PythonError> {
        let (mut stand_ins, mut sources, mut interpreter) = (StandIns::default(), BTreeMap::new(), None);
        let (mut entries, mut known) = (Vec::new(), Vec::new());
        if !slots.iter().any(|slot| crate::is_python(&**slot.game())) {
            return Ok(None);
        }
        for (world, slot) in worlds.iter().zip(slots) {
            let game = slot.game().clone();
            let python = PythonGame::of(&*game);
            let mut entry = match python {
                Some(python) => {
                    interpreter = Some(python.home.interpreter.clone());
                    sources.insert(game.info().name().to_owned(), python.home.source.to_string_lossy().into_owned());
                    json!({ "chosen": slot.options.chosen().map(encode_chosen) })
                }
                None => stand_ins.add(worlds, slot),
            };
            (entry["name"], entry["game"]) = (json!(*world.name), json!(game.info().name()));
            entries.push(entry);
            known.push(Known::new(world, python.is_some()));
        }
        let Some(interpreter) = interpreter else { return Ok(None) };
        let line = Arc::new(Line(Mutex::new(Some(interpreter.take()?))));
        let mut session = Self {
            interpreter,
            lowering: Lowering::new(line.clone()),
            line,
            filler: plan.filler,
            known,
            stale: BTreeSet::new(),
        };
        let request = Begin {
            // Worlds write the seed into ROMs, in as much room as Archipelago's twenty digits take.
            seed: (plan.seed % 10u128.pow(20)).to_string(),
            seed_name: &plan.seed_name,
            random: plan.random.to_string(),
            race: plan.race,
            plando: plan.plando.bits(),
            slots: entries,
            sources,
            stand_ins,
        };
        session.ask::<()>("begin", request)?;
        let links: Vec<(String, Vec<usize>)> = session.ask("build", json!({ "writes_files": plan.writes_files }))?;
        let link = |(name, members): (String, Vec<usize>)| {
            let members = members.into_iter().map(|member| world_of(worlds, member)).collect::<Result<_, _>>()?;
            Ok(Link { name, members })
        };
        let links: Vec<_> = links.into_iter().map(link).collect::<Result<_, PythonError>>()?;
        session.known.extend(links.iter().map(|_| Known::link()));
        Ok(Some((session, links)))
    }

    /// Runs `pre_fill` and, unless Archipelago does the fill, the fill hooks. Returns the order that those ask for.
    pub fn pre_fill(&mut self, worlds: &mut Worlds) -> Result<Option<Order>, PythonError> {
        self.push(worlds)?;
        let stand_ins = worlds.iter().zip(&self.known).filter(|(_, known)| !known.is_python);
        let pool: Vec<_> = stand_ins.flat_map(|(world, _)| &world.pool).map(|&item| Named::of(worlds, item)).collect();
        self.ask::<()>("pre_fill", json!({ "stand_in_pool": pool }))?;
        if self.filler == Filler::Archipelago {
            return Ok(None);
        }
        let order: Option<(Vec<Named>, Vec<Place>)> = self.ask("fill_hooks", json!({}))?;
        self.pull(worlds)?;
        self.put_off_goals(worlds)?;
        self.write_off_lost_items(worlds);
        let Some((pool, vacancies)) = order else { return Ok(None) };
        worlds.indices().for_each(|world| worlds[world].early.clear());
        Ok(Some(Order {
            pool: pool.iter().map(|item| item.resolve(worlds)).collect::<Result<_, _>>()?,
            vacancies: vacancies.into_iter().map(|place| spot(worlds, place)).collect::<Result<_, _>>()?,
        }))
    }

    /// One of a Python world's filler items.
    pub fn filler(&self, world: WorldIdx) -> Result<Item, PythonError> {
        let item: Named = self.ask("filler", json!({ "player": player(world) }))?;
        self.known.get(world.get()).ok_or_else(|| PythonError::Garbled("no such world".into()))?.item(world, &item)
    }

    /// Runs `post_fill`, which comes before balancing.
    pub fn post_fill(&mut self, worlds: &mut Worlds) -> Result<(), PythonError> {
        self.vouch()?;
        self.push(worlds)?;
        if self.ask("post_fill", json!({}))? { self.pull(worlds) } else { Ok(()) }
    }

    /// Runs `finalize_multiworld` and `pre_output`. Rules that look at placements are then compiled for the final ones.
    pub fn finalize(&mut self, worlds: &mut Worlds) -> Result<(), PythonError> {
        self.vouch()?;
        self.push(worlds)?;
        if self.ask("finalize", json!({ "stale": self.stale }))? { self.pull(worlds) } else { Ok(()) }
    }

    /// Has Archipelago do all from the main fill to `pre_output`, and check the result.
    pub fn fill(&mut self, worlds: &mut Worlds, panic_method: &str, balancing: bool) -> Result<(), PythonError> {
        self.ask_at_length::<()>("fill", json!({ "panic_method": panic_method, "balancing": balancing }))?;
        self.pull(worlds)
    }

    /// Has Archipelago check the finished placement by the worlds' own rules. `spheres` suggests an order to try.
    pub fn check(&self, worlds: &Worlds, spheres: &[Vec<Spot>]) -> Result<(), PythonError> {
        let progression = |sphere: &Vec<Spot>| -> Vec<Place> {
            sphere.iter().filter(|&&spot| worlds[spot].progression().is_some()).map(|&spot| place(spot)).collect()
        };
        let spheres: Vec<_> = spheres.iter().map(progression).collect();
        match self.ask::<Option<String>>("check", json!({ "spheres": spheres }))? {
            Some(objection) => Err(PythonError::Undrivable(format!("by Archipelago's own check, {objection}"))),
            None => Ok(()),
        }
    }

    /// Fails if a rule that is not compiled could not be asked, so that what was worked out from it is void.
    pub fn vouch(&self) -> Result<(), PythonError> {
        let Some(fault) = self.lowering.fault() else { return Ok(()) };
        // A process that is lost explains the fault better than the fault does.
        self.line.with(|process| process.soundness())?;
        Err(PythonError::Undrivable(fault.to_string()))
    }

    /// Tries a Python world's compiled rules against its own on random inventories.
    pub fn compare_rules(&self, world: WorldIdx, trials: u32) -> Result<Comparison, PythonError> {
        self.ask("compare_rules", json!({ "player": player(world), "trials": trials }))
    }

    /// What the worlds have logged since the last call.
    pub fn take_warnings(&self) -> Vec<String> {
        self.line.with(|process| Ok(std::mem::take(&mut process.warnings))).unwrap_or_default()
    }

    fn ask<T: DeserializeOwned>(&self, request: &str, arguments: impl Serialize) -> Result<T, PythonError> {
        let began = std::time::Instant::now();
        let answer = self.line.with(|process| process.ask(request, arguments));
        tracing::debug!("Python's {request}: {:.2?}", began.elapsed());
        answer
    }

    /// For Archipelago's own algorithms, which may take hours without being hung.
    fn ask_at_length<T: DeserializeOwned>(&self, request: &str, arguments: Json) -> Result<T, PythonError> {
        self.line.with(|process| {
            let patience = process.patience.take();
            let answer = process.ask(request, arguments);
            process.patience = patience;
            answer
        })
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let process = self.line.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(mut process) = process.filter(|_| self.interpreter.launch.reuses_processes)
            && process.ask::<()>("end", json!({})).is_ok()
        {
            self.interpreter.give_back(process);
        }
    }
}

#[derive(Serialize)]
struct Begin<'a> {
    seed: String,
    seed_name: &'a str,
    random: String,
    race: bool,
    plando: u8,
    slots: Vec<Json>,
    sources: BTreeMap<String, String>,
    #[serde(flatten)]
    stand_ins: StandIns,
}

impl Line {
    fn with<T>(&self, work: impl FnOnce(&mut Process) -> Result<T, PythonError>) -> Result<T, PythonError> {
        let mut process = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        work(process.as_mut().ok_or_else(|| PythonError::Garbled("its generation is over".into()))?)
    }
}

impl Ask for Line {
    fn ask(&self, question: Json) -> Result<Json, String> {
        self.with(|process| process.ask("rules", json!({ "question": question }))).map_err(|error| error.to_string())
    }
}
