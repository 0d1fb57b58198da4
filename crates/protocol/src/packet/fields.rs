//! The ways in which a member of a packet may be present. Each has a reader on [`Fields`] and a writer of the
//! same name in [`write`]; the `record!` macro picks them by name.

use std::borrow::Cow;

use super::decode::{Decode, PacketError, expect, mismatch, whole};
use crate::json::Reader;
use crate::{LocationId, Map, Value};

type Result<T> = std::result::Result<T, PacketError>;

/// An object's members as undecoded text. Reading a member removes it.
pub(super) struct Fields<'a>(Vec<(Cow<'a, str>, &'a str)>);

impl<'a> Fields<'a> {
    pub fn read(reader: &mut Reader<'a>) -> Result<Self> {
        expect(reader, b'{', "an object")?;
        let mut members = Vec::new();
        reader.object(|reader, key| reader.skip().map(|text| members.push((key, text))))?;
        Ok(Self(members))
    }

    /// Must be there.
    pub fn required<T: Decode>(&mut self, key: &str) -> Result<T> {
        self.optional(key)?.ok_or_else(|| PacketError::new("is missing").within(key))
    }

    /// May be left out.
    pub fn optional<T: Decode>(&mut self, key: &str) -> Result<Option<T>> {
        // As in Python, the last of several members with one name counts.
        let text = self.0.extract_if(.., |(name, _)| name == key).last().map(|(_, text)| text);
        text.map(|text| T::decode(&mut Reader::new(text))).transpose().map_err(|error| error.within(key))
    }

    /// May be left out or null.
    pub fn nullable<T: Decode>(&mut self, key: &str) -> Result<Option<T>> {
        Ok(self.optional(key)?.flatten())
    }

    /// May be left out, and is always written.
    pub fn defaulted<T: Decode + Default>(&mut self, key: &str) -> Result<T> {
        Ok(self.optional(key)?.unwrap_or_default())
    }

    /// Whatever is wrong with it is left for the receiver to refuse.
    pub fn unchecked<T: Decode>(&mut self, key: &str) -> Result<Option<T>> {
        Ok(self.optional(key).ok().flatten())
    }

    /// A list of checked locations. Null, or a number that is no id, is dropped like any id that the slot lacks,
    /// because refusing the packet would lose the checks beside it.
    pub fn checks(&mut self, key: &str) -> Result<Vec<LocationId>> {
        struct Check(Option<LocationId>);
        impl Decode for Check {
            fn decode(reader: &mut Reader<'_>) -> Result<Self> {
                match reader.value()? {
                    value @ (Value::String(_) | Value::List(_) | Value::Object(_)) => {
                        Err(mismatch("an integer", &value))
                    }
                    value => Ok(Self(whole(&value).map(LocationId))),
                }
            }
        }
        Ok(self.required::<Vec<Check>>(key)?.into_iter().filter_map(|check| check.0).collect())
    }

    /// Every member that has not been read.
    pub fn rest(&mut self, _key: &str) -> Result<Map> {
        self.0.drain(..).map(|(key, text)| Ok((key.into_owned(), text.parse()?))).collect()
    }
}

pub(super) mod write {
    use crate::{Map, ObjectWriter, WriteJson};

    pub(crate) use {optional as nullable, optional as unchecked, required as checks, required as defaulted};

    pub fn required(object: &mut ObjectWriter<'_>, key: &str, value: &impl WriteJson) {
        object.member(key, value);
    }

    pub fn optional(object: &mut ObjectWriter<'_>, key: &str, value: &Option<impl WriteJson>) {
        if let Some(value) = value {
            object.member(key, value);
        }
    }

    pub fn rest(object: &mut ObjectWriter<'_>, _key: &str, members: &Map) {
        for (key, value) in members {
            object.member(key, value);
        }
    }
}
