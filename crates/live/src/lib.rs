//! Mods and a multiworld bridge for a game that is running in Dolphin.
//!
//! A [`Session`] runs [`Mod`]s on a [`Memory`], which [`Emulator::attach`] gives. Here it is a stand-in:
//!
//! ```
//! use tombolo_live::{Address, Addresses, Error, Game, Memory, Mod, Ram, Session, State, ppc};
//!
//! /// Makes every hit stronger than the last.
//! struct Fury(u32);
//!
//! impl Mod for Fury {
//!     fn init(&mut self, game: &mut Game) -> Result<bool, Error> {
//!         let Some(function) = game.address("compute_damage")? else { return Ok(false) };
//!         let power = game.add_variable("power", 4)?;
//!         let [lis, ori] = ppc::lis_ori(ppc::Register::R3, power);
//!         game.add_code("damage", function, &[lis, ori, 0x8063_0000 /* lwz r3, 0(r3) */, ppc::BLR])?;
//!         Ok(true)
//!     }
//!
//!     fn step(&mut self, game: &mut Game) -> Result<(), Error> {
//!         self.0 += 1;
//!         game.set_variable("power", &self.0.to_be_bytes())
//!     }
//! }
//!
//! let mut addresses = Addresses::default();
//! addresses.insert("GT0E", "compute_damage", "80010000".parse()?);
//! addresses.insert("GT0P", "compute_damage", "80011000".parse()?);
//!
//! let mut ram = Ram::with_game("GT0P00");
//! let mut session = Session::new(Box::new(ram.clone()), &addresses)?;
//! session.add("fury", Fury(0), State::Enabled);
//! session.step()?;
//! assert_eq!(ram.read_u32(Address(0x8001_100c))?, ppc::BLR);
//!
//! drop(session);
//! assert_eq!(ram.read_u32(Address(0x8001_100c))?, 0);
//! # Ok::<(), Error>(())
//! ```
//!
//! A [`ModFile`] describes mods as data, and a [`Bridge`] joins the game to a multiworld.

mod addresses;
mod bridge;
mod error;
mod fields;
mod memory;
mod mods;

pub use addresses::{Addresses, GameId, Place};
pub use bridge::{Bridge, Map, Notice};
pub use error::Error;
pub use memory::{Emulator, Memory, Ram};
pub use mods::{Game, Mod, ModFile, Session, State};
pub use tombolo_gekko::{Address, ppc};
pub use tombolo_options::Problem;
