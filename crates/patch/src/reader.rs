//! Taking fields from a patch's bytes.

use crate::Result;
use crate::error::damaged;

/// The bytes that are left to read.
#[derive(Clone, Copy)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn take(&mut self, length: u64, field: &str) -> Result<&'a [u8]> {
        let taken = usize::try_from(length).ok().and_then(|length| self.0.split_off(..length));
        taken.ok_or_else(|| cut_short(field))
    }

    pub fn array<const N: usize>(&mut self, field: &str) -> Result<[u8; N]> {
        let (array, rest) = self.0.split_first_chunk().ok_or_else(|| cut_short(field))?;
        self.0 = rest;
        Ok(*array)
    }

    pub fn byte(&mut self, field: &str) -> Result<u8> {
        self.array(field).map(|[byte]| byte)
    }
}

#[cold]
pub fn cut_short(field: &str) -> crate::PatchError {
    damaged(format!("it is cut short in {field}"))
}

#[cold]
pub fn too_large(field: &str) -> crate::PatchError {
    damaged(format!("a number in {field} is out of range"))
}
