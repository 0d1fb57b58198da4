//! Mods and the bridge, on memory with no game running in it. `cargo xtask dolphin` has the real emulator.

mod bridge;
mod files;
mod mods;
mod places;
mod stub;

use tombolo_live::{Address, Memory, Ram};

fn word(ram: &Ram, address: u32) -> u32 {
    ram.clone().read_u32(Address(address)).unwrap()
}

fn set_word(ram: &Ram, address: u32, word: u32) {
    ram.clone().write_u32(Address(address), word).unwrap();
}
