//! The game that a tool works on.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use tombolo_games::{Catalog, Files, Game, GameInfo, GameSource, Origins, Part, is_region_data, load_region_data};
use tombolo_generate::{GenerateError, Preview, Settings, build_world, generate};
use tombolo_options::yaml::{Node, Source};
use tombolo_options::{Options, Plando, Player, PlayerFiles, Problem, Problems};

use crate::manual;

/// A game that has been loaded, with all that is needed to build its worlds.
pub struct Subject {
    catalog: Catalog,
    game: Arc<dyn Game>,
    /// A slot with the default options.
    player: Player,
    origins: Arc<Origins>,
    warnings: Problems,
    pub(crate) source: GameSource,
    pub(crate) path: Option<PathBuf>,
}

impl Subject {
    /// Loads a game's folder or archive, a folder of region data, or the catalog's game of that name.
    ///
    /// `origin` is the region where the player starts in a folder of region data, which does not say.
    pub fn open(catalog: Catalog, target: impl AsRef<Path>, origin: Option<&str>) -> Result<Self, Problems> {
        let (sender, warnings) = mpsc::channel();
        let mut catalog = catalog.on_warning(move |warning| drop(sender.send(warning)));
        let mut path = target.as_ref();
        if path.is_file() && path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("game")) {
            path = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        }
        if !path.exists() {
            return Self::named(catalog, &path.to_string_lossy(), origin, &warnings);
        }
        // A copy of a bundled game, or one that is also in a folder of games, must not clash with the other.
        catalog.clear();
        catalog.add_path(path)?;
        let real = path.canonicalize().ok();
        let is_own = |own: &Path| own.canonicalize().ok() == real;
        let own =
            catalog.listings().find(|listing| listing.path.is_some_and(is_own)).map(|listing| listing.name.to_owned());
        if let Some(name) = own {
            return Self::named(catalog, &name, origin, &warnings);
        }
        let files = Files::open(path)?;
        if !is_region_data(&files) {
            let problem = Problem::error(format!("{} is not a game", path.display()));
            return Err(problem
                .with_help("give one game's folder or name, or start a game with `tombolo world new`")
                .into());
        }
        let (game, warnings) = load_region_data(&files, origin)?;
        Ok(Self { warnings, ..Self::of(game)? })
    }

    /// A game that is written in Rust.
    pub fn of(game: Arc<dyn Game>) -> Result<Self, Problems> {
        let mut catalog = Catalog::bundled();
        catalog.clear();
        catalog.add(game.clone());
        Self::new(catalog, game)
    }

    fn named(
        catalog: Catalog,
        name: &str,
        origin: Option<&str>,
        warnings: &mpsc::Receiver<Problem>,
    ) -> Result<Self, Problems> {
        let Some(listing) = catalog.listings().find(|listing| listing.name == name) else {
            let problem = Problem::error(format!("there is no folder, file or game called `{name}`"));
            return Err(problem.suggest(name, catalog.listings().map(|listing| listing.name)).into());
        };
        if origin.is_some() {
            let problem = Problem::error(format!("`{name}` has an origin of its own"));
            return Err(problem.with_help("`--origin` is for a folder that holds only region data").into());
        }
        let (source, path) = (listing.source, listing.path.map(Path::to_owned));
        let game = catalog.game(name).map_err(|error| gather(error.problems().iter().cloned()))?;
        let mut subject = Self { source, path, warnings: gather(warnings.try_iter()), ..Self::new(catalog, game)? };
        if let (GameSource::Manual, Some(path)) = (source, &subject.path) {
            subject.origins = Arc::new(manual::origins(&Files::open(path)?));
        }
        Ok(subject)
    }

    fn new(catalog: Catalog, game: Arc<dyn Game>) -> Result<Self, Problems> {
        let name = game.info().name();
        let mut files = PlayerFiles::default();
        files.add(&Source::new(
            "the defaults",
            &serde_json::json!({ "name": "Player", "game": name, name: {} }).to_string(),
        ));
        let player = first_player(&files, &catalog, 0)?;
        let origins = game.info().origins.clone();
        Ok(Self {
            catalog,
            game,
            player,
            origins,
            warnings: Problems::default(),
            source: GameSource::Bundled,
            path: None,
        })
    }

    /// Its name, options and ids.
    pub fn info(&self) -> &GameInfo {
        self.game.info()
    }

    /// What loading it warned of.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }

    /// The default options with some changed, each written as in a player file.
    pub fn options<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a str, impl Into<Node>)>,
    ) -> Result<Options, Problems> {
        Options::with_values(&self.info().schema, values)
    }

    /// The options of the first slot in a player file.
    pub fn options_from(&self, player_file: &Path, seed: u128) -> Result<Options, Problems> {
        let player = first_player(&PlayerFiles::read([player_file]), &self.catalog, seed)?;
        if player.game() != self.info().name() {
            let message = format!("this slot plays `{}`, not `{}`", player.game(), self.info().name());
            return Err(Problem::error(message).at(&player.origin).into());
        }
        Ok(player.options)
    }

    /// The world that a lone player would get, before any item is placed at random.
    pub fn build(&self, options: &Options, seed: u128) -> Result<Preview, GenerateError> {
        build_world(&self.slot(options, 1), &self.catalog, &Settings::new(seed))
    }

    /// Generates a multiworld of so many slots with these options, and gives its warnings.
    pub(crate) fn fill(&self, options: &Options, slots: usize, seed: u128) -> Result<Vec<String>, GenerateError> {
        let players: Vec<_> = (1..=slots).map(|number| self.slot(options, number)).collect();
        generate(&players, &self.catalog, &Settings::new(seed), &()).map(|generated| generated.warnings)
    }

    /// Points a problem at a part of the game, or at the game if the part's place is not known.
    pub(crate) fn place(&self, problem: Problem, part: &Part) -> Problem {
        match self.origins.of(part).or(self.origins.of(&Part::Game)) {
            Some(span) if problem.span().source().is_none() => problem.at(span),
            _ => problem,
        }
    }

    fn slot(&self, options: &Options, number: usize) -> Player {
        let mut player = self.player.clone();
        (player.name, player.options) = (format!("Player{number}"), options.clone());
        player
    }
}

fn first_player(files: &PlayerFiles, catalog: &Catalog, seed: u128) -> Result<Player, Problems> {
    let mut settings = Settings::new(seed).rolling;
    settings.plando = Plando::all();
    let players = files.roll(catalog, &settings)?.players;
    players.into_iter().next().ok_or_else(|| Problem::error("the player file has no slot").into())
}

fn gather(list: impl Iterator<Item = Problem>) -> Problems {
    let mut problems = Problems::default();
    problems.extend(list);
    problems
}
