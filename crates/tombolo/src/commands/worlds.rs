//! The flags of every command that needs games.

use std::path::PathBuf;

use tombolo_games::Catalog;

#[derive(clap::Args)]
pub struct Worlds {
    /// More games: a data game, a Manual game, an .apworld file, or a folder of these. May be repeated.
    #[arg(long = "worlds", value_name = "DIR")]
    pub paths: Vec<PathBuf>,
}

impl Worlds {
    /// The bundled games and those named here. Their warnings go to standard error as they load.
    pub fn catalog(&self) -> miette::Result<Catalog> {
        let mut catalog = Catalog::bundled().on_warning(|warning| eprintln!("{:?}", miette::Report::new(warning)));
        for path in &self.paths {
            catalog.add_path(path)?;
        }
        Ok(catalog)
    }
}
