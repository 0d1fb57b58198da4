//! The command-line flags of a program that joins a room.

use std::io;
use std::path::PathBuf;

use crate::{Config, Invitation};

/// Which room to join, and as whom. Needs the feature `clap`.
#[derive(Clone, clap::Args)]
#[command(about = None, long_about = None)]
#[group(id = "joining")]
pub struct Flags {
    /// The room: HOST:PORT, a ws:// or wss:// address, or an archipelago:// link
    #[arg(value_name = "ADDRESS")]
    room: Invitation,
    /// The slot's name, unless the link has it
    #[arg(long, value_name = "SLOT")]
    name: Option<String>,
    /// The room's password, or the slot's
    #[arg(long)]
    password: Option<String>,
    /// Also trust the certificates in this PEM file
    #[arg(long, value_name = "FILE")]
    trust: Option<PathBuf>,
}

impl Flags {
    /// The configuration that the flags describe. Without a slot's name this ends the program, as other bad usage does.
    ///
    /// # Errors
    /// The file of certificates cannot be read.
    pub fn config(self) -> io::Result<Config> {
        let Some(name) = self.name.or(self.room.name) else {
            let message = "say which slot to play, with --name SLOT or a link that names it\n";
            clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).exit()
        };
        let mut config = Config::new(self.room.address, name);
        config.password = self.password.or(self.room.password);
        if let Some(file) = self.trust {
            let named =
                |cause: io::Error| io::Error::new(cause.kind(), format!("cannot read {}: {cause}", file.display()));
            config.trusted_certificates = std::fs::read(&file).map_err(named)?;
        }
        Ok(config)
    }
}
