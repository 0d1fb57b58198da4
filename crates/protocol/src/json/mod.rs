//! JSON as Python reads and writes it.

mod convert;
mod read;
mod value;
mod write;

pub use read::JsonError;
pub use value::{Map, Value};
pub(crate) use write::{ObjectWriter, WriteJson};
