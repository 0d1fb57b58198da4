//! The pool: sound macros, and the tables, key maps and layers that they use.

use serde::{Deserialize, Serialize};

use super::Part;
use super::commands::Command;
use crate::error::{Error, Result, each};
use crate::values::{Hex, is_default};
use crate::wire::{Reader, Wire, set_size, write_each, write_size};

const HEADER: usize = 16;
const OBJECT_HEADER: usize = 8;
/// Where the next object's size would be, this ends a list.
const END: [u8; 2] = [0xFF; 2];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Pool {
    #[serde(skip_serializing_if = "Option::is_none")]
    macros: Option<List>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tables: Option<List>,
    #[serde(skip_serializing_if = "Option::is_none")]
    keymaps: Option<List>,
    #[serde(skip_serializing_if = "Option::is_none")]
    layers: Option<List>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct List {
    objects: Vec<Object>,
    /// The end mark, and whatever lies between it and the next list.
    end: Hex,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Object {
    id: u16,
    #[serde(default, skip_serializing_if = "is_default")]
    padding: u16,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    commands: Vec<Command>,
    #[serde(default, skip_serializing_if = "Hex::is_empty")]
    data: Hex,
}

impl Part for Pool {
    fn read(mut reader: Reader) -> Result<Self> {
        let offsets = reader.field::<[u32; 4]>("offsets")?.map(|offset| offset as usize);
        let length = HEADER + reader.rest().len();
        let list = |index: usize, name: &str| {
            let start = offsets[index];
            let end = offsets.into_iter().filter(|&next| next > start).fold(length, usize::min);
            let read = || List::read(reader.at(start).part("", end.saturating_sub(start))?, index == 0);
            (start != 0).then(read).transpose().map_err(|error| error.under(name))
        };
        Ok(Self {
            macros: list(0, "macros")?,
            tables: list(1, "tables")?,
            keymaps: list(2, "keymaps")?,
            layers: list(3, "layers")?,
        })
    }

    fn write(&self) -> Result<Vec<u8>> {
        let mut out = vec![0; HEADER];
        let lists = [&self.macros, &self.tables, &self.keymaps, &self.layers];
        for (index, name) in ["macros", "tables", "keymaps", "layers"].into_iter().enumerate() {
            if let Some(list) = lists[index] {
                let start = out.len();
                set_size(&mut out, 4 * index, start);
                list.write(index == 0, &mut out).map_err(|error| error.under(name))?;
            }
        }
        Ok(out)
    }
}

impl List {
    fn read(mut reader: Reader, has_macros: bool) -> Result<Self> {
        let mut objects = Vec::new();
        while !reader.rest().starts_with(&END) {
            let object = Object::read(&mut reader, has_macros);
            objects.push(object.map_err(|error| error.under(format_args!("objects[{}]", objects.len())))?);
        }
        Ok(Self { objects, end: Hex(reader.rest().into()) })
    }

    fn write(&self, has_macros: bool, out: &mut Vec<u8>) -> Result<()> {
        each("objects", &self.objects, |object| {
            if !has_macros && !object.commands.is_empty() {
                return Err(Error::mistake("commands", "only macros have these"));
            }
            write_size(OBJECT_HEADER + 8 * object.commands.len() + object.data.0.len(), out);
            [object.id, object.padding].write(out);
            write_each(&object.commands, out);
            out.extend(&object.data.0);
            Ok(())
        })?;
        if !self.end.0.starts_with(&END) {
            return Err(Error::mistake("end", "a list ends with FFFFFFFF"));
        }
        out.extend(&self.end.0);
        Ok(())
    }
}

impl Object {
    fn read(reader: &mut Reader, is_macro: bool) -> Result<Self> {
        let size = reader.clone().size("size")?;
        let mut body = reader.part("", size)?;
        body.take("size", 4)?;
        let (id, padding) = (body.field("id")?, body.field("padding")?);
        let commands = body.list("commands", if is_macro { body.rest().len() / 8 } else { 0 })?;
        Ok(Self { id, padding, commands, data: Hex(body.rest().into()) })
    }
}
