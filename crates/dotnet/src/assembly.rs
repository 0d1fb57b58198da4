//! Reading an assembly's tables.

use std::path::Path;

use dotscope::metadata::tables::RowReadable;
use dotscope::{CilAssemblyView, ValidationConfig};

use crate::{DotnetError, Result};

pub fn read(path: &Path) -> Result<CilAssemblyView> {
    parse(path, std::fs::read(path).map_err(DotnetError::file("read", path))?)
}

pub fn parse(path: &Path, bytes: Vec<u8>) -> Result<CilAssemblyView> {
    // Obfuscated games break rules that no runtime enforces.
    CilAssemblyView::from_mem_with_validation(bytes, ValidationConfig::disabled()).map_err(unreadable(path))
}

pub fn unreadable(path: &Path) -> impl FnOnce(dotscope::Error) -> DotnetError {
    |error| DotnetError::NotAnAssembly { path: path.into(), cause: explain(&error) }
}

pub fn explain(error: &dotscope::Error) -> String {
    tombolo_protocol::printable(&error.to_string())
}

/// All rows of one table.
macro_rules! rows {
    ($view:expr, $row:ty) => {
        $crate::assembly::collect($view.tables().and_then(|tables| tables.table::<$row>()))
    };
}
pub(crate) use rows;

pub fn collect<T: RowReadable>(
    table: Option<&dotscope::metadata::tables::MetadataTable<T>>,
) -> dotscope::Result<Vec<T>> {
    table.into_iter().flat_map(|table| table.iter()).collect()
}

/// A name from the string heap; empty if it is not there.
pub fn name(view: &CilAssemblyView, index: u32) -> &str {
    view.strings().and_then(|strings| strings.get(index as usize).ok()).unwrap_or_default()
}
