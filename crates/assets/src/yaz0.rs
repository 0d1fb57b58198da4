//! Yaz0, Nintendo's compression: groups of eight literals or copies, behind a byte that says which is which.

use crate::error::{Error, Result};
use crate::wire::Reader;

const MAGIC: &[u8; 4] = b"Yaz0";
const HEADER: usize = 16;
const WINDOW: usize = 0x1000;
const SHORTEST: usize = 3;
/// From this length on, a copy takes a third byte.
const LONG: usize = 0x12;
const LONGEST: usize = LONG + 0xFF;
/// How many earlier places are tried for each copy.
const TRIES: usize = 128;

pub(crate) fn is_packed(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// Unpacks a stream that claims at most `limit` bytes.
pub(crate) fn unpack(bytes: &[u8], limit: usize) -> Result<Vec<u8>> {
    let mut reader = Reader::new(bytes);
    reader.magic(MAGIC, "a Yaz0 stream")?;
    let size = reader.size("Yaz0 size")?;
    if size > limit {
        return Err(Error::damaged(4, "Yaz0 size", format!("{size} bytes is over the limit of {limit}")));
    }
    reader.take("Yaz0 header", 8)?;
    let mut out = Vec::new();
    while out.len() < size {
        let kinds = reader.take("Yaz0 group", 1)?[0];
        for bit in (0..8).rev() {
            if out.len() >= size {
                break;
            } else if kinds >> bit & 1 == 1 {
                out.extend(reader.take("Yaz0 literal", 1)?);
                continue;
            }
            let (offset, copy) = (reader.position(), usize::from(reader.field::<u16>("Yaz0 copy")?));
            let length = match copy >> 12 {
                0 => usize::from(reader.field::<u8>("Yaz0 copy length")?) + LONG,
                short => short + 2,
            };
            let Some(from) = out.len().checked_sub(copy % WINDOW + 1) else {
                return Err(Error::damaged(offset, "Yaz0 copy", "it reaches before the start of the data"));
            };
            for at in from..from + length.min(size - out.len()) {
                out.push(out[at]);
            }
        }
    }
    Ok(out)
}

/// Packs `data` in the place of the stream `original`, whose header may ask for an alignment.
pub(crate) fn pack(data: &[u8], original: &[u8]) -> Vec<u8> {
    let mut out = [*MAGIC, (data.len() as u32).to_be_bytes()].concat();
    out.extend(original.get(8..HEADER).unwrap_or(&[0; 8]));
    let mut finder = Finder { data, known: 0, latest: vec![usize::MAX; 1 << 16], earlier: vec![usize::MAX; WINDOW] };
    let (mut at, mut group, mut ahead) = (0, 0, None);
    for bit in (0..8).rev().cycle() {
        if at == data.len() {
            break;
        } else if bit == 7 {
            group = out.len();
            out.push(0);
        }
        let (length, distance) = ahead.take().unwrap_or_else(|| finder.longest(at));
        // A literal pays when the copy that starts one byte later is longer.
        if (SHORTEST..LONGEST).contains(&length) {
            ahead = Some(finder.longest(at + 1)).filter(|later| later.0 > length);
        }
        if length < SHORTEST || ahead.is_some() {
            out[group] |= 1 << bit;
            out.push(data[at]);
            at += 1;
        } else {
            let short = if length < LONG { length - 2 } else { 0 };
            out.extend(((short << 12 | (distance - 1)) as u16).to_be_bytes());
            out.extend(length.checked_sub(LONG).map(|long| long as u8));
            at += length;
        }
    }
    out
}

/// Chains together the places in the window that start with the same three bytes.
struct Finder<'a> {
    data: &'a [u8],
    /// The places before this are in the chains.
    known: usize,
    latest: Vec<usize>,
    earlier: Vec<usize>,
}

impl Finder<'_> {
    fn hash(&self, at: usize) -> Option<usize> {
        let &[a, b, c] = self.data.get(at..)?.first_chunk()?;
        Some((u32::from_be_bytes([0, a, b, c]).wrapping_mul(0x9E37_79B1) >> 16) as usize)
    }

    /// The length and distance of the best copy for `at`, which must not go back from one call to the next.
    fn longest(&mut self, at: usize) -> (usize, usize) {
        for place in self.known..at {
            if let Some(hash) = self.hash(place) {
                self.earlier[place % WINDOW] = std::mem::replace(&mut self.latest[hash], place);
            }
        }
        self.known = at;
        let wanted = &self.data[at..self.data.len().min(at + LONGEST)];
        let (mut best, mut place) = ((0, 0), self.hash(at).map_or(usize::MAX, |hash| self.latest[hash]));
        for _ in 0..TRIES {
            if place >= at || at - place > WINDOW || best.0 == wanted.len() {
                break;
            } else if self.data[place + best.0] == wanted[best.0] {
                let length = wanted.iter().zip(&self.data[place..]).take_while(|(a, b)| a == b).count();
                best = if length > best.0 { (length, at - place) } else { best };
            }
            place = self.earlier[place % WINDOW];
        }
        best
    }
}
