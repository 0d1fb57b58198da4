//! A game that goes wrong as its hidden option `flaw` says, when there is fog and the depth is over 50.

use std::hint::black_box;
use std::io::Write;
use std::sync::atomic::{AtomicU32, Ordering};

use rand::RngExt;
use tombolo_games::{Context, Draft, Finished, Game, GameError, GameInfo};
use tombolo_logic::{Classification, Graph, ItemIdx, Rule};
use tombolo_options::{GameSchema, Keys, OptionDef, Visibility};
use tombolo_protocol::{GamePackage, ItemId, LocationId, Map};

const FLAWS: &str = "none refuses errs panics aborts overflows hangs locked surplus unsteady stale unlucky company";

static WORLDS_BUILT: AtomicU32 = AtomicU32::new(0);

pub struct Reef(GameInfo);

impl Reef {
    pub fn new() -> Self {
        let schema = GameSchema::new("Reef").with_options([
            OptionDef::choice("flaw", FLAWS.split(' ')).visibility(Visibility::empty()),
            OptionDef::toggle("fog"),
            OptionDef::range("depth", 0, 100).named("bottomless", 999),
            OptionDef::range("crew", 1, 9),
            OptionDef::choice("tide", ["low", "high", "spring"]).alias("king", "spring"),
            OptionDef::set("boats", Keys::listed(["Skiff", "Ketch", "Yawl", "Punt"])),
            OptionDef::counter("cargo", Keys::listed(["Salt", "Tar"]), Some(1), Some(5)),
            OptionDef::free_text("motto"),
        ]);
        let package = GamePackage {
            item_name_to_id: [("Pearl".into(), ItemId(1)), ("Sand".into(), ItemId(2))].into_iter().collect(),
            location_name_to_id: (1..=6).map(|id| (format!("Pool {id}"), LocationId(id))).collect(),
            ..GamePackage::default()
        };
        Self(GameInfo::new(schema, package))
    }
}

fn flaw(slot: &Context) -> &str {
    let is_exposed = slot.options.is_on("fog") && slot.options.number("depth") > Some(50);
    slot.options.text("flaw").filter(|_| is_exposed).unwrap_or("none")
}

fn descend(depth: u64) -> u64 {
    if black_box(true) { black_box(descend(depth + 1)) + 1 } else { depth }
}

impl Game for Reef {
    fn info(&self) -> &GameInfo {
        &self.0
    }

    fn classify(&self, _: &mut Context, item: ItemIdx) -> Classification {
        if Some(item) == self.0.items.find("Pearl") { Classification::PROGRESSION } else { Classification::FILLER }
    }

    fn filler(&self, _: &mut Context) -> ItemIdx {
        self.0.items.find("Sand").unwrap()
    }

    fn generate_early(&self, world: &mut Draft) -> Result<(), GameError> {
        print!("sounding the reef");
        let (depth, earlier) = (world.options.number("depth").unwrap(), WORLDS_BUILT.fetch_add(1, Ordering::Relaxed));
        let error = || Err(GameError::Other(format!("aground at {depth} fathoms")));
        let is_unlucky = world.random.random_ratio(1, 3);
        match flaw(world) {
            "refuses" => Err(GameError::Options(format!("aground at {depth} fathoms"))),
            "errs" => error(),
            "stale" if earlier > 0 => error(),
            "unlucky" if is_unlucky => error(),
            "company" if world.index.get() > 0 => error(),
            "panics" => panic!("lost at {depth}"),
            "aborts" => std::process::abort(),
            "overflows" => Err(GameError::Other(descend(0).to_string())),
            "hangs" => {
                // The lock is held for as long as this process lives.
                let mut file = std::fs::File::create(format!("hung-{}", std::process::id())).unwrap();
                file.lock().unwrap();
                file.write_all(b"hung").unwrap();
                loop {
                    std::thread::park();
                }
            }
            _ => Ok(()),
        }
    }

    fn create_regions(&self, world: &mut Draft) -> Result<(), GameError> {
        for id in 1..=6 {
            let rule = if id == 6 { Rule::has("Pearl") } else { Rule::Always };
            world.graph.add_location(format!("Pool {id}"), Graph::ORIGIN, Some(LocationId(id)), rule)?;
        }
        Ok(())
    }

    fn create_items(&self, world: &mut Draft) -> Result<(), GameError> {
        let first = if flaw(world) == "locked" { "Sand" } else { "Pearl" };
        let sand = if flaw(world) == "surplus" { 6 } else { 5 };
        for name in std::iter::repeat_n("Sand", sand).chain([first]) {
            let item = world.create_item(name)?;
            world.pool.push(item);
        }
        Ok(())
    }

    fn set_rules(&self, _: &mut Draft) -> Result<(), GameError> {
        Ok(())
    }

    fn fill_slot_data(&self, world: &mut Finished) -> Result<Map, GameError> {
        let count = if flaw(world) == "unsteady" { WORLDS_BUILT.load(Ordering::Relaxed) } else { 0 };
        Ok([("count".to_owned(), count.into())].into_iter().collect())
    }
}
