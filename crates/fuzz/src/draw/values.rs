//! A random value for each kind of option.

use rand::RngExt;
use rand::seq::IndexedRandom;
use tombolo_options::yaml::Node;
use tombolo_options::{Keys, Kind, OptionDef, Range};

use super::Random;

/// The highest count of a counter that sets no limit.
const MAX_COUNT: i64 = 1000;
const MAX_TEXT: usize = 255;
/// What tends to break quoting, widths and encodings, besides printable ASCII.
const AWKWARD: [char; 12] = ['\t', '\n', 'é', 'ß', 'İ', 'Ж', 'א', '灯', '台', '\u{301}', '🏝', '𝔸'];

/// Nothing for an option that has no list of values of its own.
pub(super) fn draw(option: &OptionDef, random: &mut Random) -> Option<Node> {
    if let Some(choices) = option.kind.choices() {
        return choices.values.choose(random).map(|(name, _)| name.as_str().into());
    }
    Some(match &option.kind {
        Kind::Toggle => toggle(random.random()),
        Kind::Range(range) => number(range, random).into(),
        Kind::FreeText => text(random).into(),
        Kind::Set(keys) | Kind::List(keys) => Node::list(some_of(keys, random)?),
        Kind::Counter(counter) => {
            let min = counter.min.unwrap_or(counter.max.map_or(0, |max| max.min(0)));
            let max = counter.max.unwrap_or(MAX_COUNT).max(min);
            let names = some_of(&counter.keys, random)?;
            Node::map(names.into_iter().map(|name| (name, random.random_range(min..=max))))
        }
        _ => return None,
    })
}

/// A value as it is spelt when drawn, so that `true` and `'true'`, or a choice and its alias, compare as equal.
pub(super) fn spelling(option: &OptionDef, value: &Node) -> Node {
    let text = value.as_bool().map(|on| on.to_string()).or_else(|| Some(value.as_name()?.to_lowercase()));
    let known = text.and_then(|text| match (&option.kind, option.kind.choices()) {
        (_, Some(choices)) => choices.name(choices.number(&text).or(value.as_int())?).map(Node::from),
        (Kind::Toggle, _) if matches!(text.as_str(), "true" | "on" | "yes" | "1") => Some(toggle(true)),
        (Kind::Toggle, _) if matches!(text.as_str(), "false" | "off" | "no" | "0") => Some(toggle(false)),
        (Kind::Range(range), _) => {
            let named = range.names.iter().find(|(name, _)| *name == text).map(|&(_, number)| number);
            named.or_else(|| text.parse().ok()).map(Node::from)
        }
        _ => None,
    });
    known.unwrap_or_else(|| value.clone())
}

/// As text, which is what the triggers in Archipelago-fuzzer's meta files expect.
fn toggle(on: bool) -> Node {
    on.to_string().into()
}

/// Mistakes gather at the bounds and the named values, which an even draw from a wide range would hardly meet.
fn number(range: &Range, random: &mut Random) -> i64 {
    if random.random_ratio(1, 4) {
        let special: Vec<_> = range.names.iter().map(|&(_, number)| number).chain([range.min, range.max]).collect();
        return special[random.random_range(0..special.len())];
    }
    random.random_range(range.min..=range.max.max(range.min))
}

fn text(random: &mut Random) -> String {
    let length = random.random_range(0..=MAX_TEXT);
    let character = |_| match random.random_ratio(1, 5) {
        true => AWKWARD[random.random_range(0..AWKWARD.len())],
        false => random.random_range(' '..='~'),
    };
    (0..length).map(character).collect()
}

/// From none to all of the names, in any order.
fn some_of<'a>(keys: &'a Keys, random: &mut Random) -> Option<Vec<&'a str>> {
    let (Keys::Listed(names) | Keys::ListedAnyCase(names)) = keys else { return None };
    let count = random.random_range(0..=names.len());
    Some(names.sample(random, count).map(String::as_str).collect())
}
