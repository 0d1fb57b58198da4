use miette::{IntoDiagnostic, Report};
use tombolo_authoring::Reach;

use super::flags::{Game, Slot};
use crate::terminal;

/// List what is in logic with given items, or explain what a place still needs.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    game: Game,
    /// Hold an item, besides those held from the start. `Key:3` is three of them. May be repeated.
    #[arg(long = "item", short, value_name = "NAME[:COUNT]")]
    items: Vec<String>,
    /// Hold every item of the world.
    #[arg(long)]
    everything: bool,
    /// Say what a location, event, region or entrance still needs, by the cheapest way.
    #[arg(long, value_name = "PLACE")]
    explain: Option<String>,
    /// List the locations that are out of logic too.
    #[arg(long, conflicts_with = "explain")]
    all: bool,
    /// Print the result as JSON.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    slot: Slot,
}

pub fn run(args: Args) -> miette::Result<()> {
    let built = args.slot.build(&args.game.open()?)?;
    let mut reach = Reach::new(&built.world);
    for item in &args.items {
        // A name may itself end in a colon and a number.
        let counted = item.rsplit_once(':').filter(|_| built.world.graph().item(item).is_err());
        let (name, copies) = counted.and_then(|(name, count)| Some((name, count.parse().ok()?))).unwrap_or((item, 1));
        if let Some(warning) = reach.give(name, copies)? {
            eprintln!("{:?}", Report::new(warning));
        }
    }
    if args.everything {
        reach.give_everything();
    }
    terminal::print(&match (&args.explain, args.json) {
        (Some(place), true) => serde_json::to_string_pretty(&reach.explain(place)?).into_diagnostic()? + "\n",
        (Some(place), false) => reach.explain(place)?.to_string(),
        (None, true) => serde_json::to_string_pretty(&reach.listing()).into_diagnostic()? + "\n",
        (None, false) if args.all => format!("{:#}", reach.listing()),
        (None, false) => reach.listing().to_string(),
    })
}
