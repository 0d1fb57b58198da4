//! What the stage files do not say: where the game starts and ends, where items lie, and what they open.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Stages;
use crate::error::{Error, Result, each};
use crate::{files, text};

/// A game's logic, with its rooms as regions.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Logic {
    start: String,
    goal: Goal,
    #[serde(default)]
    items: Vec<Item>,
    #[serde(default)]
    walks: Vec<Walk>,
    #[serde(default)]
    exits: Vec<ExitRule>,
    #[serde(skip)]
    pub(super) path: Option<PathBuf>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Goal {
    at: String,
    #[serde(default)]
    needs: Vec<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Item {
    name: String,
    at: String,
    #[serde(default)]
    needs: Vec<String>,
}

/// A way from one room to another without a loading zone.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Walk {
    from: String,
    to: String,
    #[serde(default)]
    needs: Vec<String>,
    #[serde(default)]
    one_way: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct ExitRule {
    name: String,
    /// The room of its trigger, where its file is that of a whole stage.
    at: Option<String>,
    #[serde(default)]
    needs: Vec<String>,
    /// It stays as it is, and is not counted on.
    #[serde(default)]
    unused: bool,
}

/// The logic and the stage files in one, with every name checked. Rooms are indices of `rooms`.
pub(super) struct Map<'a> {
    /// The start comes first.
    pub rooms: Vec<&'a str>,
    pub goal: Place<'a>,
    pub items: Vec<(&'a str, Place<'a>)>,
    pub ways: Vec<Way<'a>>,
}

/// Something in a room, behind all of some items.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub room: usize,
    pub needs: &'a [String],
}

#[derive(Clone, Copy)]
pub(super) struct Way<'a> {
    pub from: Place<'a>,
    pub to: usize,
    /// Its loading zone, if it is shuffled.
    pub zone: Option<usize>,
}

impl Logic {
    /// Reads the JSON that `docs/loading-zones.md` describes.
    pub fn parse(json: &[u8]) -> Result<Self> {
        text::from_json(&text::decode(json)?)
    }

    /// [`parse`](Self::parse)s the file at `path`.
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self { path: Some(path.into()), ..files::parse(path, Self::parse)? })
    }

    pub(super) fn map<'a>(&'a self, stages: &'a Stages) -> Result<Map<'a>> {
        self.resolve(stages).map_err(|error| match &self.path {
            Some(path) => error.inside(path.display()),
            None => error,
        })
    }

    fn resolve<'a>(&'a self, stages: &'a Stages) -> Result<Map<'a>> {
        let mut rooms: Vec<_> = stages.rooms.iter().map(String::as_str).collect();
        rooms.sort_by_key(|&room| room != self.start);
        let find = |name: &str| rooms.iter().position(|&room| room == name);
        let room = |key: &str, name: &str| {
            find(name)
                .ok_or_else(|| Error::mistake(key, format!("no file holds {name:?}; a room is called STAGE:ROOM")))
        };
        let place = |key: &str, name: &str, needs: &'a [String]| match needs
            .iter()
            .find(|&need| self.items.iter().all(|item| item.name != *need))
        {
            Some(need) => Err(Error::mistake("needs", format!("{need:?} is not among the `items`"))),
            None => Ok(Place { room: room(key, name)?, needs }),
        };
        room("start", &self.start)?;
        let goal = place("at", &self.goal.at, &self.goal.needs).map_err(|error| error.under("goal"))?;
        let items = each("items", &self.items, |item| Ok((&*item.name, place("at", &item.at, &item.needs)?)))?;

        let mut ways = Vec::new();
        each("walks", &self.walks, |walk| {
            let (from, to) = (place("from", &walk.from, &walk.needs)?, place("to", &walk.to, &walk.needs)?);
            ways.push(Way { from, to: to.room, zone: None });
            ways.extend((!walk.one_way).then_some(Way { from: to, to: from.room, zone: None }));
            Ok(())
        })?;
        let names: Vec<_> = stages.zones.iter().map(|zone| zone.name()).collect();
        let mut starts: Vec<_> =
            stages.zones.iter().map(|zone| Some(Place { room: find(&zone.origin)?, needs: &[] })).collect();
        let mut seen = BTreeSet::new();
        each("exits", &self.exits, |rule| {
            let named: Vec<_> = (0..names.len()).filter(|&zone| names[zone] == rule.name).collect();
            let [zone] = named[..] else {
                let problem =
                    format!("{} loading zones are called {:?}; a name is STAGE:ROOM#N", named.len(), rule.name);
                return Err(Error::mistake("name", problem));
            };
            if !seen.insert(zone) {
                return Err(Error::mistake("name", format!("{:?} stands twice", rule.name)));
            }
            let at = rule.at.as_ref().unwrap_or(&stages.zones[zone].origin);
            starts[zone] = (!rule.unused).then(|| place("at", at, &rule.needs)).transpose()?;
            Ok(())
        })?;
        for (zone, from) in starts.into_iter().enumerate() {
            if let Some((from, to)) = from.zip(find(&stages.zones[zone].target())) {
                ways.push(Way { from, to, zone: (!stages.is_kept[zone]).then_some(zone) });
            }
        }
        Ok(Map { rooms, goal, items, ways })
    }
}
