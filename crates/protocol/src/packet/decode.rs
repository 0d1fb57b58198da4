//! Typed values from JSON text, as forgiving as Archipelago's server is with real clients.

use std::collections::BTreeMap;
use std::fmt;

use indexmap::IndexMap;

use crate::json::{Reader, WriteJson};
use crate::{ItemFlags, ItemId, ItemsHandling, JsonError, LocationId, SlotId, Value};

/// Why a frame or packet cannot be decoded. The message names the field.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct PacketError {
    path: String,
    problem: String,
}

impl PacketError {
    pub(crate) fn new(problem: impl Into<String>) -> Self {
        Self { path: String::new(), problem: problem.into() }
    }

    /// Places the error below a member's name or an `[index]`.
    pub(super) fn within(mut self, step: &str) -> Self {
        let dot = if self.path.is_empty() || self.path.starts_with('[') { "" } else { "." };
        self.path = format!("{step}{dot}{}", self.path);
        self
    }
}

impl fmt::Display for PacketError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.path.is_empty() { f.write_str(&self.problem) } else { write!(f, "`{}` {}", self.path, self.problem) }
    }
}

impl From<JsonError> for PacketError {
    fn from(error: JsonError) -> Self {
        Self::new(error.to_string())
    }
}

type Result<T> = std::result::Result<T, PacketError>;

pub(crate) trait Decode: Sized {
    fn decode(reader: &mut Reader<'_>) -> Result<Self>;
}

pub(super) fn mismatch(expected: &str, found: &Value) -> PacketError {
    PacketError::new(format!("must be {expected}, not {}", found.kind()))
}

/// Fails unless the next value begins with `first`.
pub(super) fn expect(reader: &mut Reader<'_>, first: u8, expected: &str) -> Result<()> {
    if reader.peek() == Some(first) { Ok(()) } else { Err(mismatch(expected, &reader.value()?)) }
}

/// Engines whose only number is a float (GameMaker, Godot) write `30.0` for 30.
pub(super) fn whole(value: &Value) -> Option<i64> {
    match *value {
        Value::Int(number) => Some(number),
        Value::Bool(flag) => Some(flag.into()),
        Value::Float(number) if number.fract() == 0.0 && number.abs() < i64::MAX as f64 => Some(number as i64),
        _ => None,
    }
}

impl Decode for Value {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        Ok(reader.value()?)
    }
}

impl Decode for String {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        expect(reader, b'"', "a string")?;
        Ok(reader.string()?.into_owned())
    }
}

impl Decode for bool {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        Ok(reader.value()?.is_truthy())
    }
}

impl Decode for f64 {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        let value = reader.value()?;
        value.as_f64().ok_or_else(|| mismatch("a number", &value))
    }
}

impl Decode for i64 {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        let value = reader.value()?;
        whole(&value).ok_or_else(|| mismatch("a 64-bit integer", &value))
    }
}

macro_rules! narrow {
    ($($target:ty),+) => {$(
        impl Decode for $target {
            fn decode(reader: &mut Reader<'_>) -> Result<Self> {
                let number = i64::decode(reader)?;
                number.try_into().map_err(|_| PacketError::new(format!("is out of range: {number}")))
            }
        }
    )+};
}
narrow!(u32, usize);

impl Decode for SlotId {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        u32::decode(reader).map(Self)
    }
}

impl Decode for ItemId {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        i64::decode(reader).map(Self)
    }
}

impl Decode for LocationId {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        let value = reader.value()?;
        value.as_i64().map(Self).ok_or_else(|| mismatch("a 64-bit integer", &value))
    }
}

impl Decode for ItemFlags {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        i64::decode(reader).map(|bits| Self::from_bits_retain(bits as u8))
    }
}

impl Decode for ItemsHandling {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        let flags = match reader.value()? {
            Value::Int(bits) => Self::from_bits_truncate(bits as u8),
            Value::Bool(bit) => Self::from_bits_truncate(bit.into()),
            other => return Err(mismatch("an integer", &other)),
        };
        if flags.is_empty() || flags.contains(Self::OTHER_WORLDS) {
            Ok(flags)
        } else {
            Err(PacketError::new("must have flag 1 if it has flag 2 or 4"))
        }
    }
}

impl WriteJson for ItemsHandling {
    fn write_json(&self, out: &mut String) {
        self.bits().write_json(out);
    }
}

impl<T: Decode> Decode for Option<T> {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        if reader.peek() == Some(b'n') { Ok(reader.skip().map(|_| None)?) } else { T::decode(reader).map(Some) }
    }
}

impl<T: Decode> Decode for Vec<T> {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        let mut elements = Vec::new();
        if reader.peek() != Some(b'[') {
            // Lua has one kind of table, so its clients write an empty list as `{}`.
            return match reader.value()? {
                Value::Object(members) if members.is_empty() => Ok(elements),
                other => Err(mismatch("a list", &other)),
            };
        }
        reader.list(|reader| {
            let element = T::decode(reader).map_err(|error| error.within(&format!("[{}]", elements.len())))?;
            elements.push(element);
            Ok::<_, PacketError>(())
        })?;
        Ok(elements)
    }
}

impl<T: Decode> Decode for IndexMap<String, T> {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        expect(reader, b'{', "an object")?;
        let mut members = Self::new();
        reader.object(|reader, key| {
            let value = T::decode(reader).map_err(|error| error.within(&key))?;
            members.insert(key.into_owned(), value);
            Ok::<_, PacketError>(())
        })?;
        Ok(members)
    }
}

impl<T: Decode> Decode for BTreeMap<SlotId, T> {
    fn decode(reader: &mut Reader<'_>) -> Result<Self> {
        let slot = |key: &str| key.parse().map_err(|_| PacketError::new("is not a slot number").within(key));
        IndexMap::decode(reader)?.into_iter().map(|(key, value)| Ok((SlotId(slot(&key)?), value))).collect()
    }
}
