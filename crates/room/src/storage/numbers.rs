//! Python's arithmetic, with integers bounded before they are computed.

use std::cmp::Ordering;

use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use tombolo_protocol::client::Operator;
use tombolo_protocol::{BigInt, Value};

use super::operations::Failure;

/// Integers of this many bits have at most the 4,300 digits that Python's clients can read.
const MAX_BITS: u64 = 14_284;

pub(super) enum Number {
    Int(BigInt),
    Float(f64),
}

impl Number {
    /// Python counts booleans as integers.
    pub fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Bool(flag) => Some(Self::Int((*flag).into())),
            Value::Int(number) => Some(Self::Int((*number).into())),
            Value::BigInt(number) => Some(Self::Int(number.clone())),
            Value::Float(number) => Some(Self::Float(*number)),
            _ => None,
        }
    }

    pub fn round(self, round: fn(f64) -> f64) -> Result<Value, Failure> {
        match self {
            Self::Int(number) => Ok(number.into()),
            Self::Float(number) => {
                BigInt::from_f64(round(number)).map(Value::from).ok_or_else(|| "the number is not finite".into())
            }
        }
    }

    /// An integer as a position, clamped.
    pub fn index(&self) -> Option<i64> {
        let Self::Int(number) = self else { return None };
        Some(number.to_i64().unwrap_or(if number.is_negative() { i64::MIN } else { i64::MAX }))
    }

    /// An integer as a number of repeats, clamped.
    pub fn count(&self) -> Option<usize> {
        Some(usize::try_from(self.index()?.max(0)).unwrap_or(usize::MAX))
    }

    /// Exact even where the integer has no float. Whatever is compared with NaN is neither less nor greater.
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a.cmp(b),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b).unwrap_or(Ordering::Equal),
            (Self::Float(_), Self::Int(_)) => other.compare(self).reverse(),
            (Self::Int(a), Self::Float(b)) => match BigInt::from_f64(b.floor()) {
                Some(floor) => a.cmp(&floor).then(if b.fract() == 0.0 { Ordering::Equal } else { Ordering::Less }),
                None => 0.0.partial_cmp(b).unwrap_or(Ordering::Equal),
            },
        }
    }

    fn float(&self) -> Result<f64, Failure> {
        match self {
            Self::Int(number) => number
                .to_f64()
                .filter(|float| float.is_finite())
                .ok_or_else(|| "an integer is too large for a float".into()),
            Self::Float(number) => Ok(*number),
        }
    }
}

/// `None` if the operator does not work on these numbers.
pub(super) fn calculate(operator: &Operator, left: Number, right: Number) -> Option<Result<Value, Failure>> {
    if let (Number::Int(a), Number::Int(b)) = (&left, &right)
        && !(*operator == Operator::Pow && b.is_negative())
    {
        return Some(integers(operator, a, b)?.and_then(bounded).map(Value::from));
    }
    match (left.float(), right.float()) {
        (Ok(a), Ok(b)) => Some(floats(operator, a, b)?.map(Value::from)),
        (Err(failure), _) | (_, Err(failure)) => Some(Err(failure)),
    }
}

fn too_large() -> Failure {
    format!("the result would have more than {MAX_BITS} bits")
}

fn bounded(number: BigInt) -> Result<BigInt, Failure> {
    if number.bits() > MAX_BITS { Err(too_large()) } else { Ok(number) }
}

fn integers(operator: &Operator, a: &BigInt, b: &BigInt) -> Option<Result<BigInt, Failure>> {
    let amount = b.to_u64().unwrap_or(u64::MAX);
    Some(match operator {
        Operator::Add => Ok(a + b),
        Operator::Mul => Ok(a * b),
        Operator::And => Ok(a & b),
        Operator::Or => Ok(a | b),
        Operator::Xor => Ok(a ^ b),
        Operator::Mod if b.is_zero() => Err("division by zero".into()),
        Operator::Mod => Ok(a.mod_floor(b)),
        // The powers of -1, 0 and 1 repeat, so any exponent will do for them.
        Operator::Pow if a.bits() <= 1 => Ok(a.pow(if b.is_zero() { 0 } else { 2 - u32::from(b.is_odd()) })),
        Operator::Pow if (a.bits() - 1).saturating_mul(amount) > MAX_BITS => Err(too_large()),
        Operator::Pow => Ok(a.pow(amount as u32)),
        Operator::LeftShift | Operator::RightShift if b.is_negative() => Err("the shift is negative".into()),
        Operator::LeftShift if a.is_zero() => Ok(BigInt::zero()),
        Operator::LeftShift if amount > MAX_BITS => Err(too_large()),
        Operator::LeftShift => Ok(a << amount),
        Operator::RightShift => Ok(a >> amount.min(a.bits() + 1)),
        _ => return None,
    })
}

fn floats(operator: &Operator, a: f64, b: f64) -> Option<Result<f64, Failure>> {
    Some(match operator {
        Operator::Add => Ok(a + b),
        Operator::Mul => Ok(a * b),
        Operator::Mod if b == 0.0 => Err("division by zero".into()),
        Operator::Mod => Ok(match a % b {
            0.0 => 0.0_f64.copysign(b),
            rest if (rest < 0.0) != (b < 0.0) => rest + b,
            rest => rest,
        }),
        Operator::Pow => match a.powf(b) {
            power if power.is_finite() || !a.is_finite() || !b.is_finite() => Ok(power),
            _ => Err("the result is not a finite real number".into()),
        },
        _ => return None,
    })
}
