//! Finding the method with which a mod starts.

use std::path::Path;

use dotscope::CilAssemblyView;
use dotscope::metadata::tables::{GenericParamRaw, MethodDefRaw, TypeDefRaw};
use tombolo_protocol::printable;

use crate::assembly::{self, name, rows};
use crate::{DotnetError, Result};

const USUAL_NAME: &str = "LoadMod";

/// Flags of ECMA-335, II.23.1. A class's visibility above `PUBLIC_CLASS` means that it is nested.
const ACCESS: u32 = 0x7;
const PUBLIC_CLASS: u32 = 0x1;
const PUBLIC_METHOD: u32 = 0x6;
const STATIC: u32 = 0x10;
/// No `this`, no type parameters, no parameters, and `void`.
const TAKES_AND_RETURNS_NOTHING: &[u8] = &[0, 0, 1];

/// The class and the method.
pub fn entry(library: &Path, asked: Option<&str>) -> Result<(String, String)> {
    let mut callable = callable(&assembly::read(library)?).map_err(assembly::unreadable(library))?;
    let full_name = |(class, method): &(String, String)| format!("{class}.{method}");
    if asked.is_none() && callable.len() == 1 {
        return Ok(callable.remove(0));
    }
    let wanted = asked.unwrap_or(USUAL_NAME);
    let (mut fitting, others): (Vec<_>, _) =
        callable.into_iter().partition(|entry| entry.1 == wanted || full_name(entry) == wanted);
    let names = |entries: &[_]| entries.iter().map(|entry| printable(&full_name(entry))).collect();
    let (path, wanted) = (library.into(), printable(wanted));
    match fitting.len() {
        0 => Err(DotnetError::NoEntry { path, wanted, found: names(&others) }),
        1 => Ok(fitting.remove(0)),
        _ => Err(DotnetError::SeveralEntries { path, wanted, found: names(&fitting) }),
    }
}

fn callable(view: &CilAssemblyView) -> dotscope::Result<Vec<(String, String)>> {
    let (classes, parameters) = (rows!(view, TypeDefRaw)?, rows!(view, GenericParamRaw)?);
    let mut found = Vec::new();
    for method in rows!(view, MethodDefRaw)? {
        let signature = view.blobs().and_then(|blobs| blobs.get(method.signature as usize).ok());
        if method.flags & (ACCESS | STATIC) != PUBLIC_METHOD | STATIC || signature != Some(TAKES_AND_RETURNS_NOTHING) {
            continue;
        }
        // A class's methods run from its first to the next class's first.
        let Some(class) = classes.iter().rfind(|class| class.method_list <= method.rid) else { continue };
        if class.flags & ACCESS <= PUBLIC_CLASS
            && !parameters.iter().any(|parameter| parameter.owner.token == class.token)
        {
            let class = match (name(view, class.type_namespace), name(view, class.type_name)) {
                ("", class) => class.into(),
                (namespace, class) => format!("{namespace}.{class}"),
            };
            found.push((class, name(view, method.name).into()));
        }
    }
    Ok(found)
}
