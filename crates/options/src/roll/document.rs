//! One document, from linked options and triggers to its game.

use std::sync::Arc;

use super::{Fate, Run, choose, requires, triggers};
use crate::common;
use crate::problem::quoted;
use crate::yaml::Node;
use crate::{GameSchema, Problem, closest};

const ROOT_KEYS: [&str; 6] = ["name", "game", "description", "requires", "triggers", "linked_options"];

impl Run<'_> {
    /// Rewrites `root` as its linked options and triggers say, and returns its game with the game's section.
    pub(super) fn resolve(&mut self, root: &mut Node, fate: &mut dyn Fate) -> Option<(Arc<GameSchema>, Node)> {
        let mut watched = Vec::new();
        triggers::apply_linked(root, fate, &mut self.problems);
        if let Some(list) = root.get("triggers").cloned() {
            triggers::apply(&list, root, &mut watched, fate, &mut self.problems);
        }
        if let Some(requirements) = root.get("requires") {
            requires::check(requirements, self);
        }
        self.refuse_misplaced(root);

        let game = self.game(root, fate);
        let (schema, mut section) = self.problems.keep(game)?;
        self.refuse_signs(root);
        self.refuse_signs(&section);
        if let Some(list) = section.get("triggers").cloned() {
            triggers::apply(&list, root, &mut watched, fate, &mut self.problems);
            section = self.problems.keep(game_section(root, &schema, &list))?;
        }
        self.warn_of_unused_keys(root, &section, &schema, &watched);
        Some((schema, section))
    }

    fn game(&mut self, root: &Node, fate: &mut dyn Fate) -> Result<(Arc<GameSchema>, Node), Problem> {
        let Some(game) = choose(root, "game", fate)?.filter(|game| !game.is_null()) else {
            let help = if root.get("meta_description").is_some() {
                "a meta file must be called meta.yaml"
            } else {
                "add a line `game: NAME`, not indented; `tombolo games` lists the names"
            };
            let place = root.entry("game").map(|(key, _)| key).or_else(|| similar_key(root, "game"));
            return Err(place.unwrap_or(root).error("no `game` is given").with_help(help));
        };
        let schema = self.schema(&game)?;
        let section = game_section(root, &schema, &game)?;
        Ok((schema, section))
    }

    fn refuse_misplaced(&mut self, root: &Node) {
        for (key, _) in root.as_map().unwrap_or_default() {
            if let Some(name) = key.as_str().filter(|name| common::SECTION_ONLY.contains(name)) {
                let problem = key.error(format!("`{name}` stands outside the game's section"));
                self.problems.push(problem.with_help("move it under the game's name, and indent it"));
            }
        }
    }

    fn refuse_signs(&mut self, section: &Node) {
        for (key, _) in section.as_map().unwrap_or_default() {
            if let Some(name) = key.as_str().and_then(|key| key.strip_prefix(['+', '-'])) {
                let problem = key.error(format!("{} can only be used in the `options` of a trigger", key.describe()));
                self.problems.push(problem.with_help(format!("write {} here", quoted(name))));
            }
        }
    }

    /// `watched` are the keys that triggers look at, which may be made up.
    fn warn_of_unused_keys(&mut self, root: &Node, section: &Node, schema: &GameSchema, watched: &[String]) {
        let is_watched = |name: &str| name.starts_with(['+', '-']) || watched.iter().any(|key| key == name);
        for (key, _) in section.as_map().unwrap_or_default() {
            let name = key.as_name().unwrap_or_default();
            let is_used = schema.option(&name).is_some() || name == "triggers" || is_watched(&name);
            if !is_used && self.warned.insert(key.span().id()) {
                let warning = key.warning(format!("{} has no option {}, so it is ignored", schema.name, quoted(&name)));
                let options = schema.options().map(|option| option.name.as_str()).chain(["triggers"]);
                self.problems.push(warning.with_help(match closest(&name, options) {
                    _ if ROOT_KEYS.contains(&&*name) => "it belongs outside the game's section, not indented".into(),
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => "remove it; `tombolo template` shows the options that the game has".into(),
                }));
            }
        }
        for (key, value) in root.as_map().unwrap_or_default() {
            let name = key.as_name().unwrap_or_default();
            let is_known = ROOT_KEYS.contains(&&*name) || name == schema.name || common::SECTION_ONLY.contains(&&*name);
            if is_known || is_watched(&name) || !self.warned.insert(key.span().id()) {
                continue;
            }
            if schema.option(&name).is_some() {
                let warning = key.warning(format!("{} has no effect outside the game's section", quoted(&name)));
                self.problems.push(warning.with_help(format!("move it under `{}:`, and indent it", schema.name)));
            } else if let Some(meant) = closest(&name, ROOT_KEYS).filter(|meant| root.get(meant).is_none())
                && (value.as_map().is_none() || name.len() <= meant.len() + 1)
            {
                let warning = key.warning(format!("{} is not used", quoted(&name)));
                self.problems.push(warning.with_help(format!("did you mean `{meant}`?")));
            }
        }
    }
}

/// `blame` is where to point if the section is missing.
fn game_section(root: &Node, schema: &GameSchema, blame: &Node) -> Result<Node, Problem> {
    let Some(section) = root.get(&schema.name) else {
        let message = format!("there is no section for the options of {}", schema.name);
        let heading = Node::from(schema.name.as_str());
        let similar = similar_key(root, &schema.name);
        let is_other_game = |key: &Node| root.get("game").and_then(|games| games.get(key.as_str()?)).is_some();
        return Err(match similar.filter(|key| !is_other_game(key)) {
            Some(key) => key.error(message).with_help(format!("did you mean `{heading}`?")),
            None => blame.error(message).with_help(format!("for the defaults, add the line `{heading}: {{}}`")),
        });
    };
    section.to_map().map_err(|problem| {
        problem
            .about(&schema.name)
            .with_help("write one `option: value` a line, with a space after the colon and no `-`")
    })?;
    Ok(section.clone())
}

fn similar_key<'a>(map: &'a Node, wanted: &str) -> Option<&'a Node> {
    let keys = map.as_map()?.iter().filter_map(|(key, _)| key.as_str()).filter(|key| !ROOT_KEYS.contains(key));
    map.entry(closest(wanted, keys)?).map(|(key, _)| key)
}
