//! One declaration gives a packet its struct, its decoder and its encoder.

macro_rules! wire_name {
    ($field:ident) => {
        stringify!($field)
    };
    ($field:ident $wire:literal) => {
        $wire
    };
}

/// Decodes and encodes a struct as an object. `first` and `last` are constant members that are only written.
macro_rules! codec {
    ($name:ident $(first($first_key:literal, $first:expr))? { $($mode:ident $field:ident $(as $wire:literal)?),* $(,)? }
        $(last($last_key:literal, $last:expr))?) => {
        impl $crate::packet::Decode for $name {
            fn decode(reader: &mut $crate::json::Reader<'_>) -> Result<Self, $crate::PacketError> {
                #[allow(unused_mut, unused_variables, reason = "`Sync` has no members")]
                let mut fields = $crate::packet::fields::Fields::read(reader)?;
                $(fields.optional::<String>($first_key)?;)?
                Ok(Self { $($field: fields.$mode(wire_name!($field $($wire)?))?,)* })
            }
        }

        impl $crate::WriteJson for $name {
            fn write_json(&self, out: &mut String) {
                let mut object = $crate::ObjectWriter::new(out);
                $(object.member($first_key, $first);)?
                $($crate::packet::fields::write::$mode(&mut object, wire_name!($field $($wire)?), &self.$field);)*
                $(object.member($last_key, $last);)?
            }
        }
    };
}

/// Declares a struct that is an object on the wire. Each field begins with its way of being present; see `Fields`.
macro_rules! record {
    ($(#[$meta:meta])* $name:ident $(first $first:tt)? {
        $($(#[$field_meta:meta])* $mode:ident $field:ident $(as $wire:literal)?: $type:ty,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type,)*
        }

        codec!($name $(first $first)? { $($mode $field $(as $wire)?),* });
    };
}

/// Declares the packets of one direction, and the `Packet` enum over them.
macro_rules! packets {
    ($($(#[$meta:meta])* $name:ident $(as $wire:literal)? { $($fields:tt)* })+) => {
        $(
            record!($(#[$meta])* $name first("cmd", wire_name!($name $($wire)?)) { $($fields)* });

            impl From<$name> for Packet {
                fn from(packet: $name) -> Self {
                    Self::$name(packet)
                }
            }
        )+

        /// Any packet of this direction.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Packet {
            $($(#[$meta])* $name($name),)+
        }

        impl Packet {
            /// Decodes a packet, or returns `None` if its `cmd` is not one of this direction's.
            ///
            /// # Errors
            /// A member is missing or malformed.
            pub fn decode(raw: &$crate::RawPacket<'_>) -> Result<Option<Self>, $crate::PacketError> {
                Self::decode_as(&raw.cmd()?, raw)
            }

            /// Like [`Self::decode`], for a caller that has already read the `cmd`.
            ///
            /// # Errors
            /// A member is missing or malformed.
            pub fn decode_as(cmd: &str, raw: &$crate::RawPacket<'_>) -> Result<Option<Self>, $crate::PacketError> {
                let reader = &mut $crate::json::Reader::new(raw.text());
                Ok(Some(match cmd {
                    $(wire_name!($name $($wire)?) => Self::$name($crate::packet::Decode::decode(reader)?),)+
                    _ => return Ok(None),
                }))
            }
        }

        impl $crate::WriteJson for Packet {
            fn write_json(&self, out: &mut String) {
                match self {
                    $(Self::$name(packet) => packet.write_json(out),)+
                }
            }
        }
    };
}

/// Declares an enum that is a string on the wire. Names from later releases are kept as `Other`.
macro_rules! named {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident $(as $wire:literal)?,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_meta])* $variant,)+
            /// A name that this release does not know.
            Other(String),
        }

        impl $name {
            /// The name on the wire.
            pub fn name(&self) -> &str {
                match self {
                    $(Self::$variant => wire_name!($variant $($wire)?),)+
                    Self::Other(name) => name,
                }
            }
        }

        impl $crate::packet::Decode for $name {
            fn decode(reader: &mut $crate::json::Reader<'_>) -> Result<Self, $crate::PacketError> {
                let name = String::decode(reader)?;
                Ok(match name.as_str() {
                    $(wire_name!($variant $($wire)?) => Self::$variant,)+
                    _ => Self::Other(name),
                })
            }
        }

        impl $crate::WriteJson for $name {
            fn write_json(&self, out: &mut String) {
                self.name().write_json(out);
            }
        }
    };
}
