//! Describes a new file as copies from the base, copies from itself and new bytes, for BPS and VCDIFF.
//!
//! The new file is taken a window at a time, while a copy may come from anywhere in the base. At each place the
//! matcher tries the alignments that it used last, then what its two indexes suggest, and takes what saves most.

mod index;

use std::io;
use std::ops::Range;

use index::{BaseIndex, WindowIndex};

use crate::Result;
use crate::source::Source;

/// The window that xdelta3 uses, and so one that every VCDIFF reader accepts.
const WINDOW: usize = 1 << 23;
/// One window's copies stay within this much of the base, because xdelta3 counts addresses in 32 bits.
const WIDEST_SPAN: u64 = (1 << 31) - 2 * WINDOW as u64;
/// How far a copy may grow backwards over earlier parts. Sparse samples find a long copy some way after its start.
const RECLAIMED: usize = 1 << 16;
/// A copy that saves this much is taken without looking for a better one.
const GOOD_ENOUGH: isize = 128;

#[derive(Clone, Copy, Debug)]
pub enum Origin {
    Literal,
    Base(u64),
    /// An earlier place in the same window.
    Window(usize),
}

/// A stretch of a window, never empty, and where its bytes come from.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub at: usize,
    pub length: usize,
    pub origin: Origin,
}

impl Part {
    pub fn range(&self) -> Range<usize> {
        self.at..self.at + self.length
    }

    /// The same copy, started `count` bytes sooner.
    fn earlier(self, count: usize) -> Self {
        let origin = match self.origin {
            Origin::Literal => Origin::Literal,
            Origin::Base(from) => Origin::Base(from - count as u64),
            Origin::Window(from) => Origin::Window(from - count),
        };
        Self { at: self.at - count, length: self.length + count, origin }
    }
}

pub struct Window<'a> {
    /// Where it lies in the new file.
    pub start: u64,
    pub bytes: &'a [u8],
    pub parts: &'a [Part],
}

/// How many new bytes the numbers of a copy are worth.
#[derive(Clone, Copy)]
pub struct Costs {
    per_byte: isize,
    /// The shortest copy from the window that is looked for.
    window_key: usize,
}

impl Costs {
    /// New bytes are stored as they are.
    pub const PLAIN: Self = Self { per_byte: 1, window_key: 4 };
    /// New bytes are compressed afterwards, which does better than short copies.
    pub const COMPRESSED: Self = Self { per_byte: 2, window_key: 8 };

    /// The cost of a copy whose address is `distance` from one that the reader remembers.
    fn of(self, distance: u64) -> isize {
        let address = (distance.max(1).ilog2() as isize + 8) / 7;
        (1 + address) * self.per_byte
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    part: Part,
    saving: isize,
}

pub struct Matcher<'a, 'b> {
    base: &'a mut Source<'b>,
    index: BaseIndex,
    costs: Costs,
    /// The last two different values of a copy's place in the base less its place in the new file.
    shifts: [i64; 2],
    /// Where the last copy from the base ended.
    base_cursor: u64,
    start: u64,
    parts: Vec<Part>,
}

impl<'a, 'b> Matcher<'a, 'b> {
    pub fn new(base: &'a mut Source<'b>, costs: Costs) -> Result<Self> {
        let index = BaseIndex::new(base)?;
        Ok(Self { base, index, costs, shifts: [0; 2], base_cursor: 0, start: 0, parts: Vec::new() })
    }

    pub fn base_crc(&self) -> u32 {
        self.index.crc
    }

    /// Shows the windows of `new` in order.
    pub fn describe(mut self, new: &mut Source, mut visit: impl FnMut(Window) -> Result<()>) -> Result<()> {
        let mut seen = WindowIndex::new(new.len(), self.costs.window_key);
        new.scan(WINDOW, |mut rest| {
            while !rest.is_empty() {
                let bytes;
                (bytes, rest) = rest.split_at(self.divide(rest, &mut seen)?);
                visit(Window { start: self.start, bytes, parts: &self.parts })?;
                self.start += bytes.len() as u64;
            }
            Ok(())
        })
    }

    /// Fills `parts`, and returns how much of the window they cover.
    fn divide(&mut self, window: &[u8], seen: &mut WindowIndex) -> io::Result<usize> {
        self.parts.clear();
        let (mut lowest, mut highest) = (u64::MAX, 0);
        let mut at = 0;
        while at < window.len() {
            let Some(mut best) = self.best(window, at, seen)? else {
                at += 1;
                continue;
            };
            while best.saving < GOOD_ENOUGH && at + 1 < best.part.range().end {
                at += 1;
                match self.best(window, at, seen)? {
                    Some(later) if later.saving > best.saving => best = later,
                    _ => break,
                }
            }
            if let Origin::Base(from) = best.part.origin {
                (lowest, highest) = (lowest.min(from), highest.max(from + best.part.length as u64));
                if highest - lowest > WIDEST_SPAN {
                    return Ok(self.covered());
                }
                self.remember(from, best.part);
            }
            let end = best.part.range().end;
            if best.saving < GOOD_ENOUGH {
                (at + 1..end).for_each(|inside| _ = seen.swap(&window[inside..], inside));
            }
            self.accept(window, best.part)?;
            at = end;
        }
        self.add_literal(window.len());
        Ok(window.len())
    }

    fn covered(&self) -> usize {
        self.parts.last().map_or(0, |part| part.range().end)
    }

    fn add_literal(&mut self, end: usize) {
        let at = self.covered();
        if at < end {
            self.parts.push(Part { at, length: end - at, origin: Origin::Literal });
        }
    }

    fn remember(&mut self, from: u64, part: Part) {
        let shift = from.wrapping_sub(self.start + part.at as u64).cast_signed();
        if shift != self.shifts[0] {
            self.shifts = [shift, self.shifts[0]];
        }
        self.base_cursor = from + part.length as u64;
    }

    /// Adds a copy, in place of whatever earlier parts it can also stand for.
    fn accept(&mut self, window: &[u8], copy: Part) -> io::Result<()> {
        self.add_literal(copy.at);
        let reach = copy.at - self.backwards(window, copy, copy.at.saturating_sub(RECLAIMED))?;
        while self.parts.pop_if(|part| part.at >= reach).is_some() {}
        if let Some(last @ Part { origin: Origin::Literal, .. }) = self.parts.last_mut() {
            last.length = last.length.min(reach - last.at);
        }
        self.parts.push(copy.earlier(copy.at - self.covered()));
        Ok(())
    }

    /// The copy through `at` that saves most, if any saves something.
    fn best(&mut self, window: &[u8], at: usize, seen: &mut WindowIndex) -> io::Result<Option<Candidate>> {
        let (ahead, place) = (&window[at..], self.start + at as u64);
        let mut best = None;
        let [last, earlier] = self.shifts;
        let aligned = [Some(last), (earlier != last).then_some(earlier), (last != 0 && earlier != 0).then_some(0)];
        for shift in aligned.into_iter().flatten() {
            if let Some(from) = place.checked_add_signed(shift) {
                let part = Part { at, length: self.forwards(from, ahead)?, origin: Origin::Base(from) };
                let distance = if shift == 0 { 0 } else { from.abs_diff(self.base_cursor) };
                self.weigh(window, part, distance, &mut best)?;
            }
        }
        if best.is_some_and(|best| best.saving >= GOOD_ENOUGH) {
            return Ok(best);
        }
        if let Some(from) = self.index.suggest(ahead) {
            let part = Part { at, length: self.forwards(from, ahead)?, origin: Origin::Base(from) };
            self.weigh(window, part, from.abs_diff(self.base_cursor), &mut best)?;
        }
        for from in seen.swap(ahead, at).into_iter().flatten().map(|from| from as usize).filter(|&from| from < at) {
            let part = Part { at, length: common_prefix(&window[from..], ahead), origin: Origin::Window(from) };
            self.weigh(window, part, (at - from) as u64, &mut best)?;
        }
        Ok(best)
    }

    #[inline]
    fn weigh(&mut self, window: &[u8], part: Part, distance: u64, best: &mut Option<Candidate>) -> io::Result<()> {
        if part.length < 3 {
            return Ok(());
        }
        let part = part.earlier(self.backwards(window, part, self.covered())?);
        let saving = part.length as isize - self.costs.of(distance);
        if saving > best.map_or(0, |best| best.saving) {
            *best = Some(Candidate { part, saving });
        }
        Ok(())
    }

    /// How many of the bytes `ahead` the base has at `from`.
    #[inline]
    fn forwards(&mut self, from: u64, ahead: &[u8]) -> io::Result<usize> {
        let mut length = 0;
        loop {
            let page = self.base.after(from + length as u64)?;
            let equal = common_prefix(page, &ahead[length..]);
            length += equal;
            if equal == 0 || equal < page.len() {
                return Ok(length);
            }
        }
    }

    /// How much sooner a copy could start, but not before `floor`.
    fn backwards(&mut self, window: &[u8], copy: Part, floor: usize) -> io::Result<usize> {
        let behind = &window[floor..copy.at];
        match copy.origin {
            Origin::Literal => Ok(0),
            Origin::Window(from) => Ok(common_suffix(&window[..from], behind)),
            Origin::Base(from) => {
                let mut length = 0;
                loop {
                    let page = self.base.before(from - length as u64)?;
                    let equal = common_suffix(page, &behind[..behind.len() - length]);
                    length += equal;
                    if equal == 0 || equal < page.len() {
                        return Ok(length);
                    }
                }
            }
        }
    }
}

#[inline]
pub fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut length = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let difference = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 16;
    }
    length + a[length..].iter().zip(&b[length..]).take_while(|(a, b)| a == b).count()
}

fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}
