//! JSON as Python reads and writes it.

mod convert;
mod read;
mod value;
mod write;

pub use read::JsonError;
pub(crate) use read::Reader;
pub use value::{Map, Value};
pub use write::{ObjectWriter, WriteJson};
