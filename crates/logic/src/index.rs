//! Dense indices. Each but [`WorldIdx`] has meaning only within one world.

macro_rules! index {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The index at `position`, counted from 0.
            pub const fn new(position: usize) -> Self {
                Self(position as u32)
            }

            /// The position, counted from 0.
            pub const fn get(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index! {
    /// A world of the multiworld: its slot number less one.
    WorldIdx
}
index! {
    /// A kind of item or event.
    ItemIdx
}
index! {
    /// A region.
    RegionIdx
}
index! {
    /// A one-way connection between two regions.
    EntranceIdx
}
index! {
    /// A location, or the place of an event.
    LocationIdx
}

index! {
    /// A rule that the world's [`Oracle`](crate::Oracle) decides.
    QuestionIdx
}

impl WorldIdx {
    /// The slot that plays this world.
    pub const fn slot(self) -> tombolo_protocol::SlotId {
        tombolo_protocol::SlotId(self.0 + 1)
    }
}
