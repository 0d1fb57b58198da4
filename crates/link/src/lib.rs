//! Links new code into a GameCube or Wii game: at hooks in its free memory ([`inject`]), as modules that replace its
//! functions ([`module`]), or as a file that the game loads itself ([`rel`]).
//!
//! ```
//! use tombolo_gekko::{Address, Dol, SectionKind};
//! use tombolo_link::Compiler;
//! use tombolo_link::inject::{Config, inject};
//!
//! let mut game = Dol::new(Address(0x8000_3100));
//! game.add_section(SectionKind::Text, Address(0x8000_3100), &[0; 32])?;
//!
//! let config = Config::parse("mod.ini".as_ref(), b"80003104 = 38600063 ; li r3, 99")?;
//! let injected = inject(&game, &config, &mut Compiler::new(None)?)?;
//! assert_eq!(injected.executable.read_u32(Address(0x8000_3104))?, 0x3860_0063);
//! # Ok::<(), tombolo_link::Error>(())
//! ```

mod code;
mod compiler;
mod elf;
mod error;
pub mod inject;
pub mod module;
mod pack;
mod program;
pub mod rel;
mod relocation;
mod sdk;
mod symbols;
mod text;

pub use compiler::Compiler;
pub use elf::Object;
pub use error::{Error, Result};
pub use pack::Shortfall;
pub use symbols::Symbols;
