//! Every random decision: weights, percentages and the `random` forms.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::problem::{Problem, quoted};
use crate::yaml::{Node, Value};

/// One slot's stream of random numbers.
pub(crate) struct Dice {
    rng: ChaCha8Rng,
    /// Checking, not rolling: whatever can happen does, so that all of it is read.
    pub is_thorough: bool,
}

impl Dice {
    pub fn new(seed: u128, stream: u64) -> Self {
        // The second half keeps these streams apart from any others made from the same seed.
        let mut key = *b"----------------player file dice";
        key[..16].copy_from_slice(&seed.to_le_bytes());
        let mut rng = ChaCha8Rng::from_seed(key);
        rng.set_stream(stream);
        Self { rng, is_thorough: false }
    }

    /// A number below `count`, which is not zero.
    pub fn below(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count as u64) as usize
    }

    pub fn one_of<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        if items.is_empty() { None } else { items.get(self.below(items.len())) }
    }

    pub fn chance(&mut self, percentage: f64) -> bool {
        if self.is_thorough { percentage > 0.0 } else { self.rng.random::<f64>() < percentage / 100.0 }
    }

    pub fn pick<'a>(&mut self, weights: &Weights<'a>) -> Option<&'a Node> {
        if weights.0.len() <= 1 {
            return weights.values().next();
        }
        let mut left = self.rng.random_range(0..weights.0.iter().map(|&(_, weight)| weight).sum::<u128>());
        let chosen = weights.0.iter().find(|&&(_, weight)| left.checked_sub(weight).map(|rest| left = rest).is_none());
        chosen.map(|&(value, _)| value)
    }

    /// A number as `random`, `random-low`, `random-range-high-1-9` and so on ask for it, within `min..=max`.
    pub fn number(&mut self, form: &str, min: i64, max: i64) -> Result<i64, Problem> {
        let (peak, bounds) = random_form(form).ok_or_else(|| {
            Problem::error(format!("{} is not a way to ask for a random number", quoted(form))).with_help(format!(
                "write `random`, `random-low`, `random-middle`, `random-high`, `random-range-{min}-{max}` or \
                 `random-range-low-{min}-{max}`"
            ))
        })?;
        let (low, high) = bounds.map_or((min, max), |(a, b)| (a.min(b), a.max(b)));
        if low < min || high > max || low > high {
            return Err(Problem::error(format!("{} goes outside the range {min} to {max}", quoted(form)))
                .with_help(format!("the widest is `random-range-{min}-{max}`")));
        }
        let Some(peak) = peak else { return Ok(self.rng.random_range(low..=high)) };
        // The inverse of a triangular distribution on 0..1, stretched over the whole numbers.
        let area = self.rng.random::<f64>();
        let share = if area < peak { (area * peak).sqrt() } else { 1.0 - ((1.0 - area) * (1.0 - peak)).sqrt() };
        let steps = (share * (high.abs_diff(low) as f64 + 1.0)) as u64;
        Ok(low.saturating_add_unsigned(steps).min(high))
    }
}

/// Where the distribution peaks, from 0 to 1, and the bounds that were written.
type RandomForm = (Option<f64>, Option<(i64, i64)>);

fn random_form(form: &str) -> Option<RandomForm> {
    let rest = form.strip_prefix("random")?;
    let (has_bounds, rest) = rest.strip_prefix("-range").map_or((false, rest), |rest| (true, rest));
    let (peak, rest) = [("-low", 0.0), ("-middle", 0.5), ("-high", 1.0)]
        .into_iter()
        .find_map(|(word, peak)| Some((Some(peak), rest.strip_prefix(word)?)))
        .unwrap_or((None, rest));
    if !has_bounds {
        return rest.is_empty().then_some((peak, None));
    }
    // The first number may have a minus sign of its own.
    let bounds = rest.strip_prefix('-')?;
    let (low, high) = bounds.split_at(bounds.get(1..)?.find('-')? + 1);
    Some((peak, Some((low.trim().parse().ok()?, high[1..].trim().parse().ok()?))))
}

/// The values that a weighted entry can take, each with a weight above zero. `{}` has none.
pub(crate) struct Weights<'a>(Vec<(&'a Node, u128)>);

impl<'a> Weights<'a> {
    /// Reads a single value, a list of equally likely ones, or `value: weight` lines.
    pub fn of(node: &'a Node) -> Result<Self, Problem> {
        match node.value() {
            Value::List(items) | Value::Set(items) if items.is_empty() => {
                Err(node.error("the list has nothing to pick from").with_help("add a value, or remove the entry"))
            }
            Value::List(items) | Value::Set(items) => Ok(Self(items.iter().map(|item| (item, 1)).collect())),
            Value::Map(entries) => {
                let mut weights = Vec::new();
                for (value, weight) in entries.iter() {
                    // A trigger's `-` can take a weight below zero.
                    if let Ok(weight @ 1..) = u128::try_from(read_weight(value, weight)?) {
                        weights.push((value, weight));
                    }
                }
                if weights.is_empty() && !entries.is_empty() {
                    return Err(node
                        .error("every weight is zero")
                        .with_help("give the value that you want a weight of 1"));
                }
                Ok(Self(weights))
            }
            _ => Ok(Self(vec![(node, 1)])),
        }
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = &'a Node> {
        self.0.iter().map(|&(value, _)| value)
    }
}

fn read_weight(value: &Node, weight: &Node) -> Result<i64, Problem> {
    match *weight.value() {
        Value::Bool(on) => Ok(on.into()),
        Value::Float(weight) if weight.is_finite() => Ok(weight as i64),
        Value::Null if matches!(value.as_str(), Some("player" | "PLAYER" | "number" | "NUMBER")) => {
            Err(value.error("a value that starts with `{` is read as weights").with_help("put it in quotes"))
        }
        _ => weight.to_int().map_err(|_| {
            value
                .error(format!("the weight of {} must be a number, not {}", value.describe(), weight.describe()))
                .with_help("write `value: 50`, with a space after the colon; 0 means never")
        }),
    }
}

/// A chance from 0 to 100.
pub(crate) fn read_percentage(node: &Node) -> Result<f64, Problem> {
    let number = match node.value() {
        Value::Int(number) => Some(*number as f64),
        Value::Float(number) => Some(*number),
        Value::Bool(on) => Some(u8::from(*on).into()),
        _ => node.as_str().and_then(|text| text.trim().parse().ok()),
    };
    number.ok_or_else(|| node.expected("a percentage").with_help("write a number from 0 to 100, without `%`"))
}
