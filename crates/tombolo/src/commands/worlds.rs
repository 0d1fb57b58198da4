//! The flags of every command that needs games.

use std::path::PathBuf;
use std::time::Duration;

use tombolo_apworld::{Archipelago, Launch};
use tombolo_games::Catalog;

#[derive(clap::Args)]
pub struct Worlds {
    /// More games: a data game, a Manual game, an .apworld file, or a folder of these. May be repeated.
    #[arg(long = "worlds", value_name = "DIR", help_heading = "Games")]
    pub paths: Vec<PathBuf>,
    /// The folder of Archipelago's source code, to run its games and other Python worlds. They are programs: use only
    /// those that you trust.
    #[arg(long, value_name = "DIR", help_heading = "Games")]
    pub archipelago: Option<PathBuf>,
    /// The Python that has Archipelago's requirements [default: that of DIR/.venv or DIR/venv, or the system's].
    #[arg(long, value_name = "EXE", requires = "archipelago", help_heading = "Games")]
    pub python: Option<PathBuf>,
    /// How long one stage of a Python world may take before it counts as hung; 0 is no limit [default: 600].
    #[arg(long, value_name = "SECONDS", requires = "archipelago", help_heading = "Games")]
    pub python_timeout: Option<u32>,
}

impl Worlds {
    /// The bundled games and those named here. Their warnings go to standard error as they load.
    pub fn catalog(&self) -> miette::Result<Catalog> {
        self.catalog_with(self.launch())
    }

    /// The same, with Python run in another way.
    pub fn catalog_with(&self, launch: Option<Launch>) -> miette::Result<Catalog> {
        let mut catalog = Catalog::bundled().on_warning(|warning| eprintln!("{:?}", miette::Report::new(warning)));
        if let Some(launch) = launch {
            catalog = catalog.with_python(Archipelago::new(launch)?);
        }
        for path in &self.paths {
            catalog.add_path(path)?;
        }
        Ok(catalog)
    }

    /// How to run Python, if it is wanted.
    pub fn launch(&self) -> Option<Launch> {
        let mut launch = Launch::new(self.archipelago.as_ref()?);
        launch.python = self.python.clone().unwrap_or(launch.python);
        launch.cache = std::env::var_os("TOMBOLO_CACHE").map(PathBuf::from).or(launch.cache);
        if let Some(seconds) = self.python_timeout {
            launch.patience = (seconds > 0).then(|| Duration::from_secs(seconds.into()));
        }
        Some(launch)
    }
}
