//! The project: what a group of sound effects uses, and how each effect is played.

use serde::{Deserialize, Serialize};

use super::Part;
use crate::error::{Error, Result, fit};
use crate::values::{Hex, is_default};
use crate::wire::{Reader, Wire, record, set_size, write_each};

/// The other kind of group is for songs, which the Metroid Prime games keep elsewhere.
const SOUND_EFFECTS: u16 = 1;
const END_OF_IDS: u16 = 0xFFFF;
const OFFSETS_AT: usize = 8;
const LISTS: [&str; 5] = ["macro_ids", "sample_ids", "table_ids", "keymap_ids", "layer_ids"];

/// In a list of ids, one with its top bit set starts a range that the next ends.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Project {
    group_id: u16,
    macro_ids: Vec<u16>,
    sample_ids: Vec<u16>,
    table_ids: Vec<u16>,
    keymap_ids: Vec<u16>,
    layer_ids: Vec<u16>,
    sounds: Vec<Sound>,
    /// Behind the count of the sounds.
    #[serde(default, skip_serializing_if = "is_default")]
    padding: u16,
    /// What lies before each list, before the sounds, and before the end of the group.
    gaps: [Hex; 7],
    /// What follows the group, which is usually the mark that no other does.
    end: Hex,
}

record! {
    struct Sound {
        id: u16,
        /// The macro, key map or layer that plays it.
        object: u16,
        priority: u8,
        max_voices: u8,
        velocity: u8,
        pan: u8,
        key: u8,
        #[serde(default, skip_serializing_if = "is_default")]
        padding: u8,
    }
}

impl Part for Project {
    fn read(mut reader: Reader) -> Result<Self> {
        let (end, group_id) = (reader.size("end")?, reader.field("group_id")?);
        if reader.field::<u16>("kind")? != SOUND_EFFECTS {
            return Err(Error::damaged(6, "kind", "this is no group of sound effects"));
        }
        let offsets = reader.field::<[u32; 6]>("offsets")?.map(|offset| offset as usize);
        let gap = |reader: &mut Reader, to: usize| {
            reader.take("offsets", to.saturating_sub(reader.position())).map(|bytes| Hex(bytes.into()))
        };
        let (mut gaps, mut lists) = <([Hex; 7], [Vec<u16>; 5])>::default();
        for (index, list) in lists.iter_mut().enumerate() {
            gaps[index] = gap(&mut reader, offsets[index])?;
            while let Some(id) = Some(reader.field(LISTS[index])?).filter(|&id| id != END_OF_IDS) {
                list.push(id);
            }
        }
        gaps[5] = gap(&mut reader, offsets[5])?;
        let [count, padding]: [u16; 2] = reader.field("sound count")?;
        let sounds = reader.list("sounds", count.into())?;
        gaps[6] = gap(&mut reader, end)?;
        let ([macro_ids, sample_ids, table_ids, keymap_ids, layer_ids], end) = (lists, Hex(reader.rest().into()));
        Ok(Self { group_id, macro_ids, sample_ids, table_ids, keymap_ids, layer_ids, sounds, padding, gaps, end })
    }

    fn write(&self) -> Result<Vec<u8>> {
        let mut out = vec![0; 4];
        [self.group_id, SOUND_EFFECTS].write(&mut out);
        out.resize(OFFSETS_AT + 4 * 6, 0);
        let start_part = |out: &mut Vec<u8>, index: usize, offset_at: usize| {
            out.extend(&self.gaps[index].0);
            let start = out.len();
            set_size(out, offset_at, start);
        };
        let lists = [&self.macro_ids, &self.sample_ids, &self.table_ids, &self.keymap_ids, &self.layer_ids];
        for (index, list) in lists.into_iter().enumerate() {
            if list.contains(&END_OF_IDS) {
                return Err(Error::mistake(LISTS[index], format!("{END_OF_IDS} would end the list")));
            }
            start_part(&mut out, index, OFFSETS_AT + 4 * index);
            write_each(list, &mut out);
            END_OF_IDS.write(&mut out);
        }
        start_part(&mut out, 5, OFFSETS_AT + 4 * 5);
        [fit(self.sounds.len(), "sounds")?, self.padding].write(&mut out);
        write_each(&self.sounds, &mut out);
        start_part(&mut out, 6, 0);
        out.extend(&self.end.0);
        Ok(out)
    }
}
