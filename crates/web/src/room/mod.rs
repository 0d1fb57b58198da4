//! The pages of one room.

use crate::shell::Asset;

pub(crate) const ASSETS: &[Asset] = &[];
