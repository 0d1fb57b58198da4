//! Triggers and linked options: entries that rewrite other entries of their document.

use super::{Fate, choose, update};
use crate::dice::read_percentage;
use crate::problem::quoted;
use crate::read::is_truthy;
use crate::yaml::{Node, Value};
use crate::{Problem, Problems, Version};

const KEYS: [&str; 5] = ["option_category", "option_name", "option_result", "percentage", "options"];

/// One comparison of a trigger with its option.
#[derive(Clone)]
pub(super) struct Test {
    pub trigger: Node,
    pub name: Node,
    /// The section that the option was looked for in, if not the root.
    pub category: Option<Node>,
    pub wanted: Node,
    /// Nothing if the document does not set the option.
    pub actual: Option<Node>,
    pub is_match: bool,
    /// How many entries the section has, which is what looking at it costs.
    pub section_size: usize,
}

impl Test {
    pub fn unset_warning(&self) -> Problem {
        let (place, help) = match &self.category {
            Some(category) => {
                (format!("under {}", category.describe()), "triggers do not see defaults: set the option")
            }
            None => ("outside the games' sections".to_owned(), "for a game's option, add `option_category: GAME`"),
        };
        let message = format!("this trigger cannot fire, because {} is not set {place}", self.name.describe());
        self.name.warning(message).with_help(help)
    }
}

/// Runs a list of triggers in order, and adds the options that they look at to `watched`.
pub(super) fn apply(
    list: &Node,
    root: &mut Node,
    watched: &mut Vec<String>,
    fate: &mut dyn Fate,
    found: &mut Problems,
) {
    // Files use this to choose options by the generator's version.
    root.set(&"_Generator_Version".into(), Version::ARCHIPELAGO.to_string().into());
    for trigger in found.keep(entries(list, "triggers")).unwrap_or_default() {
        found.extend(trigger.unknown_keys(&KEYS).into_iter().map(|problem| problem.into_warning().about("trigger")));
        if let Err(problem) = run(trigger, root, watched, fate, found) {
            found.push(problem.about("trigger"));
        }
    }
}

fn run(
    trigger: &Node,
    root: &mut Node,
    watched: &mut Vec<String>,
    fate: &mut dyn Fate,
    found: &mut Problems,
) -> Result<(), Problem> {
    let written_name = trigger.require("option_name")?;
    let name = choose(trigger, "option_name", fate)?.unwrap_or_else(|| written_name.clone());
    let key = name.to_text()?;
    watched.push(key.clone());
    let wanted = choose(trigger, "option_result", fate)?.unwrap_or_default();
    let category = trigger.get("option_category").filter(|category| is_truthy(category)).cloned();

    // The option is rolled now and stays so, for later triggers and for the game.
    let section = update::section_mut(root, category.as_ref())?;
    let actual = choose(section, &key, fate)?;
    if let Some(actual) = &actual {
        section.set(&name, actual.clone());
    }
    let section_size = section.as_map().map_or(0, <[_]>::len);
    let is_match = actual.as_ref().map_or(wanted.is_null(), |actual| is_same(actual, &wanted));
    found.extend(fate.witness(&Test {
        trigger: trigger.clone(),
        name,
        category,
        wanted,
        actual,
        is_match,
        section_size,
    }));

    if is_match {
        let percentage = choose(trigger, "percentage", fate)?.as_ref().map_or(Ok(100.0), read_percentage)?;
        if fate.chance(trigger, percentage) {
            update::apply(trigger.require("options")?, root, found)?;
        }
    }
    Ok(())
}

/// Runs the document's `linked_options`, which need only win their percentage.
pub(super) fn apply_linked(root: &mut Node, fate: &mut dyn Fate, found: &mut Problems) {
    let Some(list) = root.get("linked_options").cloned() else { return };
    for linked in found.keep(entries(&list, "linked_options")).unwrap_or_default() {
        let result = linked.require("name").and_then(|_| {
            if fate.chance(linked, read_percentage(linked.require("percentage")?)?) {
                update::apply(linked.require("options")?, root, found)?;
            }
            Ok(())
        });
        let name = linked.get("name").and_then(Node::as_name).map(|name| format!(" {}", quoted(&name)));
        found.keep(result.map_err(|problem| problem.about(&format!("linked option{}", name.unwrap_or_default()))));
    }
}

fn entries<'a>(list: &'a Node, key: &str) -> Result<&'a [Node], Problem> {
    if !is_truthy(list) {
        return Ok(&[]);
    }
    list.to_list().map_err(|problem| problem.about(key).with_help("start each entry with `- `"))
}

/// Values are compared as written, before the option reads them: `true` is `1`, but not `'true'`.
pub(super) fn is_same(a: &Node, b: &Node) -> bool {
    let number = |node: &Node| match *node.value() {
        Value::Bool(on) => Some(i64::from(on)),
        Value::Int(number) => Some(number),
        Value::Float(number) if number.fract() == 0.0 => Some(number as i64),
        _ => None,
    };
    a == b || (number(a).is_some() && number(a) == number(b))
}
