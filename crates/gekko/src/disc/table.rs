//! The file table (FST): entries of 12 bytes in depth-first order, then their names in Shift JIS.

use std::collections::HashMap;
use std::ops::Range;

use encoding_rs::SHIFT_JIS;

use crate::{Error, word_at};

const ENTRY_SIZE: usize = 12;
/// Far above what games use. It bounds the memory that a table can make us take.
const MAX_PATH: usize = 512;

/// A file of a disc.
#[derive(Clone, Copy, Debug)]
pub struct DiscFile<'a> {
    path: &'a str,
    offset: u64,
    size: u32,
}

impl<'a> DiscFile<'a> {
    /// Its path from the root, such as `audio/title.adp`. A damaged disc may have any character in it.
    pub fn path(&self) -> &'a str {
        self.path
    }

    /// Where it begins on the disc, or in a Wii disc's partition.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Its length in bytes.
    pub fn size(&self) -> u32 {
        self.size
    }

    pub(super) fn range(&self) -> Range<u64> {
        self.offset..self.offset + u64::from(self.size)
    }
}

#[derive(Clone)]
pub(super) struct Entry {
    /// As on the disc, because not every name survives decoding.
    name: Vec<u8>,
    pub path: String,
    /// The offset and size of a file.
    pub file: Option<(u64, u32)>,
    children: Vec<usize>,
}

impl Entry {
    pub fn name(&self) -> String {
        SHIFT_JIS.decode_without_bom_handling(&self.name).0.into()
    }

    fn as_file(&self) -> Option<DiscFile<'_>> {
        self.file.map(|(offset, size)| DiscFile { path: &self.path, offset, size })
    }
}

#[derive(Clone)]
pub(super) struct Table {
    /// The root is first, and a folder comes before what it holds.
    pub entries: Vec<Entry>,
    by_path: HashMap<String, usize>,
}

/// What two paths have in common if the console takes them for the same.
pub(super) fn key(path: &str) -> String {
    path.trim_start_matches('/').to_ascii_lowercase()
}

impl Table {
    pub fn empty() -> Self {
        let root = Entry { name: Vec::new(), path: String::new(), file: None, children: Vec::new() };
        Self { entries: vec![root], by_path: HashMap::new() }
    }

    /// The error finishes the sentence "its file table".
    pub fn parse(bytes: &[u8], is_wii: bool) -> Result<Self, String> {
        let count = word_at(bytes, 8).ok_or("is empty")? as usize;
        let parts = count.checked_mul(ENTRY_SIZE).and_then(|length| bytes.split_at_checked(length));
        let (entries, names) = parts.ok_or_else(|| format!("is too short for its {count} entries"))?;

        let mut table = Self::empty();
        // Each folder that the next entry may be in, and the index at which it ends.
        let mut open = Vec::new();
        for (index, entry) in entries.chunks_exact(ENTRY_SIZE).enumerate().skip(1) {
            let [head, offset, length] = [0, 4, 8].map(|at| word_at(entry, at).unwrap_or(0));
            while open.pop_if(|(_, end)| *end <= index).is_some() {}
            let (parent, parent_end) = open.last().copied().unwrap_or((0, count));

            let name = names.get(head as usize & 0xff_ffff..).and_then(|rest| rest.split(|&byte| byte == 0).next());
            let name = name.ok_or_else(|| format!("has no name for entry {index}"))?;
            if table.entries[parent].path.len() + name.len() > MAX_PATH {
                return Err(format!("has a path of over {MAX_PATH} bytes, at entry {index}"));
            }
            let is_folder = head >> 24 != 0;
            if is_folder {
                if !(index + 1..=parent_end).contains(&(length as usize)) {
                    return Err(format!("has a folder that ends outside its parent, at entry {index}"));
                }
                open.push((index, length as usize));
            }
            let offset = u64::from(offset) << if is_wii { 2 } else { 0 };
            table.push(parent, name.into(), (!is_folder).then_some((offset, length)));
        }
        Ok(table)
    }

    fn push(&mut self, parent: usize, name: Vec<u8>, file: Option<(u64, u32)>) -> usize {
        let index = self.entries.len();
        let mut entry = Entry { name, path: String::new(), file, children: Vec::new() };
        entry.path = if parent == 0 { entry.name() } else { format!("{}/{}", self.entries[parent].path, entry.name()) };
        self.by_path.entry(key(&entry.path)).or_insert(index);
        self.entries[parent].children.push(index);
        self.entries.push(entry);
        index
    }

    pub fn files(&self) -> impl Iterator<Item = DiscFile<'_>> {
        self.entries.iter().filter_map(Entry::as_file)
    }

    pub fn file(&self, path: &str) -> Option<DiscFile<'_>> {
        self.entries[*self.by_path.get(&key(path))?].as_file()
    }

    /// The index of a file or folder. One that is missing is added, empty, at the end of its folder.
    pub fn find_or_add(&mut self, path: &str, is_file: bool) -> Result<usize, Error> {
        let refuse = |reason| Error::BadPath { path: path.into(), reason };
        if path.len() > MAX_PATH {
            return Err(refuse("it is too long"));
        }
        let (mut index, mut end) = (0, 0);
        for name in path.split('/') {
            end += name.len() + usize::from(end != 0);
            let wants_file = is_file && end == path.len();
            index = match self.by_path.get(&key(&path[..end])) {
                Some(&found) if self.entries[found].file.is_some() == wants_file => found,
                Some(_) if wants_file => return Err(refuse("the disc has a folder there")),
                Some(_) => return Err(refuse("the disc has a file where it needs a folder")),
                None => match SHIFT_JIS.encode(name) {
                    (name, _, false) => self.push(index, name.into(), wants_file.then_some((0, 0))),
                    _ => return Err(refuse("names on a disc have only the characters of Shift JIS")),
                },
            };
        }
        Ok(index)
    }

    /// The table of a GameCube disc.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut words: Vec<[u32; 3]> = Vec::new();
        let mut names = Vec::new();
        // Entries to write, the next one last, each with its parent's place in `words`.
        let mut waiting = vec![(0, 0)];
        let mut parents = Vec::new();
        while let Some((index, parent)) = waiting.pop() {
            let entry = &self.entries[index];
            let place = words.len() as u32;
            words.push(match entry.file {
                Some((offset, size)) => [names.len() as u32, offset as u32, size],
                None => [1 << 24 | names.len() as u32, parent, place + 1],
            });
            if index != 0 {
                names.extend(entry.name.iter().chain(&[0]));
            }
            parents.push(parent as usize);
            waiting.extend(entry.children.iter().rev().map(|&child| (child, place)));
        }
        // A folder ends where its last descendant does.
        for place in (1..words.len()).rev() {
            let end = if words[place][0] >> 24 == 0 { place as u32 + 1 } else { words[place][2] };
            words[parents[place]][2] = words[parents[place]][2].max(end);
        }
        words.iter().flatten().flat_map(|word| word.to_be_bytes()).chain(names).collect()
    }
}
