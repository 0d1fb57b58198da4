//! Writes the bytes that Python's `json` module writes with compact separators and `ensure_ascii=False`.

use std::collections::BTreeMap;
use std::fmt::Write;

use indexmap::IndexMap;

use super::Value;
use crate::{ItemFlags, ItemId, LocationId, SlotId};

/// Something with a JSON form.
pub trait WriteJson {
    /// Appends the JSON form to `out`.
    fn write_json(&self, out: &mut String);

    /// The JSON form.
    fn to_json(&self) -> String {
        let mut out = String::new();
        self.write_json(&mut out);
        out
    }
}

/// Writes an object member by member. The closing brace is written when the writer is dropped.
pub struct ObjectWriter<'a> {
    out: &'a mut String,
    empty: bool,
}

impl<'a> ObjectWriter<'a> {
    /// Opens an object at the end of `out`.
    pub fn new(out: &'a mut String) -> Self {
        out.push('{');
        Self { out, empty: true }
    }

    /// Adds a member.
    pub fn member(&mut self, key: &str, value: &(impl WriteJson + ?Sized)) -> &mut Self {
        if !std::mem::take(&mut self.empty) {
            self.out.push(',');
        }
        key.write_json(self.out);
        self.out.push(':');
        value.write_json(self.out);
        self
    }
}

impl Drop for ObjectWriter<'_> {
    fn drop(&mut self) {
        self.out.push('}');
    }
}

impl WriteJson for Value {
    fn write_json(&self, out: &mut String) {
        match self {
            Self::Null => out.push_str("null"),
            Self::Bool(value) => value.write_json(out),
            Self::Int(value) => value.write_json(out),
            Self::BigInt(value) => out.push_str(&value.to_string()),
            Self::Float(value) => value.write_json(out),
            Self::String(text) => text.write_json(out),
            Self::List(elements) => elements.write_json(out),
            Self::Object(members) => members.write_json(out),
        }
    }
}

impl WriteJson for str {
    fn write_json(&self, out: &mut String) {
        out.push('"');
        let mut start = 0;
        for (index, byte) in self.bytes().enumerate() {
            if byte >= 0x20 && byte != b'"' && byte != b'\\' {
                continue;
            }
            out.push_str(&self[start..index]);
            start = index + 1;
            match byte {
                b'"' => out.push_str("\\\""),
                b'\\' => out.push_str("\\\\"),
                b'\n' => out.push_str("\\n"),
                b'\r' => out.push_str("\\r"),
                b'\t' => out.push_str("\\t"),
                0x08 => out.push_str("\\b"),
                0x0c => out.push_str("\\f"),
                _ => drop(write!(out, "\\u{byte:04x}")),
            }
        }
        out.push_str(&self[start..]);
        out.push('"');
    }
}

impl WriteJson for f64 {
    fn write_json(&self, out: &mut String) {
        if !self.is_finite() {
            let infinity = if *self > 0.0 { "Infinity" } else { "-Infinity" };
            return out.push_str(if self.is_nan() { "NaN" } else { infinity });
        }
        // Rust's debug form switches to an exponent where Python's `repr` does, but spells it without sign or padding.
        let text = format!("{self:?}");
        match text.split_once('e').and_then(|(digits, exponent)| Some((digits, exponent.parse::<i32>().ok()?))) {
            Some((digits, exponent)) => out.push_str(&format!("{digits}e{exponent:+03}")),
            None => out.push_str(&text),
        }
    }
}

macro_rules! write_as {
    ($($($source:ty),+ => |$value:ident, $out:ident| $write:expr;)*) => {$($(
        impl WriteJson for $source {
            fn write_json(&self, $out: &mut String) {
                let $value = self;
                $write
            }
        }
    )+)*};
}

write_as! {
    bool => |value, out| out.push_str(if *value { "true" } else { "false" });
    u8, u32, u64, usize, i64 => |value, out| out.push_str(itoa::Buffer::new().format(*value));
    String => |text, out| text.as_str().write_json(out);
    SlotId, ItemId, LocationId => |id, out| id.0.write_json(out);
    ItemFlags => |flags, out| flags.bits().write_json(out);
}

impl<T: WriteJson + ?Sized> WriteJson for &T {
    fn write_json(&self, out: &mut String) {
        (**self).write_json(out);
    }
}

impl<T: WriteJson> WriteJson for Option<T> {
    fn write_json(&self, out: &mut String) {
        match self {
            Some(value) => value.write_json(out),
            None => out.push_str("null"),
        }
    }
}

impl<T: WriteJson> WriteJson for [T] {
    fn write_json(&self, out: &mut String) {
        out.push('[');
        for (index, element) in self.iter().enumerate() {
            if index > 0 {
                out.push(',');
            }
            element.write_json(out);
        }
        out.push(']');
    }
}

impl<T: WriteJson> WriteJson for Vec<T> {
    fn write_json(&self, out: &mut String) {
        self.as_slice().write_json(out);
    }
}

impl<T: WriteJson> WriteJson for BTreeMap<SlotId, T> {
    fn write_json(&self, out: &mut String) {
        let mut object = ObjectWriter::new(out);
        for (slot, value) in self {
            object.member(itoa::Buffer::new().format(slot.0), value);
        }
    }
}

impl<T: WriteJson> WriteJson for IndexMap<String, T> {
    fn write_json(&self, out: &mut String) {
        let mut object = ObjectWriter::new(out);
        for (key, value) in self {
            object.member(key, value);
        }
    }
}
