//! The part that Python slots take in the pipeline. Without any, each of these steps does nothing.

use rand::RngExt;
use tombolo_apworld::{Filler, Order, Plan, PythonError, Session};
use tombolo_games::Context;
use tombolo_logic::{Item, Spot, WorldIdx, Worlds};

use crate::settings::Stream;
use crate::slot::Slot;
use crate::{GenerateError, PanicMethod, Settings, build};

pub(crate) struct Python(pub Option<Session>);

impl Python {
    /// Builds the Python slots' worlds, which are empty until now, and adds their item links.
    pub fn build(
        worlds: &mut Worlds,
        slots: &mut Vec<Slot>,
        settings: &Settings,
        attempt: u32,
        filler: Filler,
    ) -> Result<Self, GenerateError> {
        let plan = Plan {
            seed: settings.seed(),
            seed_name: settings.seed_name(),
            random: settings.random(attempt, Stream::Python).random(),
            race: settings.is_race(),
            plando: settings.rolling.plando,
            writes_files: settings.writes_files,
            filler,
        };
        let mut contexts: Vec<_> = slots.iter_mut().map(|slot| &mut slot.context).collect();
        let Some((mut session, links)) = Session::begin(&plan, worlds, &mut contexts)? else { return Ok(Self(None)) };
        for link in links {
            let (index, first) = (WorldIdx::new(worlds.len()), &slots[link.members[0].get()].context);
            let random = settings.random(attempt, Stream::Slot(index, 0));
            let context = Context::new(first.game().clone(), index, link.name, first.options.clone(), random);
            let (mut world, slot) = build::empty(context)?;
            world.members = link.members;
            worlds.push(world);
            slots.push(slot);
        }
        // Otherwise their rules are first needed after `pre_fill`, which may change them.
        let has_plando = |slot: &Slot| slot.context.options.is_on("plando_items");
        if slots.iter().any(has_plando) && !slots.iter().all(Slot::is_python) {
            session.pull(worlds)?;
        }
        Ok(Self(Some(session)))
    }

    pub fn pre_fill(&mut self, worlds: &mut Worlds) -> Result<Option<Order>, PythonError> {
        self.0.as_mut().map_or(Ok(None), |session| session.pre_fill(worlds))
    }

    /// A filler item of any slot. The fill cannot hear of a failure, so that is left in `failure`.
    pub fn make_filler(&self, slot: &mut Slot, failure: &mut Result<(), PythonError>) -> Item {
        let session = self.0.as_ref().filter(|_| slot.is_python());
        let made =
            session.and_then(|session| session.filler(slot.context.index).map_err(|error| *failure = Err(error)).ok());
        made.unwrap_or_else(|| slot.context.make_filler())
    }

    pub fn post_fill(&mut self, worlds: &mut Worlds) -> Result<(), PythonError> {
        self.0.as_mut().map_or(Ok(()), |session| session.post_fill(worlds))
    }

    pub fn finalize(&mut self, worlds: &mut Worlds) -> Result<(), PythonError> {
        self.0.as_mut().map_or(Ok(()), |session| session.finalize(worlds))
    }

    pub fn check(&self, worlds: &Worlds, spheres: &[Vec<Spot>]) -> Result<(), PythonError> {
        self.0.as_ref().map_or(Ok(()), |session| session.check(worlds, spheres))
    }

    /// Fails if what was worked out from the Python worlds' rules is void.
    pub fn vouch(&self) -> Result<(), PythonError> {
        self.0.as_ref().map_or(Ok(()), Session::vouch)
    }

    pub fn fill_by_archipelago(&mut self, worlds: &mut Worlds, settings: &Settings) -> Result<(), PythonError> {
        let panic_method = match settings.panic_method {
            PanicMethod::Swap => "swap",
            PanicMethod::Raise => "raise",
            PanicMethod::StartInventory => "start_inventory",
        };
        self.0.as_mut().map_or(Ok(()), |session| session.fill(worlds, panic_method, settings.balancing))
    }

    pub fn take_warnings(&self) -> Vec<String> {
        self.0.as_ref().map_or_else(Vec::new, Session::take_warnings)
    }
}
