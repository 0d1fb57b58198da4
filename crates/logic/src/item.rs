//! Items, and rules about where they may lie.

use std::sync::Arc;

use tombolo_protocol::ItemFlags;

use crate::{ItemIdx, Spot, WorldIdx, Worlds};

bitflags::bitflags! {
    /// How the fill treats an item. The bits are Archipelago's.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Classification: u8 {
        /// Rules may need it. Only these items count in logic.
        const PROGRESSION = 1;
        /// Never placed at an excluded location.
        const USEFUL = 2;
        /// Harms its receiver.
        const TRAP = 4;
        /// Progression balancing leaves it where it is.
        const SKIP_BALANCING = 8;
        /// Goes to a priority location only when no other progression can.
        const DEPRIORITIZED = 16;
    }
}

impl Classification {
    /// Of no consequence.
    pub const FILLER: Self = Self::empty();

    /// The part that clients are told.
    pub fn flags(self) -> ItemFlags {
        ItemFlags::from_bits_truncate(self.bits())
    }
}

/// One copy of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Item {
    /// The world that receives it.
    pub owner: WorldIdx,
    /// What it is, in its owner's graph.
    pub kind: ItemIdx,
    /// How the fill treats this copy.
    pub class: Classification,
}

impl Item {
    /// A copy of `kind` for `owner`.
    pub fn new(owner: WorldIdx, kind: ItemIdx, class: Classification) -> Self {
        Self { owner, kind, class }
    }

    /// Whether it counts in logic.
    #[inline]
    pub fn is_progression(self) -> bool {
        self.class.contains(Classification::PROGRESSION)
    }

    /// Whether it may lie at an excluded location.
    #[inline]
    pub fn is_excludable(self) -> bool {
        !self.class.intersects(Classification::PROGRESSION | Classification::USEFUL)
    }
}

/// Which items a location takes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ItemRule {
    /// Items that belong to the location's own world.
    Own,
    /// These items of the location's own world.
    OwnKinds(Arc<[ItemIdx]>),
    /// Items with any of these flags.
    Class(Classification),
    /// Items that the inner rule refuses.
    Not(Arc<ItemRule>),
    /// Items that every inner rule takes.
    All(Arc<[ItemRule]>),
    /// Items that some inner rule takes.
    Any(Arc<[ItemRule]>),
}

impl ItemRule {
    /// Whether a location in `world` takes `item`.
    pub fn admits(&self, world: WorldIdx, item: Item) -> bool {
        match self {
            Self::Own => item.owner == world,
            Self::OwnKinds(kinds) => item.owner == world && kinds.contains(&item.kind),
            Self::Class(class) => item.class.intersects(*class),
            Self::Not(rule) => !rule.admits(world, item),
            Self::All(rules) => rules.iter().all(|rule| rule.admits(world, item)),
            Self::Any(rules) => rules.iter().any(|rule| rule.admits(world, item)),
        }
    }
}

/// A limit on a location's content that no [`ItemRule`] expresses.
pub trait ItemFilter: std::fmt::Debug + Send + Sync {
    /// Whether `spot` takes `item` in place of whatever it holds, with all else lying where it does.
    fn admits(&self, worlds: &Worlds, spot: Spot, item: Item) -> bool;
}

impl std::ops::Not for ItemRule {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(self.into())
    }
}
