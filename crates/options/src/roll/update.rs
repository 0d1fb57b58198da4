//! The `options` of a trigger or linked option: replacing, adding with `+` and removing with `-`.

use std::sync::Arc;

use indexmap::IndexMap;

use super::triggers::is_same;
use crate::problem::quoted;
use crate::read::is_truthy;
use crate::yaml::{Node, Value};
use crate::{Problem, Problems};

/// Triggers that repeat an alias could otherwise grow a list without bound.
const MAX_LIST: usize = 100_000;

/// The section of this name, or the root for none.
pub(super) fn section_mut<'a>(root: &'a mut Node, category: Option<&Node>) -> Result<&'a mut Node, Problem> {
    let Some(category) = category.filter(|category| is_truthy(category)) else { return Ok(root) };
    let name = category.to_text()?;
    let missing = || category.error(format!("this file has no section {}", quoted(&name)));
    let Some(section) = root.get(&name) else {
        let sections = root.as_map().unwrap_or_default().iter().filter(|(_, value)| value.as_map().is_some());
        return Err(missing().suggest(&name, sections.filter_map(|(key, _)| key.as_str())));
    };
    section.to_map()?;
    root.get_mut(&name).ok_or_else(missing)
}

pub(super) fn apply(options: &Node, root: &mut Node, found: &mut Problems) -> Result<(), Problem> {
    for (category, changes) in options.to_map()? {
        let entries = changes.to_map().map_err(|problem| {
            problem
                .with_help("under `options`, first name the game (or `null` for the root), and under that its options")
        })?;
        let section = section_mut(root, Some(category))?;
        for (key, value) in entries {
            let written = key.to_text()?;
            let name = written.trim_start_matches(['+', '-']);
            if written.starts_with('+') && changes.get(name).is_some() {
                return Err(key.error(format!("{} and {} are both set here", quoted(name), quoted(&written))));
            }
            let is_removal = written.starts_with('-');
            let updated = match section.get(name) {
                Some(old) if name != written && !old.is_null() => {
                    combine(old, value, is_removal).map_err(|problem| problem.about(&written))?
                }
                Some(empty) if is_removal => empty.clone(),
                None if is_removal => {
                    let message = format!("{} is not set, so this sets it rather than removing from it", quoted(name));
                    found.push(key.warning(message).with_help("give the option a value in the game's section"));
                    value.clone()
                }
                _ => value.clone(),
            };
            section.set(&Node::from(name).at(key.span().clone()), updated);
        }
    }
    Ok(())
}

fn combine(old: &Node, new: &Node, is_removal: bool) -> Result<Node, Problem> {
    let value = match (old.value(), new.value()) {
        (Value::List(items), Value::List(others) | Value::Set(others)) if is_removal => {
            let mut items = items.to_vec();
            for other in others.iter() {
                let index = items.iter().position(|item| is_same(item, other));
                items.remove(index.ok_or_else(|| {
                    let problem = other.error(format!("{} is not in the list", other.describe()));
                    problem.suggest(&other.as_name().unwrap_or_default(), items.iter().filter_map(Node::as_name))
                })?);
            }
            Value::List(items.into())
        }
        (Value::Set(items), Value::List(others) | Value::Set(others)) => {
            let kept = items.iter().filter(|item| !others.contains(item));
            Value::Set(kept.chain(others.iter().filter(|_| !is_removal)).cloned().collect())
        }
        (Value::List(items), Value::List(others) | Value::Set(others)) => {
            if items.len() + others.len() > MAX_LIST {
                return Err(new.error(format!("the list grows beyond {MAX_LIST} entries")));
            }
            Value::List(items.iter().chain(others.iter()).cloned().collect())
        }
        (Value::Map(entries), Value::Map(others)) => add_counts(entries.iter().cloned().collect(), others, is_removal)?,
        (Value::List(items), Value::Map(others)) => {
            let mut counts = IndexMap::<_, i64>::new();
            items.iter().for_each(|item| *counts.entry(item).or_default() += 1);
            add_counts(
                counts.into_iter().map(|(item, count)| (item.clone(), count.into())).collect(),
                others,
                is_removal,
            )?
        }
        _ => {
            let message = format!("{} cannot be combined with the option's value, {}", new.describe(), old.describe());
            return Err(new
                .error(message)
                .with_help("combine lists with lists, and `key: number` lines with such lines"));
        }
    };
    Ok(Node::from(value).at(new.span().clone()))
}

fn add_counts(mut counts: IndexMap<Node, Node>, new: &[(Node, Node)], subtract: bool) -> Result<Value, Problem> {
    for (key, change) in new {
        let sum = match counts.get(key) {
            // A new entry of a dict need not be a number.
            None if !subtract => change.clone(),
            before => {
                let (before, by) = (before.map_or(Ok(0), Node::to_int)?, change.to_int()?);
                let sum = if subtract { before.saturating_sub(by) } else { before.saturating_add(by) };
                Node::from(sum).at(change.span().clone())
            }
        };
        counts.insert(key.clone(), sum);
    }
    Ok(Value::Map(Arc::new(counts.into_iter().collect())))
}
