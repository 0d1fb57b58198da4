//! Features that games share by convention, on top of data storage and `Bounce`.
//!
//! Whatever is taken from the room is taken in one edit, and only that edit's own reply says what was got. So a client
//! that dies or loses its connection midway can lose what it was moving, but nothing is ever had twice.

mod death;
mod energy;
mod gifts;
mod trade;

pub(crate) use death::DEATH_LINK;
pub use death::Death;
pub use energy::Energy;
pub use gifts::{Gift, GiftBox, GiftTrait, Gifts};
pub use trade::{Trade, WonderTrade};

fn since_1970() -> std::time::Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
}
