//! How an address is written into code or data. ELF objects and REL modules number these alike.

use std::fmt;

/// A relocation type of the PowerPC ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind {
    pub field: Field,
    /// The field takes the distance from itself to the target.
    pub relative: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Word,
    Half,
    Low,
    High,
    /// The high half, plus one where the low half will be read as negative.
    HighAdjusted,
    /// The target of `b`.
    Branch24,
    /// The target of `bc`.
    Branch14,
}

/// Why a relocation cannot be applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Misfit {
    OutsideSection,
    OutOfReach(u32),
    Unaligned(u32),
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutsideSection => write!(f, "the relocation lies outside its section"),
            Self::OutOfReach(target) => write!(f, "the instruction cannot reach {target:08x}"),
            Self::Unaligned(target) => write!(f, "the branch goes to {target:08x}, which is not a multiple of 4"),
        }
    }
}

/// `R_PPC_PLTREL24`: a plain call here, whose addend locates the caller's offset table and not the target.
pub(crate) const CALL_THROUGH_TABLE: u32 = 18;

impl Kind {
    pub const CALL: Self = Self { field: Field::Branch24, relative: true };

    /// The three types of `bc` differ in a prediction hint, which is left as the assembler set it.
    pub fn from_number(number: u32) -> Option<Self> {
        let (field, relative) = match number {
            1 | 24 => (Field::Word, false),
            2 => (Field::Branch24, false),
            3 | 25 => (Field::Half, false),
            4 => (Field::Low, false),
            5 => (Field::High, false),
            6 => (Field::HighAdjusted, false),
            7..=9 => (Field::Branch14, false),
            10 | CALL_THROUGH_TABLE | 23 => (Field::Branch24, true),
            11..=13 => (Field::Branch14, true),
            26 => (Field::Word, true),
            249 => (Field::Half, true),
            250 => (Field::Low, true),
            251 => (Field::High, true),
            252 => (Field::HighAdjusted, true),
            _ => return None,
        };
        Some(Self { field, relative })
    }

    pub fn width(self) -> u32 {
        match self.field {
            Field::Word | Field::Branch24 | Field::Branch14 => 4,
            Field::Half | Field::Low | Field::High | Field::HighAdjusted => 2,
        }
    }

    /// Makes the field at `offset` of `section`, which is loaded at `base`, refer to `target`.
    pub fn apply(self, section: &mut [u8], base: u32, offset: u32, target: u32) -> Result<(), Misfit> {
        let value = if self.relative { target.wrapping_sub(base.wrapping_add(offset)) } else { target };
        let fits = |bits: u32| (-(1 << (bits - 1))..1 << (bits - 1)).contains(&value.cast_signed());
        let (bits, mask) = match self.field {
            Field::Branch24 | Field::Branch14 if value % 4 != 0 => return Err(Misfit::Unaligned(target)),
            Field::Word => (value, u32::MAX),
            Field::Half if fits(16) || (value <= 0xFFFF && !self.relative) => (value, 0xFFFF),
            Field::Low => (value, 0xFFFF),
            Field::High => (value >> 16, 0xFFFF),
            Field::HighAdjusted => (value.wrapping_add(0x8000) >> 16, 0xFFFF),
            Field::Branch24 if fits(26) => (value, 0x03FF_FFFC),
            Field::Branch14 if fits(16) => (value, 0xFFFC),
            Field::Half | Field::Branch24 | Field::Branch14 => return Err(Misfit::OutOfReach(target)),
        };
        let field = section.get_mut(offset as usize..).and_then(|rest| rest.get_mut(..self.width() as usize));
        let sources = bits.to_le_bytes().into_iter().zip(mask.to_le_bytes());
        for (byte, (bits, mask)) in field.ok_or(Misfit::OutsideSection)?.iter_mut().rev().zip(sources) {
            *byte = *byte & !mask | bits & mask;
        }
        Ok(())
    }
}
