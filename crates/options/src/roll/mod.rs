//! From player files to players.

mod check;
mod document;
mod explore;
mod meta;
mod names;
mod requires;
mod triggers;
mod update;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use self::meta::Meta;
use self::names::Roster;
use crate::dice::Weights;
use crate::problem::quoted;
use crate::read::Reader;
use crate::yaml::{Node, Span};
use crate::{Dice, GameSchema, Games, Options, Plando, PlayerFiles, Problem, Problems};

const MAX_MULTI: usize = 1_000_000;

/// What the host decides about rolling.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The same seed and files give the same players. For a race, use a random one and keep it secret.
    pub seed: u128,
    /// The kinds of plando that are allowed.
    pub plando: Plando,
    /// The least number of slots. Those without a file use the weights file.
    pub multi: usize,
    /// Roll each document of the weights file once, for all the slots that use it.
    pub same_options: bool,
}

/// One slot, rolled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Player {
    /// At most 16 characters, and unique in any case.
    pub name: String,
    /// The value of every option.
    pub options: Options,
    /// The document that it was rolled from.
    pub origin: Span,
}

impl Player {
    /// The name of the game.
    pub fn game(&self) -> &str {
        &self.options.schema().name
    }
}

/// The outcome of [`PlayerFiles::roll`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rolled {
    /// Slot 1 first.
    pub players: Vec<Player>,
    /// What is probably a mistake.
    pub warnings: Problems,
}

impl PlayerFiles {
    /// Rolls every slot. Each has its own stream of random numbers, so editing one file changes no other's roll.
    ///
    /// Only the values that come up are read; [`check`](Self::check) reads them all.
    pub fn roll(&self, games: &dyn Games, settings: &Settings) -> Result<Rolled, Problems> {
        let mut run = Run::new(self, games, settings);
        let count = run.problems.keep(self.slot_count(settings)).unwrap_or(self.players.len());
        let meta = Meta::read(self.meta.as_ref(), &mut run);
        let overrides = meta.roll(None, &mut Dice::new(settings.seed, 0), &mut run.problems);

        let mut roster = Roster::default();
        let mut players = Vec::with_capacity(count);
        for (document, slot) in self.players.iter().chain(self.weights.iter().cycle()).zip(1..=count) {
            let extra = (slot - 1).checked_sub(self.players.len());
            let stream = match extra {
                Some(extra) if settings.same_options => self.players.len() + extra % self.weights.len() + 1,
                _ => slot,
            };
            let dice = &mut Dice::new(settings.seed, stream as u64);
            let mut root = document.clone();
            meta.apply(&overrides, &mut root);
            let game = run.resolve(&mut root, dice);

            let name = run.problems.keep(choose(&root, "name", dice)).and_then(|written| {
                let written = names::or_default(written, document, extra.is_some());
                roster.admit(&written, slot, &mut run.problems)
            });
            let Some((schema, section)) = game else { continue };
            let options = Reader { schema: &schema, plando: settings.plando, dice, problems: &mut run.problems }
                .options(&section);
            let Some(options) = options else { continue };
            roster.note_links(options.item_links(), slot, &schema, &section);
            players.extend(name.map(|name| Player { name, options, origin: document.span().clone() }));
        }
        roster.check_links(&mut run.problems);

        run.problems.sort();
        if run.problems.has_errors() { Err(run.problems) } else { Ok(Rolled { players, warnings: run.problems }) }
    }

    fn slot_count(&self, settings: &Settings) -> Result<usize, Problem> {
        let count = self.players.len().max(settings.multi);
        if settings.same_options && self.meta.is_some() {
            Err(Problem::error("--sameoptions cannot be used together with a meta file"))
        } else if settings.multi > MAX_MULTI {
            Err(Problem::error(format!("--multi can be at most {MAX_MULTI}")))
        } else if self.problems.has_errors() && self.weights.is_empty() {
            // The missing slots may be in the files that could not be read.
            Ok(self.players.len())
        } else if count == 0 {
            Err(Problem::error("there are no players")
                .with_help("add player files (`tombolo template GAME` writes one), or a weights.yaml and --multi"))
        } else if count > self.players.len() && self.weights.is_empty() {
            Err(Problem::error(format!("{count} slots are asked for, but only {} have a file", self.players.len()))
                .with_help("add a weights.yaml for the others, or lower --multi"))
        } else {
            Ok(count)
        }
    }
}

/// What the slots of one call share.
struct Run<'a> {
    games: &'a dyn Games,
    plando: Plando,
    schemas: HashMap<String, Result<Arc<GameSchema>, Problem>>,
    /// Keys that already have their warning, so that the search for a suggestion is not repeated.
    warned: HashSet<(usize, usize)>,
    problems: Problems,
}

impl<'a> Run<'a> {
    fn new(files: &PlayerFiles, games: &'a dyn Games, settings: &Settings) -> Self {
        let problems = files.problems.clone();
        Self { games, plando: settings.plando, schemas: HashMap::new(), warned: HashSet::new(), problems }
    }

    fn schema(&mut self, game: &Node) -> Result<Arc<GameSchema>, Problem> {
        let name = game.as_name().ok_or_else(|| game.expected("the name of a game"))?;
        let games = self.games;
        let found = self.schemas.entry(name.to_string()).or_insert_with(|| match games.schema(&name) {
            Ok(Some(schema)) => Ok(schema),
            Ok(None) => Err(unknown_game(&name, games)),
            Err(error) => {
                let causes = std::iter::successors(Some(&*error as &dyn std::error::Error), |error| error.source());
                let causes: Vec<_> = causes.map(ToString::to_string).collect();
                Err(Problem::error(format!("the game {} cannot be loaded: {}", quoted(&name), causes.join(": "))))
            }
        });
        found.clone().map_err(|problem| problem.at(game.span()))
    }
}

fn unknown_game(name: &str, games: &dyn Games) -> Problem {
    let problem = Problem::error(format!("there is no game called {}", quoted(name)));
    match crate::closest(name, games.names().iter().map(String::as_str)) {
        Some(game) => problem.with_help(format!("did you mean `{game}`?")),
        None => problem.with_help("`tombolo games` lists the games, and `--worlds` and `--archipelago` add more"),
    }
}

/// Makes the decisions that shape a document: by chance when rolling, each way in turn when checking.
trait Fate {
    fn pick<'a>(&mut self, site: &Node, weights: &Weights<'a>) -> Option<&'a Node>;

    fn chance(&mut self, site: &Node, percentage: f64) -> bool;

    /// A trigger has been compared with its option. Returns a warning to give at once.
    fn witness(&mut self, test: &triggers::Test) -> Option<Problem>;
}

impl Fate for Dice {
    fn pick<'a>(&mut self, _: &Node, weights: &Weights<'a>) -> Option<&'a Node> {
        Dice::pick(self, weights)
    }

    fn chance(&mut self, _: &Node, percentage: f64) -> bool {
        Dice::chance(self, percentage)
    }

    fn witness(&mut self, test: &triggers::Test) -> Option<Problem> {
        (!test.is_match && test.actual.is_none()).then(|| test.unset_warning())
    }
}

/// Rolls one entry of a mapping; nothing if it is absent or `{}`.
fn choose(parent: &Node, key: &str, fate: &mut dyn Fate) -> Result<Option<Node>, Problem> {
    let Some(written) = parent.get(key) else { return Ok(None) };
    let weights = Weights::of(written).map_err(|problem| problem.about(key))?;
    Ok(fate.pick(written, &weights).cloned())
}
