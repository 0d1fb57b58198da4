//! Which control asks for an option, and how a value gets into its fields and out again.

use tombolo_options::yaml::Node;
use tombolo_options::{GameSchema, Keys, Kind, OptionDef, Preset};

use super::Style;
use crate::site::upload::Fields;

/// A set of more names than this is picked from a list instead.
const MAX_TICKS: usize = 40;
const STARTING_WEIGHT: &str = "50";

pub(super) struct Question<'a> {
    pub(super) option: &'a OptionDef,
    pub(super) control: Control<'a>,
    /// The values to offer, each with the number that it stands for in a range.
    pub(super) offers: Vec<(String, Option<i64>)>,
}

pub(super) enum Control<'a> {
    /// One of the offers, or a value that is typed.
    One,
    /// Values with a weight each.
    Weights,
    /// A box for each name.
    Ticks(&'a [String]),
    /// A name on each line.
    Names(&'a Keys),
    /// `name: count` on each line.
    Counts(&'a Keys),
    /// For what no other control can hold.
    Yaml,
}

pub(super) fn set_by<'a>(preset: &'a Preset, option: &OptionDef) -> Option<&'a Node> {
    preset.values.iter().find(|(name, _)| *name == option.name).map(|(_, value)| value)
}

impl<'a> Question<'a> {
    /// Takes a control that can hold the default and every preset's value.
    pub(super) fn new(option: &'a OptionDef, schema: &'a GameSchema, style: Style) -> Question<'a> {
        let starts = || schema.presets.iter().filter_map(|preset| set_by(preset, option)).chain([&option.default]);
        let is_line = |name: &Node| name.as_str().is_some_and(|name| !name.trim().is_empty() && !name.contains('\n'));
        let lists = |fits: &dyn Fn(&Node) -> bool| {
            starts().all(|value| value.as_list().is_some_and(|all| all.iter().all(fits)))
        };
        let is_count = |(name, count): &(Node, Node)| is_line(name) && count.as_int().is_some();
        let control = match &option.kind {
            kind if kind.is_weighted() && starts().all(|value| value.as_name().is_some()) => match style {
                Style::Plain => Control::One,
                Style::Weighted => Control::Weights,
            },
            Kind::Set(Keys::Listed(names) | Keys::ListedAnyCase(names))
                if names.len() <= MAX_TICKS
                    && lists(&|name| names.iter().any(|known| name.as_str() == Some(known))) =>
            {
                Control::Ticks(names)
            }
            // A list that takes anything may be meant for numbers or mappings.
            Kind::List(Keys::Any) => Control::Yaml,
            Kind::Set(keys) | Kind::List(keys) if lists(&is_line) => Control::Names(keys),
            Kind::Counter(counter)
                if starts().all(|value| value.as_map().is_some_and(|all| all.iter().all(is_count))) =>
            {
                Control::Counts(&counter.keys)
            }
            _ => Control::Yaml,
        };
        Question { option, control, offers: option.kind.offers() }
    }

    /// The field of what is chosen from the offers, ticked, or given a weight.
    pub(super) fn chosen(&self) -> String {
        format!("chosen.{}", self.option.name)
    }

    /// The field of what is typed: a value, some lines, or the weights.
    pub(super) fn typed(&self) -> String {
        format!("typed.{}", self.option.name)
    }

    pub(super) fn is_offered(&self, value: &str) -> bool {
        self.offers.iter().any(|(offer, _)| offer == value)
    }

    /// Whether values beyond the offers make sense.
    pub(super) fn is_open(&self) -> bool {
        !matches!(self.option.kind, Kind::Toggle | Kind::Choice(_))
    }

    pub(super) fn fill(&self, value: &Node, fields: &mut Fields) {
        let spelt = self.option.kind.usual_spelling(value).as_name().unwrap_or_default().into_owned();
        let names = || value.as_list().unwrap_or_default().iter().filter_map(Node::as_str);
        match self.control {
            Control::One if self.is_offered(&spelt) || !self.is_open() => fields.push(self.chosen(), spelt),
            Control::One if matches!(self.option.kind, Kind::Range(_)) && value.as_int().is_none() => {
                fields.push(self.chosen(), spelt);
            }
            Control::One => fields.push(self.typed(), spelt),
            Control::Weights => {
                let own = (!self.is_offered(&spelt)).then_some(&spelt);
                for offer in own.into_iter().chain(self.offers.iter().map(|(offer, _)| offer)) {
                    fields.push(self.chosen(), offer);
                    fields.push(self.typed(), if *offer == spelt { STARTING_WEIGHT } else { "0" });
                }
            }
            Control::Ticks(_) => names().for_each(|name| fields.push(self.chosen(), name)),
            Control::Names(_) => fields.push(self.typed(), names().collect::<Vec<_>>().join("\n")),
            Control::Counts(_) => {
                let line = |(name, count): &(Node, Node)| format!("{}: {count}", name.as_str().unwrap_or_default());
                fields.push(
                    self.typed(),
                    value.as_map().unwrap_or_default().iter().map(line).collect::<Vec<_>>().join("\n"),
                );
            }
            Control::Yaml => fields.push(self.typed(), value.to_string()),
        }
    }

    /// The YAML that follows the option's colon. `None` leaves the option at its default.
    pub(super) fn answer(&self, fields: &Fields) -> Option<String> {
        let (chosen, typed) = (fields.all(&self.chosen()), fields.all(&self.typed()));
        let lines = || typed.iter().flat_map(|text| text.split(['\r', '\n'])).filter(|line| !line.trim().is_empty());
        let item = |name: &str| format!("- {}", Node::from(name));
        Some(match self.control {
            Control::One => {
                let value = chosen.iter().find(|value| !value.is_empty()).or(typed.first())?;
                format!(" {}", self.scalar(value))
            }
            Control::Weights => {
                // A blank row has no weight until it is given one.
                let is_set = |weight: &str| !matches!(weight.trim(), "" | "0");
                let rows = chosen.iter().zip(&typed).filter(|(_, weight)| is_set(weight));
                let rows: Vec<_> =
                    rows.map(|(value, weight)| format!("{}: {}", self.scalar(value), number(weight))).collect();
                // Without a weight the check must object, where `{}` would be taken for the default.
                block(rows.into_iter(), &format!("{{{}: 0}}", self.scalar(chosen.first()?)))
            }
            Control::Ticks(_) => block(chosen.iter().map(|name| item(name)), "[]"),
            Control::Names(_) if !typed.is_empty() => block(lines().map(item), "[]"),
            Control::Counts(_) if !typed.is_empty() => block(lines().map(count), "{}"),
            // It is passed on unread: only a worker parses what strangers write.
            Control::Yaml => match lines().collect::<Vec<_>>()[..] {
                [] => return None,
                [line] if line.starts_with(['[', '{']) => format!(" {line}"),
                ref lines => block(lines.iter().map(|&line| line.to_owned()), ""),
            },
            Control::Names(_) | Control::Counts(_) => return None,
        })
    }

    fn scalar(&self, value: &str) -> Node {
        match (&self.option.kind, value) {
            (Kind::Range(_), _) => number(value),
            (Kind::Toggle, "true" | "false") => (value == "true").into(),
            _ => value.into(),
        }
    }
}

/// Anything else stays text, for the check to point at.
fn number(text: &str) -> Node {
    text.trim().parse::<i64>().map_or_else(|_| text.into(), Node::from)
}

/// A name may hold colons, and counts once if it has no number.
fn count(line: &str) -> String {
    let counted = line.rsplit_once(':').and_then(|(name, count)| Some((name, count.trim().parse::<i64>().ok()?)));
    let (name, count) = counted.unwrap_or((line, 1));
    format!("{}: {count}", Node::from(name))
}

fn block(lines: impl Iterator<Item = String>, if_empty: &str) -> String {
    let block: String = lines.flat_map(|line| ["\n    ".to_owned(), line]).collect();
    if block.is_empty() { format!(" {if_empty}") } else { block }
}
