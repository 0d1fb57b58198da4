//! What an unquoted scalar means in YAML 1.1. Dates stay text.

use super::Value;

pub(super) fn resolve(text: &str) -> Value {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" | "yes" | "Yes" | "YES" | "on" | "On" | "ON" => Value::Bool(true),
        "false" | "False" | "FALSE" | "no" | "No" | "NO" | "off" | "Off" | "OFF" => Value::Bool(false),
        ".nan" | ".NaN" | ".NAN" => Value::Float(f64::NAN),
        _ => number(text).unwrap_or_else(|| Value::Text(text.into())),
    }
}

fn number(text: &str) -> Option<Value> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let sign: i8 = if text.starts_with('-') { -1 } else { 1 };
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    let digits = unsigned.replace('_', "");
    if !digits.contains('.') {
        return i64::try_from(integer(&digits)? * i128::from(sign)).ok().map(Value::Int);
    }
    let magnitude = match digits.as_str() {
        ".inf" | ".Inf" | ".INF" => f64::INFINITY,
        // An exponent needs its sign, and a sign needs a digit before the point.
        _ if digits.contains(['e', 'E']) && !digits.contains(['+', '-']) => return None,
        _ if digits.starts_with('.') && unsigned != text => return None,
        _ => digits.parse().ok()?,
    };
    Some(Value::Float(magnitude * f64::from(sign)))
}

fn integer(digits: &str) -> Option<i128> {
    let parse = |digits: &str, radix| {
        let magnitude = u64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
        magnitude.map(i128::from)
    };
    if let Some(hex) = digits.strip_prefix("0x") {
        parse(hex, 16)
    } else if let Some(binary) = digits.strip_prefix("0b") {
        parse(binary, 2)
    } else if digits.starts_with('0') {
        parse(digits, 8)
    } else {
        // `1:30` is ninety.
        let mut places = digits.split(':');
        let first = parse(places.next()?, 10)?;
        places.try_fold(first, |sum, place| {
            sum.checked_mul(60)?.checked_add(parse(place, 10).filter(|&value| value < 60 && place.len() <= 2)?)
        })
    }
}
