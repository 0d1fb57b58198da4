//! The meta file: fixed values, triggers and constraints.

use std::sync::Arc;

use tombolo_options::yaml::Node;
use tombolo_options::{GameSchema, Options, Problem, Problems, closest};

use super::constraints::Constraint;
use super::values::spelling;

const TRIGGERS: &str = "triggers";
const CONSTRAINTS: &str = "fuzz_constraints";

/// What the meta file says about one game.
#[derive(Default)]
pub(super) struct Meta {
    /// A later value replaces an earlier one.
    pub fixed: Vec<(String, Node)>,
    pub constraints: Vec<Constraint>,
    pub root_triggers: Vec<Node>,
    pub game_triggers: Vec<Node>,
}

impl Meta {
    pub fn read(root: &Node, schema: &Arc<GameSchema>, found: &mut Problems) -> Self {
        let own = root.get(&schema.name).cloned().unwrap_or_default();
        let list = |parent: &Node, key, found: &mut Problems| {
            parent.get(key).and_then(|list| found.keep(list.to_list())).unwrap_or_default().to_vec()
        };
        let mut meta = Self::default();
        for (key, value) in found.keep(own.to_map()).unwrap_or_default().iter().chain(for_all_games(root)) {
            let name = key.as_name().unwrap_or_default();
            if schema.option(&name).is_some() && !value.is_null() {
                meta.fixed.push((name.into_owned(), value.clone()));
            }
        }
        for (key, _) in own.as_map().unwrap_or_default() {
            if !matches!(key.as_str(), Some(TRIGGERS | CONSTRAINTS)) {
                option_name(key, schema, found);
            }
        }
        // A game that reads its own options may take more than their kinds tell.
        if schema.reader.is_none() {
            let values = meta.fixed.iter().map(|(name, value)| (name.as_str(), value.clone()));
            found.extend(Options::with_values(schema, values).err().into_iter().flatten());
        }
        for entry in list(&own, CONSTRAINTS, found) {
            let constraint = Constraint::read(&entry, schema, found);
            meta.constraints.extend(found.keep(constraint).flatten());
        }
        let triggers = |parent: Vec<Node>, found: &mut Problems| {
            let read = |entry: &Node| found.keep(trigger(entry, schema)).flatten();
            parent.iter().filter_map(read).collect()
        };

        meta.root_triggers = triggers(list(root, TRIGGERS, found), found);
        meta.game_triggers = triggers(list(&own, TRIGGERS, found), found);
        meta
    }
}

/// Warns of what applies to none of the games and looks meant for one.
pub(super) fn check_sections<'a>(
    root: &Node,
    games: impl Iterator<Item = &'a GameSchema> + Clone,
    found: &mut Problems,
) -> Result<(), Problem> {
    for (key, section) in root.to_map()? {
        let Some(name) = key.as_name() else {
            let is_known = |key: &Node| games.clone().any(|game| key.as_str().and_then(|it| game.option(it)).is_some());
            let unknown = section.to_map()?.iter().filter(|(key, _)| !is_known(key));
            found.extend(unknown.map(|(key, _)| key.warning(format!("none of the games has an option `{key}`"))));
            continue;
        };
        let known = || games.clone().map(|game| game.name.as_str()).chain([TRIGGERS]);
        if name == CONSTRAINTS || games.clone().any(|game| game.option(&name).is_some()) {
            found.push(key.warning("this has no effect here").with_help("move it under a game's name, and indent it"));
        } else if let Some(meant) = closest(&name, known()).filter(|_| known().all(|known| known != name)) {
            found.push(key.warning("this section is not used").with_help(format!("did you mean `{meant}`?")));
        }
    }
    Ok(())
}

/// An unknown option is only a warning, so that one meta file serves several releases of a game.
pub(super) fn option_name(key: &Node, schema: &GameSchema, found: &mut Problems) -> Option<String> {
    let name = found.keep(key.to_text())?;
    if schema.option(&name).is_none() {
        let warning = key.warning(format!("{} has no option `{name}`, so this is not used", schema.name));
        found.push(warning.suggest(&name, schema.options().map(|option| &option.name)));
        return None;
    }
    Some(name)
}

fn for_all_games(root: &Node) -> &[(Node, Node)] {
    let section = root.as_map().unwrap_or_default().iter().find(|(key, _)| key.is_null());
    section.and_then(|(_, section)| section.as_map()).unwrap_or_default()
}

/// The trigger as this game's player file needs it, or nothing if it is about another game.
fn trigger(written: &Node, schema: &GameSchema) -> Result<Option<Node>, Problem> {
    let is_for_game = |category: &Node| category.as_name().is_none_or(|name| name == schema.name);
    let option = written.require("option_name")?.as_str().and_then(|name| schema.option(name));
    let (result, options) = (written.require("option_result")?, written.require("options")?.to_map()?);
    let options: Vec<_> = options.iter().filter(|(category, _)| is_for_game(category)).cloned().collect();
    if options.is_empty() || !written.get("option_category").is_none_or(is_for_game) {
        return Ok(None);
    }
    let mut entries = vec![("option_result", option.map_or_else(|| result.clone(), |option| spelling(option, result)))];
    entries.extend(option.map(|_| ("option_category", schema.name.as_str().into())));
    entries.push(("options", Node::map(options)));
    let is_replaced = |key: &Node| entries.iter().any(|&(name, _)| key.as_str() == Some(name));
    let kept: Vec<_> = written.to_map()?.iter().filter(|(key, _)| !is_replaced(key)).cloned().collect();
    Ok(Some(Node::map(kept.into_iter().chain(entries.into_iter().map(|(key, value)| (key.into(), value))))))
}
