//! The meta file: options that the host rolls once and sets for everyone.

use std::collections::HashSet;

use super::{Fate, Run};
use crate::common::CROSS_GAME;
use crate::dice::Weights;
use crate::read::is_truthy;
use crate::yaml::Node;
use crate::{Problem, Problems};

#[derive(Default)]
pub(super) struct Meta {
    entries: Vec<Entry>,
    /// Every game, if an entry is for all of them.
    games: HashSet<String>,
}

#[derive(Clone)]
pub(super) struct Entry {
    /// Nothing for every game.
    game: Option<String>,
    key: Node,
    value: Node,
    is_weighted: bool,
}

impl Meta {
    pub fn read(root: Option<&Node>, run: &mut Run) -> Self {
        let mut meta = Self::default();
        let Some(root) = root else { return meta };
        if root.get("meta_description").is_none() {
            run.problems.push(root.error("a meta file needs a `meta_description`").with_help(
                "this file overrides every player's options; add the line if that is meant, or else rename the file",
            ));
            return meta;
        }
        for (category, section) in root.as_map().unwrap_or_default() {
            if category.as_str() != Some("meta_description") {
                let result = meta.read_section(category, section, run);
                run.problems.keep(result);
            }
        }
        if meta.entries.iter().any(|entry| entry.game.is_none()) {
            meta.games = run.games.names().into_iter().collect();
        }
        meta
    }

    fn read_section(&mut self, category: &Node, section: &Node, run: &mut Run) -> Result<(), Problem> {
        let entries = section.to_map()?;
        let schema = (is_truthy(category) && !entries.is_empty()).then(|| run.schema(category)).transpose()?;
        for (key, value) in entries {
            let name = key.to_text()?;
            let is_weighted = match &schema {
                None if CROSS_GAME.contains(&name.as_str()) => true,
                None => {
                    let warning = key.warning(format!("{} cannot be set for all games at once", key.describe()));
                    run.problems.push(warning.with_help("put it under the name of each game"));
                    continue;
                }
                Some(schema) if let Some(option) = schema.option(&name) => option.kind.is_weighted(),
                Some(_) if name == "triggers" => value.to_list().map(|_| false)?,
                Some(schema) => {
                    let problem = key.error(format!("{} has no option {}", schema.name, key.describe()));
                    run.problems.push(problem.suggest(&name, schema.options().map(|option| &option.name)));
                    continue;
                }
            };
            let game = schema.as_ref().map(|schema| schema.name.clone());
            self.entries.push(Entry { game, key: key.clone(), value: value.clone(), is_weighted });
        }
        Ok(())
    }

    /// Rolls the entries, or only those that concern one document. Null leaves an option to the players.
    pub fn roll(&self, only_for: Option<&Node>, fate: &mut dyn Fate, found: &mut Problems) -> Vec<Entry> {
        let matters =
            |entry: &&Entry| only_for.zip(entry.game.as_ref()).is_none_or(|(root, game)| root.get(game).is_some());
        let roll = |entry: &Entry| {
            let mut value = &entry.value;
            if entry.is_weighted {
                let weights = Weights::of(value).map_err(|problem| problem.about(&entry.key.to_string()));
                value = fate.pick(value, &found.keep(weights)?)?;
            }
            (!value.is_null()).then(|| Entry { value: value.clone(), ..entry.clone() })
        };
        self.entries.iter().filter(matters).filter_map(roll).collect()
    }

    pub fn apply(&self, rolled: &[Entry], root: &mut Node) {
        for Entry { game, key, value, .. } in rolled {
            let games: Vec<String> = match game {
                Some(game) => vec![game.clone()],
                None => {
                    let keys = root.as_map().unwrap_or_default().iter().filter_map(|(key, _)| key.as_name());
                    keys.filter(|key| self.games.contains(&**key)).map(Into::into).collect()
                }
            };
            for game in games {
                let Some(section) = root.get_mut(&game) else { continue };
                let own = section.get("triggers").and_then(Node::as_list).filter(|_| key.as_str() == Some("triggers"));
                let value = match own.zip(value.as_list()) {
                    Some((own, added)) => Node::list(own.iter().chain(added).cloned()),
                    None => value.clone(),
                };
                section.set(key, value);
            }
        }
    }
}
