//! Python's equality and order, under which `1`, `1.0` and `true` are the same.

use std::cmp::Ordering;

use num_traits::FromPrimitive;
use tombolo_protocol::{BigInt, Map, Value, WriteJson};

use super::numbers::Number;

/// A text that two values share exactly if Python finds them equal.
pub(super) fn identity(value: &Value) -> String {
    normalise(value).to_json()
}

fn normalise(value: &Value) -> Value {
    match value {
        Value::Bool(flag) => Value::Int((*flag).into()),
        Value::Float(number) if number.fract() == 0.0 => BigInt::from_f64(*number).into(),
        Value::List(elements) => Value::list(elements.iter().map(normalise)),
        Value::Object(members) => {
            let mut members: Map = members.iter().map(|(key, value)| (key.clone(), normalise(value))).collect();
            members.sort_unstable_keys();
            members.into()
        }
        _ => value.clone(),
    }
}

/// `None` if Python cannot order the two.
pub(super) fn order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        (Value::List(a), Value::List(b)) => {
            for (a, b) in a.iter().zip(b) {
                // Elements that have no order may still be equal, and then the next pair decides.
                match order(a, b)
                    .or_else(|| (a.as_list().is_none() && identity(a) == identity(b)).then_some(Ordering::Equal))
                {
                    Some(Ordering::Equal) => {}
                    decided => return decided,
                }
            }
            Some(a.len().cmp(&b.len()))
        }
        _ => Some(Number::of(a)?.compare(&Number::of(b)?)),
    }
}
