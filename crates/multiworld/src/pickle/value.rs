//! Between pickles and JSON values, as Archipelago converts them when it sends slot data or stored data.

use tombolo_protocol::{BigInt, Map, Value};

use super::read::Node;
use super::view::expected;
use super::{View, Writer};
use crate::FormatError;

impl View<'_> {
    /// Tuples and sets become lists, and keys become text.
    pub(crate) fn value(self) -> Result<Value, FormatError> {
        self.value_within(Value::MAX_DEPTH)
    }

    pub(crate) fn map(self) -> Result<Map, FormatError> {
        self.map_within(Value::MAX_DEPTH)
    }

    /// `room` is how many more containers may open. It also ends a list that contains itself.
    fn value_within(self, room: usize) -> Result<Value, FormatError> {
        let inner = || room.checked_sub(1).ok_or(FormatError::TooLarge);
        Ok(match self.node {
            Node::None => Value::Null,
            Node::Bool(flag) => flag.into(),
            Node::Int(number) => number.into(),
            Node::Float(number) => number.into(),
            Node::Text(_) => self.string()?.into(),
            Node::BigInt(span) => {
                let bytes = span.of(self.pickle.input);
                self.spend(bytes.len())?;
                BigInt::from_signed_bytes_le(bytes).into()
            }
            Node::Bytes(span) => {
                let bytes = span.of(self.pickle.input);
                self.spend(bytes.len().saturating_mul(size_of::<Value>()))?;
                Value::list(bytes.iter().copied())
            }
            Node::Tuple(_) | Node::List(_) => Value::List(self.list(|member| member.value_within(inner()?))?),
            Node::Dict(_) => self.map_within(room)?.into(),
            Node::Record(class, _) => {
                let (name, fields) = class.fields().ok_or_else(|| expected("a named tuple"))?;
                self.spend(size_of::<Map>() * fields.len())?;
                let values = self.list(|member| member.value_within(inner()?))?;
                Value::object(fields.iter().copied().zip(values).chain([("class", name.into())]))
            }
            Node::Instance(_) => self.get("value")?.map_or(Ok(Value::Null), |value| value.value_within(inner()?))?,
            Node::Class(_) => return Err(expected("a value")),
        })
    }

    fn map_within(self, room: usize) -> Result<Map, FormatError> {
        let inner = room.checked_sub(1).ok_or(FormatError::TooLarge)?;
        self.spend(size_of::<Map>())?;
        let entries = self.entries()?;
        let mut map = Map::with_capacity(entries.len());
        for (key, value) in entries {
            let key = match key.value_within(inner)? {
                Value::String(text) => text,
                other => other.to_string(),
            };
            map.insert(key, value.value_within(inner)?);
        }
        Ok(map)
    }
}

impl Writer {
    pub(crate) fn value(&mut self, value: &Value) -> &mut Self {
        match value {
            Value::Null => self.none(),
            Value::Bool(flag) => self.flag(*flag),
            Value::Int(number) => self.int(*number),
            Value::BigInt(number) => self.long(&number.to_signed_bytes_le()),
            Value::Float(number) => self.float(*number),
            Value::String(text) => self.text(text),
            Value::List(members) => self.list(members, Self::value),
            Value::Object(map) => self.map(map),
        }
    }

    pub(crate) fn map(&mut self, map: &Map) -> &mut Self {
        self.dict(map, |out, (key, value)| out.text(key).value(value))
    }
}
