//! Options and presets.

use tombolo_options::yaml::Node;
use tombolo_options::{Bosses, Choices, Keys, Kind, OptionDef, Preset, Visibility};

use super::fields::{Entry, Taken};
use super::keys::{KINDS, OPTION};
use super::{Outline, Reader};
use crate::data::bosses;
use crate::data::definition::Label;

pub(super) const PLACES: [(&str, Visibility); 4] = [
    ("template", Visibility::TEMPLATE),
    ("simple_ui", Visibility::SIMPLE_UI),
    ("complex_ui", Visibility::COMPLEX_UI),
    ("spoiler", Visibility::SPOILER),
];

/// Keys of a player file's game section that are not a game's own options.
const RESERVED: [&str; 3] = ["triggers", "plando_connections", "plando_texts"];

impl Reader {
    /// Fills in the schema, and gives the name of the option that moves bosses.
    pub(super) fn options(&mut self, outline: &Outline) -> Option<String> {
        let (mut options, mut boss_option) = (Vec::new(), None);
        for entry in self.section("options") {
            // A broken option stays, so that the rules that use it are not reported too.
            let option =
                self.option(entry.clone(), outline).unwrap_or_else(|| OptionDef::free_text(&*entry.label.name));
            if matches!(option.kind, Kind::PlandoBosses(_)) && boss_option.replace(option.name.clone()).is_some() {
                self.problems.push(entry.label.error("only one option can be of the kind `bosses`"));
            }
            options.push(option);
        }
        options.extend(plando_options(outline));
        self.scope.schema = self.scope.schema.clone().with_options(options);

        for Entry { label, body } in self.section("presets") {
            let values = self.entries(Some(&body));
            let names: Vec<_> = self.scope.schema.options().map(|option| option.name.as_str()).collect();
            self.problems.extend(body.unknown_keys(&names));
            let known = values.into_iter().filter(|value| names.contains(&&*value.label.name));
            let preset = Preset::new(&*label.name, known.map(|value| (value.label.name.to_string(), value.body)));
            self.scope.schema.presets.push(preset);
        }
        let groups = self.scope.schema.options().filter_map(|option| option.group.as_deref()).map(Into::into).collect();
        let collapsed = self.single("collapsed_groups");
        for group in self.labels(collapsed.as_ref()) {
            self.problems.keep(group.among("option group", &groups));
            self.scope.schema.collapsed_groups.push(group.name.to_string());
        }
        boss_option
    }

    fn option(&mut self, entry: Entry, outline: &Outline) -> Option<OptionDef> {
        let name = &*entry.label.name.clone();
        if self.scope.schema.option(name).is_some() || RESERVED.contains(&name) {
            let problem = entry.label.error(format!("`{name}` already has a meaning in player files"));
            self.problems.push(problem.with_help("give this option another name"));
        } else if !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            let problem = entry.label.error("an option's name can hold only letters, digits and `_`");
            self.problems.push(problem.with_help("`display_name` can hold anything"));
        }
        let kind = self.problems.keep(entry.body.as_map().map_or(Ok(&entry.body), |_| entry.body.require("kind")))?;
        let typed = self.problems.keep(kind.to_text())?;
        let unknown =
            || kind.error(format!("`{typed}` is not a kind of option")).suggest(&typed, KINDS.map(|kind| kind.0));
        let (kind, keys) = self.problems.keep(KINDS.into_iter().find(|kind| kind.0 == typed).ok_or_else(unknown))?;
        let body = &self.expand(entry, &[OPTION, keys].concat()).body;

        let mut option = match kind {
            "toggle" => OptionDef::toggle(name),
            "choice" => OptionDef::new(name, Kind::Choice(self.choices(body)?)),
            "text_choice" => OptionDef::new(name, Kind::TextChoice(self.choices(body)?)),
            "range" => self.range(name, body)?,
            "text" => OptionDef::free_text(name),
            "set" => OptionDef::set(name, self.keys(body)),
            "list" => OptionDef::list(name, self.keys(body)),
            "dict" => OptionDef::dict(name, self.keys(body)),
            "counter" => {
                OptionDef::counter(name, self.keys(body), self.integer(body, "min"), self.integer(body, "max"))
            }
            "bosses" => OptionDef::new(name, Kind::PlandoBosses(self.boss_names(body, outline))),
            _ => OptionDef::new(name, Kind::Removed),
        };
        for alias in self.entries(body.get("aliases")) {
            option = self.alias(option, &alias);
        }
        option.doc = self.text(body.get("description"));
        option.group = self.label(body, "group").map(|group| group.name.to_string());
        if let Some(label) = self.label(body, "display_name") {
            option.display_name = label.name.to_string();
        }
        if let Some(default) = body.get("default") {
            option.default = default.clone();
        }
        if let Some(places) = body.get("visibility") {
            option.visibility = self.labels(Some(places)).iter().filter_map(|place| self.visibility(place)).collect();
        }
        Some(option)
    }

    fn visibility(&mut self, place: &Label) -> Option<Visibility> {
        let position = place.among("place called", &PLACES.iter().map(|&(name, _)| name.into()).collect());
        Some(PLACES[self.problems.keep(position)?].1)
    }

    /// A choice with no number has the one after the choice above it.
    fn choices(&mut self, body: &Node) -> Option<Choices> {
        let node = self.problems.keep(body.require("choices"))?;
        let (mut choices, mut taken, mut next) = (Vec::<(String, i64)>::new(), Taken::default(), 0);
        for Entry { label, body } in self.entries(Some(node)) {
            let number = if body.is_null() { next } else { self.problems.keep(body.to_int()).unwrap_or(next) };
            let name = label.name.to_lowercase();
            self.problems.keep(taken.take(&Label { name: name.as_str().into(), span: label.span.clone() }));
            if name == "random" {
                self.problems.push(label.error("`random` already means any one of the choices").with_help("rename it"));
            } else if let Some((other, _)) = choices.iter().find(|choice| choice.1 == number) {
                let problem = label.error(format!("`{name}` has the number {number}, and so has `{other}`"));
                self.problems.push(problem.with_help("a second name for a choice goes under `aliases`"));
            }
            choices.push((name, number));
            next = number.saturating_add(1);
        }
        let choices = if choices.is_empty() { Err(node.error("there must be a choice")) } else { Ok(choices) };
        self.problems.keep(choices).map(Choices::numbered)
    }

    fn alias(&mut self, option: OptionDef, alias: &Entry) -> OptionDef {
        let target = self.text(Some(&alias.body));
        if let Some(choices) = option.kind.choices().filter(|choices| choices.number(&target).is_none()) {
            let problem = alias.body.error(format!("`{target}` is not a choice of `{}`", option.name));
            self.problems.push(problem.suggest(&target, choices.values.iter().map(|(name, _)| name)));
        }
        option.alias(&alias.label.name, &target)
    }

    fn range(&mut self, name: &str, body: &Node) -> Option<OptionDef> {
        let min = self.integer(body, "min").unwrap_or(0);
        let max = self.problems.keep(body.require("max").and_then(|node| match node.to_int()? {
            max if max < min => Err(node.error(format!("`max` is below `min`, which is {min}"))),
            max => Ok(max),
        }));
        let mut option = OptionDef::range(name, min, max.unwrap_or(i64::MAX));
        for Entry { label, body } in self.entries(body.get("names")) {
            option = option.named(&label.name, self.problems.keep(body.to_int()).unwrap_or(min));
        }
        Some(option)
    }

    fn keys(&mut self, body: &Node) -> Keys {
        let Some(keys) = body.get("keys") else { return Keys::Any };
        match keys.as_str() {
            Some("items") => Keys::Items,
            Some("locations") => Keys::Locations,
            _ if keys.as_list().is_some() => Keys::listed(self.labels(Some(keys)).iter().map(|key| &*key.name)),
            _ => {
                self.problems.push(keys.expected("`items`, `locations` or a list of names"));
                Keys::Any
            }
        }
    }

    fn boss_names(&mut self, body: &Node, outline: &Outline) -> Bosses {
        if outline.bosses.is_empty() {
            self.problems.push(body.error("there are no bosses to move").with_help("add a `bosses` section"));
        }
        let mut names = Bosses::default();
        (names.modes, names.allows_duplicates) = (Choices::new(bosses::MODES), true);
        for (boss, arena) in &outline.bosses {
            names.bosses.push(boss.label.name.to_string());
            names.locations.push(arena.to_string());
            for barred in self.never_at(boss) {
                if self.scope.arenas[barred] == *arena {
                    self.problems.push(boss.label.error("a boss cannot be barred from its own arena"));
                }
                names.forbidden.push((self.scope.arenas[barred].to_string(), boss.label.name.to_string()));
            }
        }
        names
    }
}

fn plando_options(outline: &Outline) -> impl Iterator<Item = OptionDef> {
    let (mut entrances, mut exits) = (Vec::new(), Vec::new());
    for exit in &outline.exits {
        let ways = || [&exit.forth].into_iter().chain(&exit.back);
        if ways().any(|way| way.body.get("group").is_some()) {
            entrances.extend(ways().map(|way| way.label.name.to_string()));
            exits.push(exit.arrival.to_string());
            exits.extend(exit.back.iter().map(|back| back.label.name.to_string()));
        }
    }
    let connections = (!entrances.is_empty())
        .then(|| OptionDef::plando_connections(Keys::ListedAnyCase(entrances), Keys::ListedAnyCase(exits)));
    let places = Keys::listed(outline.texts.iter().map(|text| &*text.label.name));
    connections.into_iter().chain((!outline.texts.is_empty()).then(|| OptionDef::plando_texts(places)))
}
