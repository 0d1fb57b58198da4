//! Game assets to editable JSON or WAV, and back.
//!
//! What is [`export`]ed and [`import`]ed unchanged comes back byte for byte. [`stage`] edits single entries of Zelda
//! stage files, [`shuffle`] deals their loading zones out again, and [`bingo`] makes a card from the same [`Seed`].
//!
//! ```
//! use tombolo_assets::{Format, export, import};
//!
//! // The magic number, one light of zeros, and an empty second layer.
//! let section = [&[0xBA, 0xBE, 0xDE, 0xAD, 0, 0, 0, 1][..], &[0; 0x41], &[0; 4]].concat();
//! let json = export(Format::LightsPrime1, &section, "sounds")?.json;
//! let no_sounds = |_: &str| unreachable!();
//! assert_eq!(import(None, json.as_bytes(), no_sounds)?.bytes, section);
//!
//! let edited = json.replace(r#""local_ambient""#, r#""spot""#);
//! assert_eq!(import(None, edited.as_bytes(), no_sounds)?.bytes[11], 3);
//!
//! let error = export(Format::LightsPrime1, &section[..50], "sounds").unwrap_err();
//! assert!(error.to_string().starts_with("at offset 0x30 (48), layers[0][0].brightness"));
//! # Ok::<(), tombolo_assets::Error>(())
//! ```

mod adpcm;
mod agsc;
pub mod bingo;
mod error;
mod files;
mod format;
mod gx;
mod lights;
mod materials;
mod named;
mod rarc;
mod seed;
pub mod shuffle;
pub mod stage;
mod text;
mod values;
mod wav;
mod wire;
mod yaz0;

pub use error::Error;
pub use format::{Exported, Format, Imported, export, export_file, import, import_file};
pub use seed::Seed;
