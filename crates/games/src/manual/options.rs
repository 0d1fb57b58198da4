//! A game's options: Manual's own, those of `options.json`, and those that a `yaml_option` calls into being.

use tombolo_options::yaml::Node;
use tombolo_options::{Choices, GameSchema, Kind, OptionDef, Preset, Problem, Problems, Visibility};

use super::fields::{self, quoted};
use super::items::Items;
use super::places::Places;
use super::release::Release;
use super::tables::Tables;

const DIAGRAM: &str = "generate_region_diagram";
const FROM_POOL: &str = "start_inventory_from_pool";
const OPTION_KEYS: &[&str] = &[
    "type",
    "description",
    "display_name",
    "default",
    "values",
    "aliases",
    "allow_custom_value",
    "range_start",
    "range_end",
    "group",
    "hidden",
    "visibility",
    "rich_text_doc",
];

/// The game's schema, and the names of the options that its slot data holds.
pub(super) fn read(
    tables: &Tables,
    items: &Items,
    places: &Places,
    problems: &mut Problems,
) -> (GameSchema, Vec<String>) {
    let mut options = built_in(tables, items, places);
    for (name, key, entry) in section(tables, "core", problems) {
        if let Some(option) = options.iter_mut().find(|option| option.name == name) {
            problems.keep(adjust(option, key, entry));
        }
    }
    for (name, key, entry) in section(tables, "user", problems) {
        if let Some(option) = options.iter_mut().find(|option| option.name == name) {
            option.group = fields::prose(entry, "group").or(option.group.take());
            let warning = key.warning(format!("there already is an option called {}", quoted(&name)));
            problems.push(warning.with_help("to change one of Manual's own options, move this entry to `core`"));
        } else {
            options.extend(problems.keep(define(name, key, entry)));
        }
    }
    let gates = tables.gates.values().chain(items.starts.iter().map(|start| &start.gate));
    for name in gates.flat_map(fields::Gate::options) {
        if options.iter().all(|option| *option.name != **name) {
            let doc = "Turn this off to play without the items and locations that depend on it.";
            options.push(OptionDef::default_on_toggle(&**name).doc(doc));
        }
    }

    let common = GameSchema::new(&tables.name);
    let is_lean = tables.has(Release::LEAN_SLOT_DATA);
    let own = options.iter().map(|option| option.name.as_str()).filter(|name| common.option(name).is_none());
    let told = tables.has(Release::INVENTORY_FROM_POOL).then_some(FROM_POOL).into_iter().chain(own);
    let told = told
        .filter(|name| tables.has(Release::OPTIONS_IN_SLOT_DATA) && !(is_lean && [DIAGRAM, FROM_POOL].contains(name)));
    let told = told.map(str::to_owned).collect();
    let mut schema = common.with_options(options);
    describe(&mut schema, tables);
    (schema, told)
}

fn built_in(tables: &Tables, items: &Items, places: &Places) -> Vec<OptionDef> {
    let mut options = Vec::new();
    if tables.has(Release::DIAGRAM_OPTION) {
        let doc = "Has no effect. It exists so that player files which set it still load.";
        options.push(OptionDef::toggle(DIAGRAM).doc(doc).visibility(Visibility::empty()));
    }
    if places.goals.len() > 1 {
        let goals = places.locations.iter().filter(|(_, location)| location.is_goal).map(|(name, _)| name);
        options.push(OptionDef::choice("goal", goals).doc("What you must do to finish."));
    }
    if !tables.has(Release::TRAP_OPTION_IF_TRAPS) || items.all.values().any(|item| fields::flag(&item.entry, "trap")) {
        options.push(OptionDef::range("filler_traps", 0, 100).doc("The percentage of filler items that become traps."));
    }
    if tables.since(Release::DEATH_LINK, &tables.settings, "death_link").is_some() {
        options.push(OptionDef::death_link());
    }
    options
}

/// The entries of `core` or `user` that are not commented out, each with the name that player files use.
fn section<'a>(tables: &'a Tables, section: &str, problems: &mut Problems) -> Vec<(String, &'a Node, &'a Node)> {
    let members = problems.keep(fields::members_of(&tables.options, section)).unwrap_or_default();
    let read = |(key, entry): &'a (Node, Node)| {
        let name = key.as_str().filter(|name| !name.starts_with('_'))?;
        problems.keep(fields::members(entry))?;
        fields::check_keys(entry, OPTION_KEYS, problems);
        Some((fields::identifier(name), key, entry))
    };
    members.iter().filter_map(read).collect()
}

fn define(name: String, key: &Node, entry: &Node) -> Result<OptionDef, Problem> {
    let kind = entry.require("type")?;
    let mut option = match fields::text(kind)?.to_lowercase().as_str() {
        "toggle" => OptionDef::toggle(name),
        "choice" => {
            let choices = Choices::numbered(numbers(entry, "values")?);
            if choices.values.is_empty() {
                return Err(entry
                    .error("a choice needs `values`")
                    .with_help(r#"add "values": {"easy": 0, "hard": 1}"#));
            }
            let zero = choices.name(0).map(Node::from);
            let kind = if fields::flag(entry, "allow_custom_value") { Kind::TextChoice } else { Kind::Choice };
            let option = OptionDef::new(name, kind(choices));
            if let Some(zero) = zero { option.default(zero) } else { option }
        }
        "range" => {
            let bound = |key, default| entry.get(key).map_or(Ok(default), fields::integer);
            let (min, max) = (bound("range_start", 0)?, bound("range_end", 1)?);
            if min > max {
                return Err(entry.error(format!("`range_start` is {min}, which is above the `range_end` of {max}")));
            }
            OptionDef::range(name, min, max).default(if (min..=max).contains(&0) { 0 } else { min })
        }
        other => return Err(fields::unknown(kind, "type of option", other, ["Toggle", "Choice", "Range"])),
    };
    option.group = fields::prose(entry, "group").filter(|group| group != "Game Options");
    apply(&mut option, key, entry)?;
    Ok(option)
}

fn adjust(option: &mut OptionDef, key: &Node, entry: &Node) -> Result<(), Problem> {
    if let Some(values) = fields::given(entry, "values").filter(|_| option.kind.choices().is_some()) {
        let problem = values.error(format!("the values of `{}` cannot be changed", option.name));
        return Err(problem.with_help("give them other names with `aliases`"));
    }
    apply(option, key, entry)
}

/// Applies the fields that `core` and `user` entries share.
fn apply(option: &mut OptionDef, key: &Node, entry: &Node) -> Result<(), Problem> {
    option.display_name = entry.get("display_name").unwrap_or(key).to_text()?;
    if let Some(doc) = fields::prose(entry, "description") {
        option.doc = doc;
    }
    if let Some(default) = fields::given(entry, "default") {
        option.default = default.clone();
    }
    if fields::flag(entry, "hidden") {
        option.visibility = Visibility::empty();
    } else if fields::flag(entry, "visibility") {
        option.visibility = fields::elements(entry, "visibility").iter().map(visibility).collect::<Result<_, _>>()?;
    }
    match &mut option.kind {
        Kind::Choice(choices) | Kind::TextChoice(choices) => {
            for (alias, target) in fields::members_of(entry, "aliases")? {
                let number = target
                    .as_str()
                    .and_then(|name| choices.number(name))
                    .map_or_else(|| fields::integer(target), Ok)?;
                choices.aliases.push((fields::text(alias)?.to_lowercase(), number));
            }
        }
        Kind::Range(range) if fields::flag(entry, "values") => {
            range.names = numbers(entry, "values")?;
            range.names.retain(|(name, _)| name != "default");
            range.names.extend(option.default.as_int().map(|default| ("default".to_owned(), default)));
        }
        _ => {}
    }
    Ok(())
}

/// A field of names with a number each. The names are put in lower case.
fn numbers(entry: &Node, key: &str) -> Result<Vec<(String, i64)>, Problem> {
    let read = |(name, number): &(Node, Node)| Ok((fields::text(name)?.to_lowercase(), fields::integer(number)?));
    fields::members_of(entry, key)?.iter().map(read).collect()
}

fn visibility(node: &Node) -> Result<Visibility, Problem> {
    let name = node.to_text()?;
    let bits = name.strip_prefix("0b").map_or(name.parse(), |bits| u8::from_str_radix(bits, 2));
    match name.to_uppercase().as_str() {
        "ALL" => Ok(Visibility::all()),
        "NONE" => Ok(Visibility::empty()),
        upper => Visibility::from_name(upper).or(bits.ok().map(Visibility::from_bits_truncate)).ok_or_else(|| {
            fields::unknown(
                node,
                "visibility",
                &name,
                ["all", "none", "template", "simple_ui", "complex_ui", "spoiler"],
            )
        }),
    }
}

/// Adds what `meta.json` and the manifest say.
fn describe(schema: &mut GameSchema, tables: &Tables) {
    let docs = tables.meta.get("docs");
    schema.description = docs.and_then(|docs| fields::prose(docs, "apworld_description")).unwrap_or_else(|| {
        "A Manual game: you keep to the items that you have received, and tick off your checks in Manual's client."
            .into()
    });
    let version = tables.manifest.get("world_version").and_then(Node::as_str);
    schema.version = version.and_then(|version| version.parse().ok()).unwrap_or_default();
    let presets = docs.and_then(|docs| docs.get("web")?.get("options_presets")?.as_map()).unwrap_or_default();
    let preset = |(name, values): &(Node, Node)| {
        let values = values.as_map()?.iter().filter_map(|(option, value)| Some((option.as_str()?, value.clone())));
        Some(Preset::new(name.as_str().filter(|name| !name.starts_with('_'))?, values))
    };
    schema.presets = presets.iter().filter_map(preset).collect();
}
