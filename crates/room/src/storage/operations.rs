//! The operations of `Set`, with Python's results. Each checks the size of its result before it builds it.

use std::cmp::Ordering;
use std::collections::HashSet;

use tombolo_protocol::client::{Operation, Operator};
use tombolo_protocol::{Map, Value};

use super::compare::{identity, order};
use super::numbers::{self, Number};

/// Why an operation cannot be done.
pub(super) type Failure = String;

/// How the value after an operation relates to the one before.
pub(super) enum Effect {
    Kept,
    Mutated,
    TookOperand,
    Computed,
}

/// At most the length of a value's JSON, and in proportion to the time that it takes to copy.
pub(super) fn weight(value: &Value) -> usize {
    match value {
        Value::BigInt(number) => number.bits() as usize / 4,
        Value::String(text) => text.len() + 2,
        Value::List(elements) => elements.iter().map(|element| weight(element) + 1).sum::<usize>() + 1,
        Value::Object(members) => members.iter().map(|(key, value)| key.len() + weight(value) + 4).sum::<usize>() + 1,
        _ => 1,
    }
}

pub(super) fn apply(value: &mut Value, operation: &Operation, max_bytes: usize) -> Result<Effect, Failure> {
    let operator = &operation.operator;
    let operand = match (operator, &operation.value) {
        (Operator::Other(_), _) => return Err("there is no such operation".into()),
        (Operator::Default, _) => return Ok(Effect::Kept),
        (Operator::Floor | Operator::Ceil, _) => {
            let number = Number::of(value).ok_or_else(|| format!("{} cannot be rounded", value.kind()))?;
            *value = number.round(if *operator == Operator::Floor { f64::floor } else { f64::ceil })?;
            return Ok(Effect::Computed);
        }
        (_, None) => return Err("`value` is missing".into()),
        (_, Some(operand)) => operand,
    };
    let kinds = (value.kind(), operand.kind());
    let unsuited = || format!("it does not work on {} with {}", kinds.0, kinds.1);
    match operator {
        Operator::Replace | Operator::Max | Operator::Min => {
            let wanted = if *operator == Operator::Max { Ordering::Greater } else { Ordering::Less };
            if *operator != Operator::Replace && order(operand, value).ok_or_else(unsuited)? != wanted {
                return Ok(Effect::Kept);
            }
            value.clone_from(operand);
            Ok(Effect::TookOperand)
        }
        Operator::Remove | Operator::Pop | Operator::Update => {
            mutate(value, operator, operand).ok_or_else(unsuited)??;
            Ok(Effect::Mutated)
        }
        _ => {
            combine(value, operator, operand, max_bytes).ok_or_else(unsuited)??;
            Ok(Effect::Computed)
        }
    }
}

/// Python's binary operators; `None` if the kinds do not suit.
fn combine(value: &mut Value, operator: &Operator, operand: &Value, max_bytes: usize) -> Option<Result<(), Failure>> {
    match (operator, &mut *value, operand) {
        (Operator::Add, Value::String(text), Value::String(more)) => text.push_str(more),
        (Operator::Add, Value::List(elements), Value::List(more)) => elements.extend_from_slice(more),
        (Operator::Or, Value::Object(members), Value::Object(more)) => members.extend(Map::clone(more)),
        (Operator::And, Value::Bool(flag), Value::Bool(other)) => *flag &= other,
        (Operator::Or, Value::Bool(flag), Value::Bool(other)) => *flag |= other,
        (Operator::Xor, Value::Bool(flag), Value::Bool(other)) => *flag ^= other,
        _ => {
            let result = match (operator, Number::of(value), Number::of(operand)) {
                (_, Some(left), Some(right)) => numbers::calculate(operator, left, right)?,
                (Operator::Mul, None, Some(count)) => repeat(value, count.count()?, max_bytes)?,
                (Operator::Mul, Some(count), None) => repeat(operand, count.count()?, max_bytes)?,
                _ => return None,
            };
            return Some(result.map(|result| *value = result));
        }
    }
    Some(Ok(()))
}

fn repeat(sequence: &Value, count: usize, max_bytes: usize) -> Option<Result<Value, Failure>> {
    let each = match sequence {
        Value::String(text) => text.len(),
        Value::List(_) => weight(sequence) - 1,
        _ => return None,
    };
    if each.saturating_mul(count) > max_bytes {
        return Some(Err(format!("the result would be larger than {max_bytes} bytes")));
    }
    Some(Ok(match sequence {
        Value::List(elements) => Value::list(elements.iter().cycle().take(elements.len() * count).cloned()),
        _ => sequence.as_str()?.repeat(count).into(),
    }))
}

/// The operations that change a list or object in place; `None` if the kinds do not suit.
fn mutate(value: &mut Value, operator: &Operator, operand: &Value) -> Option<Result<(), Failure>> {
    match (operator, value) {
        (Operator::Remove, Value::List(elements)) => {
            let unwanted = identity(operand);
            if let Some(index) = elements.iter().position(|element| identity(element) == unwanted) {
                elements.remove(index);
            }
        }
        (Operator::Pop, Value::List(elements)) => return Some(pop(elements, Number::of(operand)?.index()?)),
        (Operator::Pop, Value::Object(members)) => match operand {
            Value::List(_) | Value::Object(_) => return None,
            Value::String(key) => drop(members.shift_remove(key)),
            _ => {}
        },
        (Operator::Update, Value::List(elements)) => {
            let present: HashSet<_> = elements.iter().map(identity).collect();
            elements.extend(iterate(operand)?.into_iter().filter(|entry| !present.contains(&identity(entry))));
        }
        (Operator::Update, Value::Object(members)) => match operand {
            Value::Object(more) => members.extend(Map::clone(more)),
            _ => members.extend(iterate(operand)?.iter().map(pair).collect::<Option<Vec<_>>>()?),
        },
        _ => return None,
    }
    Some(Ok(()))
}

/// An index past the end is ignored, and a negative one counts from the end.
fn pop(elements: &mut Vec<Value>, index: i64) -> Result<(), Failure> {
    let length = elements.len() as i64;
    if index < -length {
        return Err(format!("the list has only {length} elements"));
    }
    if index < length {
        elements.remove(index.rem_euclid(length) as usize);
    }
    Ok(())
}

/// What Python's `for` yields.
fn iterate(value: &Value) -> Option<Vec<Value>> {
    match value {
        Value::List(elements) => Some(elements.clone()),
        Value::Object(members) => Some(members.keys().map(Value::from).collect()),
        Value::String(text) if text.len() <= crate::limits::PACKET_VALUES => {
            Some(text.chars().map(|letter| letter.to_string().into()).collect())
        }
        _ => None,
    }
}

/// A `[key, value]` entry. A key that is not a string becomes one, as it would when Python wrote it as JSON.
fn pair(entry: &Value) -> Option<(String, Value)> {
    match <[Value; 2]>::try_from(iterate(entry)?).ok()? {
        [Value::List(_) | Value::Object(_), _] => None,
        [Value::String(key), value] => Some((key, value)),
        [key, value] => Some((key.to_string(), value)),
    }
}
