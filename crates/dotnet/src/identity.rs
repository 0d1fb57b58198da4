//! What a runtime knows an assembly by, besides its name.

use dotscope::metadata::tables::ModuleRaw;
use dotscope::prelude::CilAssembly;
use dotscope::{CilAssemblyView, ValidationConfig};

use crate::assembly::rows;
use crate::record::Record;

/// A runtime that has precompiled a module runs that code for as long as the module's version id stays the same.
pub fn renew_version_id(assembly: &mut CilAssembly, record: &Record) -> dotscope::Result<()> {
    let view = assembly.view();
    let (Some(module), Some(guids)) = (rows!(view, ModuleRaw)?.pop(), view.guids()) else { return Ok(()) };
    let old = u128::from_le_bytes(guids.get(module.mvid as usize)?.to_bytes());
    let new = old ^ u128::from(crc32fast::hash(record.text().as_bytes()) | 1);
    assembly.guid_update(module.mvid, &new.to_le_bytes())
}

/// dotscope drops a strong-name signature but not the flag that announces one, and a header must have both or neither.
/// Runtimes do not verify the signature of a trusted program, so a blank one after the resources will do.
pub fn write_with_blank_signature(mut assembly: CilAssembly) -> dotscope::Result<Vec<u8>> {
    /// Where the signature's address and size lie in the CLI header.
    const FIELD: usize = 32;
    /// That of a key of 16,384 bits.
    const LARGEST: u32 = 2048;

    let size = assembly.view().cor20header().strong_name_signature_size.min(LARGEST);
    if size == 0 {
        return assembly.to_memory();
    }
    assembly.resource_data_add(&vec![0; size as usize]);
    let mut bytes = assembly.to_memory()?;
    let view = CilAssemblyView::from_mem_with_validation(bytes.clone(), ValidationConfig::disabled())?;
    let address = view.cor20header().resource_rva + view.cor20header().resource_size - size;
    if let Some((header, _)) = view.file().clr() {
        let at = view.file().rva_to_offset(header)? + FIELD;
        bytes[at..at + 8].copy_from_slice([address, size].map(u32::to_le_bytes).as_flattened());
    }
    Ok(bytes)
}
