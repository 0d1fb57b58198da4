//! Conversions between [`Value`], Rust's own types and serde.

use num_bigint::BigInt;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use super::{Map, Value};
use crate::{ItemId, LocationId, SlotId};

macro_rules! from {
    ($($($source:ty),+ => |$value:ident| $make:expr;)*) => {$($(
        impl From<$source> for Value {
            fn from($value: $source) -> Self {
                $make
            }
        }
    )+)*};
}

from! {
    bool => |value| Self::Bool(value);
    i8, i16, i32, u8, u16, u32 => |value| Self::Int(value.into());
    i64 => |value| Self::Int(value);
    u64, usize, i128, u128 => |value| i64::try_from(value).map_or_else(|_| Self::BigInt(value.into()), Self::Int);
    BigInt => |value| i64::try_from(&value).map_or(Self::BigInt(value), Self::Int);
    f64 => |value| Self::Float(value);
    String => |value| Self::String(value);
    &str, &String => |value| Self::String(value.to_owned());
    Map => |value| Self::Object(Box::new(value));
    SlotId, ItemId, LocationId => |id| id.0.into();
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Self {
        Self::list(elements)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// Objects keep the order that `serde_json` gave them, which is sorted unless its `preserve_order` feature is on.
/// To keep the order of a text, parse the text.
impl From<serde_json::Value> for Value {
    fn from(value: serde_json::Value) -> Self {
        use serde_json::Value as Json;
        match value {
            Json::Null => Self::Null,
            Json::Bool(value) => Self::Bool(value),
            Json::Number(number) => number.as_i128().map_or_else(|| number.as_f64().into(), Self::from),
            Json::String(text) => Self::String(text),
            Json::Array(elements) => Self::list(elements),
            Json::Object(members) => Self::object(members),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Int(value) => serializer.serialize_i64(*value),
            Self::BigInt(value) => {
                RawValue::from_string(value.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
            }
            Self::Float(value) => serializer.serialize_f64(*value),
            Self::String(text) => serializer.serialize_str(text),
            Self::List(elements) => elements.serialize(serializer),
            Self::Object(members) => members.serialize(serializer),
        }
    }
}

/// Works with `serde_json` only, and not below `#[serde(flatten)]` or an untagged enum: serde's data model has no
/// integer of any size, so the value is read from its raw text.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::<RawValue>::deserialize(deserializer)?.get().parse().map_err(de::Error::custom)
    }
}
