//! Field types that read well in JSON and lose no bit on the way there and back.

use std::fmt;

use base64::prelude::{BASE64_STANDARD, Engine};
use encoding_rs::SHIFT_JIS;
use serde::de::{self, Deserializer};
use serde::{Deserialize, Serialize, Serializer};

use crate::error::{Error, Result};
use crate::wire::{Reader, Wire};

/// Whatever single value stands in the JSON, for the types that take more than one kind.
pub(crate) enum Scalar {
    Bool(bool),
    Integer(i128),
    Real(f64),
    Text(String),
}

impl<'de> Deserialize<'de> for Scalar {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl de::Visitor<'_> for Visitor {
            type Value = Scalar;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a single value")
            }
            fn visit_bool<E>(self, value: bool) -> Result<Scalar, E> {
                Ok(Scalar::Bool(value))
            }
            fn visit_i64<E>(self, value: i64) -> Result<Scalar, E> {
                Ok(Scalar::Integer(value.into()))
            }
            fn visit_u64<E>(self, value: u64) -> Result<Scalar, E> {
                Ok(Scalar::Integer(value.into()))
            }
            fn visit_f64<E>(self, value: f64) -> Result<Scalar, E> {
                Ok(Scalar::Real(value))
            }
            fn visit_str<E>(self, value: &str) -> Result<Scalar, E> {
                Ok(Scalar::Text(value.into()))
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}

impl Scalar {
    /// A whole number that fits `T`, written as such or as `"0x…"`.
    pub fn number<T: TryFrom<i128>>(&self) -> Option<T> {
        match self {
            Self::Integer(number) => T::try_from(*number).ok(),
            Self::Text(text) => T::try_from(u32::from_str_radix(text.strip_prefix("0x")?, 16).ok()?.into()).ok(),
            Self::Bool(_) | Self::Real(_) => None,
        }
    }

    pub fn is_not<E: de::Error>(&self, expected: impl fmt::Display) -> E {
        E::custom(format_args!("expected {expected}, found {self}"))
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => write!(f, "{value:?}"),
            Self::Text(value) => write!(f, "{value:?}"),
        }
    }
}

/// Gives a newtype the form in a file of what it wraps.
macro_rules! wire_as_inner {
    ($name:ident) => {
        impl $crate::wire::Wire for $name {
            fn read(reader: &mut $crate::wire::Reader) -> $crate::error::Result<Self> {
                $crate::wire::Wire::read(reader).map(Self)
            }

            fn write(&self, out: &mut Vec<u8>) {
                $crate::wire::Wire::write(&self.0, out);
            }
        }
    };
}
pub(crate) use wire_as_inner;

/// The bits of a 32-bit float. JSON has no infinity or NaN, so those are `"inf"`, `"-inf"` and `"nan:7FC00000"`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Float(u32);
wire_as_inner!(Float);

impl Float {
    pub fn new(value: f32) -> Self {
        Self(value.to_bits())
    }

    pub fn get(self) -> f32 {
        f32::from_bits(self.0)
    }
}

impl Serialize for Float {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = self.get();
        if value.is_nan() {
            return serializer.collect_str(&format_args!("nan:{:08X}", self.0));
        } else if value.is_infinite() {
            return serializer.collect_str(&value);
        }
        // JSON is read as 64-bit floats, and not always to the last bit. A few short forms lie so near the middle
        // between two 32-bit floats that rounding twice would end on the wrong one.
        let is_safe = |short: &f64| [1.0 - 1e-14, 1.0 + 1e-14].iter().all(|slip| (short * slip) as f32 == value);
        serializer.serialize_f64(format!("{value:e}").parse().ok().filter(is_safe).unwrap_or(value.into()))
    }
}

impl<'de> Deserialize<'de> for Float {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let scalar = Scalar::deserialize(deserializer)?;
        let value = match &scalar {
            Scalar::Integer(number) => Some(Self::new(*number as f32)),
            Scalar::Real(number) => Some(Self::new(*number as f32)).filter(|float| float.get().is_finite()),
            Scalar::Text(text) if text == "inf" || text == "-inf" => text.parse().ok().map(Self::new),
            Scalar::Text(text) => {
                let bits = text.strip_prefix("nan:").and_then(|bits| u32::from_str_radix(bits, 16).ok());
                bits.map(Self).filter(|float| float.get().is_nan())
            }
            Scalar::Bool(_) => None,
        };
        value.ok_or_else(|| scalar.is_not("a number that fits a 32-bit float"))
    }
}

/// 32 bits that read best in hexadecimal: an id, a colour or packed parameters.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Word(pub u32);
wire_as_inner!(Word);

impl Serialize for Word {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:#010X}", self.0))
    }
}

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let scalar = Scalar::deserialize(deserializer)?;
        scalar.number().map(Self).ok_or_else(|| scalar.is_not("32 bits, as a number or as \"0x…\""))
    }
}

/// A byte that is meant to be true or false, and is a number when it is neither.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Flag(u8);
wire_as_inner!(Flag);

impl Serialize for Flag {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0 < 2 { serializer.serialize_bool(self.0 == 1) } else { serializer.serialize_u8(self.0) }
    }
}

impl<'de> Deserialize<'de> for Flag {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Scalar::deserialize(deserializer)? {
            Scalar::Bool(value) => Ok(Self(value.into())),
            other => other.number().map(Self).ok_or_else(|| other.is_not("true, false or a number up to 255")),
        }
    }
}

/// Bytes that nobody has explained, in hexadecimal.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Hex(pub Vec<u8>);

impl Hex {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn parse(text: &str) -> Option<Vec<u8>> {
        let digits = text.chars().filter(|&c| c != ' ').map(|c| c.to_digit(16)).collect::<Option<Vec<_>>>()?;
        let (pairs, []) = digits.as_chunks() else { return None };
        Some(pairs.iter().map(|[high, low]| (high << 4 | low) as u8).collect())
    }
}

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02X}"))
    }
}

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = Self::parse(&String::deserialize(deserializer)?);
        bytes.map(Self).ok_or_else(|| de::Error::custom("expected bytes, as pairs of hexadecimal digits"))
    }
}

/// Many bytes that only the import needs, in Base64 behind their CRC-32.
pub(crate) struct Original(pub Vec<u8>);

impl Serialize for Original {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&format!("{:08X}:{}", crc32fast::hash(&self.0), BASE64_STANDARD.encode(&self.0)))
    }
}

impl<'de> Deserialize<'de> for Original {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let decode = |(sum, data): (&str, &str)| {
            BASE64_STANDARD.decode(data).ok().filter(|bytes| u32::from_str_radix(sum, 16) == Ok(crc32fast::hash(bytes)))
        };
        let bytes = String::deserialize(deserializer)?.split_once(':').and_then(decode);
        bytes.map(Self).ok_or_else(|| de::Error::custom("this copy of the original was changed; export it again"))
    }
}

/// Marks a name that is given byte by byte, because it is no text or has more behind its end.
const BYTES: &str = "bytes:";

fn name_as_bytes(bytes: &[u8]) -> String {
    format!("{BYTES}{}", Hex(bytes.into()))
}

fn name_to_bytes(text: &str, encode: impl Fn(&str) -> Option<Vec<u8>>) -> Result<Vec<u8>, String> {
    match text.strip_prefix(BYTES) {
        Some(digits) => Hex::parse(digits).ok_or(format!("expected pairs of hexadecimal digits after {BYTES:?}")),
        None => encode(text).ok_or(format!("{text:?} has a character that the game cannot store")),
    }
}

/// A name in Shift JIS, filled up with zeros.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Name<const N: usize>(pub [u8; N]);

impl<const N: usize> Name<N> {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut bytes = name_to_bytes(text, |text| {
            let (bytes, _, has_errors) = SHIFT_JIS.encode(text);
            (!has_errors && !text.contains('\0')).then(|| bytes.into())
        })?;
        bytes.resize(bytes.len().max(N), 0);
        bytes.try_into().map(Self).map_err(|long: Vec<_>| format!("{text:?} takes {} bytes, and {N} fit", long.len()))
    }

    /// What the game sees: the text before the first zero.
    pub fn text(&self) -> String {
        shift_jis(self.0.split(|&byte| byte == 0).next().unwrap_or_default())
    }
}

pub(crate) fn shift_jis(bytes: &[u8]) -> String {
    SHIFT_JIS.decode_without_bom_handling(bytes).0.into()
}

impl<const N: usize> Wire for Name<N> {
    fn read(reader: &mut Reader) -> Result<Self> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(reader.take("", N)?);
        Ok(Self(bytes))
    }

    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.0);
    }
}

impl<const N: usize> Serialize for Name<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.text();
        serializer.serialize_str(&if Self::parse(&text) == Ok(*self) { text } else { name_as_bytes(&self.0) })
    }
}

impl<'de, const N: usize> Deserialize<'de> for Name<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// A name in UTF-8 that a zero ends.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Terminated(Vec<u8>);

impl From<Terminated> for String {
    fn from(Terminated(bytes): Terminated) -> Self {
        str::from_utf8(&bytes).ok().filter(|text| !text.starts_with(BYTES)).map_or(name_as_bytes(&bytes), Self::from)
    }
}

impl TryFrom<String> for Terminated {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let bytes = name_to_bytes(&text, |text| Some(text.into()))?;
        if bytes.contains(&0) { Err("a zero byte would end this name early".into()) } else { Ok(Self(bytes)) }
    }
}

impl Wire for Terminated {
    fn read(reader: &mut Reader) -> Result<Self> {
        reader.terminated("").map(|bytes| Self(bytes.into()))
    }

    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.0.iter().chain(&[0]));
    }
}

/// What follows some data: `bytes`, and then `fill` up to a multiple of `align`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Padding {
    #[serde(default, skip_serializing_if = "Hex::is_empty")]
    pub bytes: Hex,
    pub align: u8,
    pub fill: u8,
}

impl Padding {
    /// Describes the rest of `reader`, so that data of another length will end on the same kind of boundary.
    pub fn read(reader: &Reader, align: u8, usual_fill: u8) -> Self {
        let rest = reader.rest();
        if !(reader.position() + rest.len()).is_multiple_of(align.into()) {
            return Self { bytes: Hex(rest.into()), align: 1, fill: usual_fill };
        }
        let fill = rest.last().copied().filter(|last| matches!(last, 0 | 0xFF)).unwrap_or(usual_fill);
        let filled = rest.iter().rev().take(usize::from(align) - 1).take_while(|&&byte| byte == fill).count();
        Self { bytes: Hex(rest[..rest.len() - filled].into()), align, fill }
    }

    /// For a section of one of Retro's files.
    pub fn of_section(reader: &Reader) -> Self {
        Self::read(reader, 32, 0)
    }

    pub fn write(&self, out: &mut Vec<u8>) -> Result<()> {
        if !self.align.is_power_of_two() {
            return Err(Error::mistake("padding.align", "expected a power of two, or 1 for no filling"));
        }
        out.extend(&self.bytes.0);
        out.resize(out.len().next_multiple_of(self.align.into()), self.fill);
        Ok(())
    }
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
