//! Which parts of a disc are free.

use std::ops::Range;

/// The bytes on a GameCube disc.
pub const CAPACITY: u64 = nod::disc::MINI_DVD_SIZE;

/// The gaps between what is used, in order. The last one has no end, so that an excess can be measured.
pub struct Space(Vec<Range<u64>>);

impl Space {
    pub fn around(mut used: Vec<Range<u64>>) -> Self {
        used.retain(|range| !range.is_empty());
        used.sort_by_key(|range| range.start);
        let (mut gaps, mut at) = (Vec::new(), 0);
        for range in used {
            if at < range.start {
                gaps.push(at..range.start);
            }
            at = at.max(range.end);
        }
        gaps.push(at..u64::MAX);
        Self(gaps)
    }

    /// Takes this very place, if it is free.
    pub fn take_at(&mut self, offset: u64, size: u64) -> bool {
        let index = self.0.partition_point(|gap| gap.end < offset + size);
        let Some(gap) = self.0.get(index).filter(|gap| gap.start <= offset).cloned() else { return false };
        let rest = [gap.start..offset, offset + size..gap.end];
        self.0.splice(index..=index, rest.into_iter().filter(|rest| !rest.is_empty()));
        true
    }

    /// Takes the first place that is large enough.
    pub fn take(&mut self, size: u64, alignment: u64) -> u64 {
        let mut places = self.0.iter().map(|gap| (gap.start.next_multiple_of(alignment), gap.end));
        let offset = places.find(|(start, end)| start + size <= *end).map_or(0, |(start, _)| start);
        self.take_at(offset, size);
        offset
    }
}
