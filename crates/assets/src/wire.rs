//! Big-endian fields, read so that every failure knows its offset and its name.

use crate::error::{Error, Result, each};

/// A position in a file. Its parts keep the file's offsets.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    /// From the start of the file to the end of this part.
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// The same part at another offset, which may lie beyond its end.
    pub fn at(&self, position: usize) -> Self {
        Self { bytes: self.bytes, position }
    }

    /// What has not been read.
    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.position..).unwrap_or_default()
    }

    pub fn take(&mut self, field: &str, length: usize) -> Result<&'a [u8]> {
        let end = self.position.saturating_add(length);
        let Some(taken) = self.bytes.get(self.position..end) else {
            let problem = format!("it takes {length} byte(s), but the data ends at {:#x}", self.bytes.len());
            return Err(Error::damaged(self.position, field, problem));
        };
        self.position = end;
        Ok(taken)
    }

    /// Takes the next `length` bytes as a part of their own.
    pub fn part(&mut self, field: &str, length: usize) -> Result<Self> {
        let position = self.position;
        self.take(field, length)?;
        Ok(Self { bytes: &self.bytes[..self.position], position })
    }

    pub fn field<T: Wire>(&mut self, name: &str) -> Result<T> {
        T::read(self).map_err(|error| error.under(name))
    }

    /// A 32-bit count, size or offset.
    pub fn size(&mut self, name: &str) -> Result<usize> {
        self.field::<u32>(name).map(|size| size as usize)
    }

    /// The list grows as entries are read, so a false count costs no more memory than the file could fill.
    pub fn list<T: Wire>(&mut self, name: &str, count: usize) -> Result<Vec<T>> {
        each(name, 0..count, |_| T::read(self))
    }

    pub fn magic(&mut self, expected: &[u8; 4], kind: &str) -> Result<()> {
        let (offset, found) = (self.position, self.take("magic", 4)?);
        if found != expected {
            let problem = format!("{kind} starts with {expected:02X?}, and this starts with {found:02X?}");
            return Err(Error::damaged(offset, "magic", problem));
        }
        Ok(())
    }

    /// Text up to a zero byte, which is passed over.
    pub fn terminated(&mut self, field: &str) -> Result<&'a [u8]> {
        let Some(length) = self.rest().iter().position(|&byte| byte == 0) else {
            return Err(Error::damaged(self.position, field, "the data ends before this text does"));
        };
        Ok(&self.take(field, length + 1)?[..length])
    }
}

/// A value with one form in a file.
pub(crate) trait Wire: Sized {
    fn read(reader: &mut Reader) -> Result<Self>;
    fn write(&self, out: &mut Vec<u8>);
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn read(reader: &mut Reader) -> Result<Self> {
                let mut bytes = [0; size_of::<Self>()];
                bytes.copy_from_slice(reader.take("", size_of::<Self>())?);
                Ok(Self::from_be_bytes(bytes))
            }

            fn write(&self, out: &mut Vec<u8>) {
                out.extend(self.to_be_bytes());
            }
        }
    )*};
}
integers!(u8, u16, i16, u32);

impl<T: Wire + Copy + Default, const N: usize> Wire for [T; N] {
    fn read(reader: &mut Reader) -> Result<Self> {
        let mut values = [T::default(); N];
        for (index, value) in values.iter_mut().enumerate() {
            *value = T::read(reader).map_err(|error| error.under(format_args!("[{index}]")))?;
        }
        Ok(values)
    }

    fn write(&self, out: &mut Vec<u8>) {
        write_each(self, out);
    }
}

/// A list behind its 32-bit count.
impl<T: Wire> Wire for Vec<T> {
    fn read(reader: &mut Reader) -> Result<Self> {
        let count = reader.size("count")?;
        reader.list("", count)
    }

    fn write(&self, out: &mut Vec<u8>) {
        write_size(self.len(), out);
        write_each(self, out);
    }
}

pub(crate) fn write_each<T: Wire>(values: &[T], out: &mut Vec<u8>) {
    values.iter().for_each(|value| value.write(out));
}

/// Writes a 32-bit count, size or offset. The limits on what is read keep all of them far below 4 GiB.
pub(crate) fn write_size(size: usize, out: &mut Vec<u8>) {
    (size as u32).write(out);
}

/// Overwrites the size or offset at `at`, which has been written or read before.
pub(crate) fn set_size(out: &mut [u8], at: usize, size: usize) {
    out[at..at + 4].copy_from_slice(&(size as u32).to_be_bytes());
}

/// Declares a struct whose fields stand in the same order in a file and in JSON.
macro_rules! record {
    ($(#[$meta:meta])* struct $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$meta])*
        #[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name {
            $($(#[$field_meta])* pub $field: $type,)*
        }

        impl $crate::wire::Wire for $name {
            fn read(reader: &mut $crate::wire::Reader) -> $crate::error::Result<Self> {
                Ok(Self { $($field: reader.field(stringify!($field))?,)* })
            }

            fn write(&self, out: &mut Vec<u8>) {
                $($crate::wire::Wire::write(&self.$field, out);)*
            }
        }
    };
}
pub(crate) use record;
