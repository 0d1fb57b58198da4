//! Numbers with names, and words of bit fields.

use serde::{Deserialize, Deserializer, Serializer};

use crate::values::Scalar;

pub(crate) fn serialize<S: Serializer>(value: u32, names: &[(u32, &str)], serializer: S) -> Result<S::Ok, S::Error> {
    match names.iter().find(|(known, _)| *known == value) {
        Some((_, name)) => serializer.serialize_str(name),
        None => serializer.serialize_u32(value),
    }
}

pub(crate) fn deserialize<'de, T: TryFrom<i128>, D: Deserializer<'de>>(
    names: &[(u32, &str)],
    deserializer: D,
) -> Result<T, D::Error> {
    let scalar = Scalar::deserialize(deserializer)?;
    let known = names.iter().find(|(_, name)| matches!(&scalar, Scalar::Text(text) if text == name));
    known.and_then(|&(value, _)| T::try_from(value.into()).ok()).or_else(|| scalar.number()).ok_or_else(|| {
        let names: Vec<_> = names.iter().map(|(_, name)| format!("{name:?}")).collect();
        scalar.is_not(format_args!("{} or a number of {} bits", names.join(", "), 8 * size_of::<T>()))
    })
}

/// What can be a field of [`bits`].
pub(crate) trait Bits: Copy {
    fn from_bits(bits: u32) -> Self;
    fn to_bits(self) -> u32;
}

impl Bits for bool {
    fn from_bits(bits: u32) -> Self {
        bits != 0
    }

    fn to_bits(self) -> u32 {
        self.into()
    }
}

impl Bits for u32 {
    fn from_bits(bits: u32) -> Self {
        bits
    }

    fn to_bits(self) -> u32 {
        self
    }
}

/// Declares a number that JSON shows by its name, where it has one.
macro_rules! named {
    ($(#[$meta:meta])* $name:ident($type:ty) { $($value:literal = $text:literal),* $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq)]
        pub(crate) struct $name(pub $type);
        $crate::values::wire_as_inner!($name);

        impl $name {
            const NAMES: &[(u32, &str)] = &[$(($value, $text)),*];
        }

        impl $crate::named::Bits for $name {
            fn from_bits(bits: u32) -> Self {
                Self(bits as $type)
            }

            fn to_bits(self) -> u32 {
                self.0.into()
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                $crate::named::serialize(self.0.into(), Self::NAMES, serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                $crate::named::deserialize(Self::NAMES, deserializer).map(Self)
            }
        }
    };
}
pub(crate) use named;

/// Declares a 32-bit word of fields, each with its mask. Bits under no mask are kept as `other_bits`.
macro_rules! bits {
    ($(#[$meta:meta])* $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty = $mask:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields, remote = "Self")]
        pub(crate) struct $name {
            $($(#[$field_meta])* pub $field: $type,)*
            #[serde(default, skip_serializing_if = "crate::values::is_default")]
            other_bits: $crate::values::Word,
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                Self::serialize(self, serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                let word = Self::deserialize(deserializer)?;
                $(
                    let most = $mask >> u32::trailing_zeros($mask);
                    if $crate::named::Bits::to_bits(word.$field) > most {
                        return Err(serde::de::Error::custom(format!("`{}` goes up to {most}", stringify!($field))));
                    }
                )*
                if word.other_bits.0 & ($($mask)|*) != 0 {
                    return Err(serde::de::Error::custom("`other_bits` has bits that belong to a named field"));
                }
                Ok(word)
            }
        }

        impl $crate::wire::Wire for $name {
            fn read(reader: &mut $crate::wire::Reader) -> $crate::error::Result<Self> {
                let word = <u32 as $crate::wire::Wire>::read(reader)?;
                Ok(Self {
                    $($field: $crate::named::Bits::from_bits((word & $mask) >> u32::trailing_zeros($mask)),)*
                    other_bits: $crate::values::Word(word & !($($mask)|*)),
                })
            }

            fn write(&self, out: &mut Vec<u8>) {
                let fields = $(($crate::named::Bits::to_bits(self.$field) << u32::trailing_zeros($mask)))|*;
                $crate::wire::Wire::write(&(fields | self.other_bits.0), out);
            }
        }
    };
}
pub(crate) use bits;
