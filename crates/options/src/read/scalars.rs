//! Toggles, choices and ranges.

use super::{Reading, plain_text};
use crate::problem::closest;
use crate::yaml::{Node, Value};
use crate::{Choices, OptionValue, Problem, Range};

impl Reading<'_> {
    pub(super) fn toggle(&mut self, node: &Node) -> Result<bool, Problem> {
        let wrong = || node.expected("true or false").with_help("write `true`, `false` or `random`");
        match node.value() {
            Value::Bool(on) => Ok(*on),
            Value::Int(number) => Ok(*number != 0),
            Value::Float(number) => Ok(number.trunc() != 0.0),
            Value::Text(text) => match text.to_lowercase().as_str() {
                "true" | "on" | "yes" | "enabled" | "1" => Ok(true),
                "false" | "off" | "no" | "disabled" | "0" | "none" | "null" => Ok(false),
                "random" => Ok(self.dice.below(2) == 1),
                _ => Err(wrong()),
            },
            _ => Err(wrong()),
        }
    }

    pub(super) fn choice(&mut self, choices: &Choices, node: &Node) -> Result<OptionValue, Problem> {
        let text = plain_text(node);
        let number = if text.eq_ignore_ascii_case("random") {
            self.dice.one_of(&choices.values).map(|&(_, number)| number)
        } else {
            let by_number = node.as_int().filter(|&number| choices.name(number).is_some());
            by_number.or_else(|| choices.number(&text)).or_else(|| choices.number(&node.as_name()?))
        };
        let Some((number, name)) = number.and_then(|number| Some((number, choices.name(number)?))) else {
            let names = choices.values.iter().map(|(name, _)| name.as_str()).chain(["random"]);
            let message = if node.is_null() {
                "no value is given".to_owned()
            } else {
                format!("{} is not one of its choices", node.describe())
            };
            return Err(node.error(message).suggest(&node.as_name().unwrap_or_default(), names));
        };
        if node.is_null() && node.span().text().is_empty() {
            self.note(|| node.warning(format!("no value is given, which means `{name}`")).with_help("write the value"));
        }
        Ok(OptionValue::Choice { name: name.to_owned(), number })
    }

    /// `default` is what the words `default` and `true` stand for.
    pub(super) fn range(&mut self, range: &Range, node: &Node, default: Option<&Node>) -> Result<i64, Problem> {
        let Range { min, max, ref names } = *range;
        let number = match node.as_int() {
            Some(number) => number,
            None => {
                let text = plain_text(node).to_lowercase();
                if let Some(&(_, number)) = names.iter().find(|(name, _)| *name == text) {
                    return Ok(number);
                }
                let can_be_off = min == 0 && default.is_some_and(|default| default.as_int() != Some(0));
                match (text.as_str(), default) {
                    ("low", _) => min,
                    ("high", _) => max,
                    ("default", Some(default)) => self.range(range, default, None)?,
                    ("true", Some(default)) if can_be_off => self.range(range, default, None)?,
                    ("false", _) if can_be_off => 0,
                    (form, _) if form.starts_with("random") => {
                        self.dice.number(form, min, max).map_err(|problem| problem.at(node.span()))?
                    }
                    (digits, _) => digits.trim().replace('_', "").parse().map_err(|_| not_a_number(range, node))?,
                }
            }
        };
        if (min..=max).contains(&number) || names.iter().any(|&(_, named)| named == number) {
            return Ok(number);
        }
        let bound = if number < min {
            format!("below the lowest value, {min}")
        } else {
            format!("above the highest value, {max}")
        };
        Err(node.error(format!("{number} is {bound}")).with_help(range_help(range)))
    }
}

fn not_a_number(range: &Range, node: &Node) -> Problem {
    let words = range.names.iter().map(|(name, _)| name.as_str()).chain(["random", "low", "high", "default"]);
    let help = match closest(&plain_text(node), words) {
        Some(word) => format!("did you mean `{word}`?"),
        None => range_help(range),
    };
    node.expected("a whole number").with_help(help)
}

fn range_help(Range { min, max, names }: &Range) -> String {
    let names: String = names.iter().map(|(name, _)| format!(", `{name}`")).collect();
    format!("write a number from {min} to {max}{names} or `random`")
}
