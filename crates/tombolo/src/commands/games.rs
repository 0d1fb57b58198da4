use miette::Report;
use serde_json::{Value, json};

use super::worlds::Worlds;
use crate::terminal::{print, printable};

/// List the games that player files can name.
#[derive(clap::Args)]
pub struct Args {
    /// Print each game's name, source and data package checksum as JSON.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    worlds: Worlds,
}

pub fn run(args: Args) -> miette::Result<()> {
    let catalog = args.worlds.catalog()?;
    catalog.python_problem().cloned().map_or(Ok(()), Err)?;
    let mut games = Vec::new();
    for listing in catalog.listings() {
        match catalog.game(listing.name) {
            Ok(game) => games.push((listing, game)),
            // A game that was named by its own path was asked for; one among many in a folder was not.
            Err(error) if args.worlds.paths.iter().any(|path| Some(&**path) == listing.path) => Err(error)?,
            Err(error) => eprintln!("{:?}", Report::new(error)),
        }
    }
    let text = if args.json {
        let games = games.iter().map(|(listing, game)| {
            let checksum = &game.info().package.checksum;
            json!({ "name": listing.name, "source": listing.source.to_string(), "checksum": checksum })
        });
        format!("{:#}\n", games.collect::<Value>())
    } else {
        let width = games.iter().map(|(listing, _)| listing.name.chars().count()).max().unwrap_or(0).min(100);
        let mut table = format!("{:width$}  Source   Items  Locations\n", "Game");
        for (listing, game) in &games {
            let (name, package) = (printable(listing.name), &game.info().package);
            let (items, locations) = (package.item_name_to_id.len(), package.location_name_to_id.len());
            table += &format!("{name:width$}  {:7}  {items:5}  {locations:9}\n", listing.source);
        }
        table
    };
    print(&text)
}
