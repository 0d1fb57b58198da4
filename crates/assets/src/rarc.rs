//! RARC archives. A member is replaced where it lies, so names, ids and all else stay as they are.

use std::ops::Range;

use crate::error::{Error, Result, each};
use crate::values::shift_jis;
use crate::wire::{Reader, record, set_size};

const MAGIC: &[u8; 4] = b"RARC";
const ALIGN: usize = 32;
const NAME_LIMIT: usize = 255;
const FOLDER: u8 = 0x02;
/// For each kind of memory, the flag of the members that go there and where the header has their total size.
const MEMORIES: [(u8, usize); 2] = [(0x10, 0x14), (0x20, 0x18)];
const FILE_SIZE_AT: usize = 0x4;
const DATA_SIZE_AT: usize = 0x10;

record! {
    struct Node {
        kind: u32,
        name: u32,
        hash: u16,
        count: u16,
        first: u32,
    }
}

record! {
    struct Entry {
        id: u16,
        hash: u16,
        flags_and_name: u32,
        offset: u32,
        size: u32,
        reserved: u32,
    }
}

pub(crate) struct Member {
    /// The name of its folder, a slash and its own.
    pub path: String,
    pub range: Range<usize>,
    flags: u8,
    /// Where its entry has its offset, which its size follows.
    offset_at: usize,
}

pub(crate) struct Archive {
    pub bytes: Vec<u8>,
    pub members: Vec<Member>,
    data_start: usize,
}

pub(crate) fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

impl Archive {
    pub fn read(bytes: Vec<u8>) -> Result<Self> {
        let mut file = Reader::new(&bytes);
        file.magic(MAGIC, "an archive")?;
        let (size, base) = (file.size("file size")?, file.size("header size")?);
        let from_base = |reader: &mut Reader, name| reader.size(name).map(|offset| base.saturating_add(offset));
        let data_start = from_base(&mut file, "data offset")?;
        file.take("data sizes", 16)?;
        let mut info = file.at(base);
        let (node_count, nodes_at) = (info.size("folder count")?, from_base(&mut info, "folders offset")?);
        let (entry_count, entries_at) = (info.size("entry count")?, from_base(&mut info, "entries offset")?);
        let (_, names_at) = (info.size("names size")?, from_base(&mut info, "names offset")?);
        let nodes: Vec<Node> = file.at(nodes_at).list("folders", node_count)?;
        let entries: Vec<Entry> = file.at(entries_at).list("entries", entry_count)?;

        let name = |offset: u32| {
            let mut reader = file.at(names_at.saturating_add(offset as usize));
            let length = reader.rest().len().min(NAME_LIMIT + 1);
            reader.part("name", length)?.terminated("name").map(shift_jis)
        };
        let folder_names = each("folders", &nodes, |node| name(node.name))?;
        let mut folders: Vec<_> = nodes.iter().zip(&folder_names).filter(|(node, _)| node.count > 0).collect();
        folders.sort_by_key(|(node, _)| node.first);
        let members = each("entries", entries.iter().enumerate(), |(index, entry)| {
            let [flags, ..] = entry.flags_and_name.to_be_bytes();
            if flags & FOLDER != 0 {
                return Ok(None);
            }
            let folder = folders[..folders.partition_point(|(node, _)| node.first as usize <= index)].last();
            let path = format!("{}/{}", folder.map_or("", |(_, name)| name), name(entry.flags_and_name & 0xFF_FFFF)?);
            let start = data_start.saturating_add(entry.offset as usize);
            let length = file.at(start).take(&format!("data ({path})"), entry.size as usize)?.len();
            Ok(Some(Member { path, range: start..start + length, flags, offset_at: entries_at + 20 * index + 8 }))
        })?;
        // Archives from other tools can be longer than they say, but a shorter one has lost something.
        file.at(0).take("the archive, by the size in its header", size)?;
        if data_start < (entries_at + 20 * entries.len()).max(ALIGN) {
            return Err(Error::damaged(0xC, "data offset", "the data starts inside the archive's tables"));
        }
        Ok(Self { members: members.into_iter().flatten().collect(), bytes, data_start })
    }

    /// Gives the member at `index` other contents. Those behind it move by a multiple of 32 bytes.
    pub fn replace(&mut self, index: usize, contents: &[u8]) -> Result<()> {
        let Member { range: Range { start, end }, flags, offset_at, ref path } = self.members[index];
        let mut slot_end = (start + (end - start).next_multiple_of(ALIGN)).min(self.bytes.len());
        for other in self.members.iter().filter(|other| other.offset_at != offset_at && !other.range.is_empty()) {
            if other.range.start >= end {
                slot_end = slot_end.min(other.range.start);
            } else if other.range.end > start {
                return Err(Error::mistake(path, format!("it cannot change, as {} shares its bytes", other.path)));
            }
        }
        let old = slot_end - start;
        let new = contents.len() + old.wrapping_sub(contents.len()) % ALIGN;
        self.bytes.splice(start..slot_end, contents.iter().copied().chain(std::iter::repeat(0)).take(new));

        for member in self.members.iter_mut().filter(|member| member.range.start > start) {
            let moved = member.range.start.max(slot_end) + new - old;
            member.range = moved..moved + member.range.len();
            set_size(&mut self.bytes, member.offset_at, moved - self.data_start);
        }
        self.members[index].range = start..start + contents.len();
        set_size(&mut self.bytes, offset_at + 4, contents.len());
        let memories = MEMORIES.iter().filter(|(flag, _)| flags & flag != 0).map(|&(_, at)| at);
        for at in memories.chain([FILE_SIZE_AT, DATA_SIZE_AT]) {
            let size = Reader::new(&self.bytes).at(at).size("size")?;
            set_size(&mut self.bytes, at, size.saturating_add(new).saturating_sub(old));
        }
        Ok(())
    }
}
