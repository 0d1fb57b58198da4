//! The flags that say which game, and which world of it.

use std::path::PathBuf;

use tombolo_authoring::Subject;
use tombolo_generate::Preview;
use tombolo_options::yaml::{Node, Source};
use tombolo_options::{Problem, Problems};

use crate::commands::worlds::Worlds;
use crate::terminal;

#[derive(clap::Args)]
pub struct Game {
    /// The game's folder, archive or name, or a folder of region data.
    #[arg(value_name = "GAME", default_value = ".")]
    target: PathBuf,
    /// In a folder of region data: the region where the player starts [default: the first].
    #[arg(long, value_name = "REGION")]
    origin: Option<String>,
    #[command(flatten)]
    worlds: Worlds,
}

#[derive(clap::Args)]
pub struct Slot {
    /// Set an option, with its value written as in a player file. May be repeated.
    #[arg(long = "option", value_name = "NAME=VALUE", value_parser = setting)]
    options: Vec<(String, Node)>,
    /// Take the options from the first slot of this player file.
    #[arg(long, value_name = "FILE", conflicts_with = "options")]
    player: Option<PathBuf>,
    /// For what is drawn at random, such as an entrance shuffle.
    #[arg(long, default_value_t = 0)]
    seed: u128,
}

impl Game {
    /// The inner error is the game's own mistakes.
    pub fn try_open(&self) -> miette::Result<Result<Subject, Problems>> {
        Ok(Subject::open(self.worlds.catalog()?, &self.target, self.origin.as_deref()))
    }

    pub fn open(&self) -> miette::Result<Subject> {
        self.try_open()?.map_err(|problems| {
            // Warnings are for `lint`; here they would bury what stops the job.
            let mut errors = Problems::default();
            errors.extend(problems.into_iter().filter(Problem::is_error));
            terminal::failure(&errors)
        })
    }
}

impl Slot {
    pub fn build(&self, subject: &Subject) -> miette::Result<Preview> {
        let options = match &self.player {
            Some(file) => subject.options_from(file, self.seed),
            // Reversed, so that the last value given for an option counts.
            None => subject.options(self.options.iter().rev().map(|(name, value)| (name.as_str(), value.clone()))),
        };
        Ok(subject.build(&options.map_err(|problems| terminal::failure(&problems))?, self.seed)?)
    }
}

fn setting(text: &str) -> Result<(String, Node), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as `tide=high`")?;
    let value = Source::new("--option", value).document().map_err(|problem| problem.message().to_owned())?;
    Ok((name.trim().to_owned(), value))
}
