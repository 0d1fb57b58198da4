mod config;
mod flags;
mod progress;

use std::path::{Path, PathBuf};
use std::time::Instant;

pub use config::Config;
pub use flags::Flags;
use miette::{IntoDiagnostic, Report, Result, WrapErr, bail, ensure};
use progress::Bar;
use tombolo_generate::{Comparison, Generated, SpoilerLevel, generate};
use tombolo_multiworld::write_atomically;
use tombolo_store::SaveFiles;

use crate::logging::{self, LogLevel};
use crate::terminal::{self, printable};

/// Shuffle the players' items across their games, and write AP_<seed name>.zip
///
/// Prints the path of what it wrote. Flags win over `generator` in host.yaml.
#[derive(clap::Args)]
pub struct Args {
    /// The folder of player files [default: Players]
    #[arg(value_name = "PLAYERS_DIR")]
    players: Option<PathBuf>,
    /// The same, as Archipelago spells it
    #[arg(long, value_name = "DIR", conflicts_with = "players")]
    player_files_path: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
    /// Only find out whether generation works; write nothing
    #[arg(long, help_heading = "Output", conflicts_with = "spoiler_only")]
    skip_output: bool,
    /// Write only the spoiler
    #[arg(long, help_heading = "Output")]
    spoiler_only: bool,
    /// Try each Python slot's compiled rules against its own on this many random inventories; write nothing
    #[arg(long, help_heading = "Output", value_name = "TRIALS", conflicts_with = "spoiler_only")]
    compare_rules: Option<u32>,
    /// Read this in place of ./host.yaml
    #[arg(long, value_name = "FILE")]
    host_yaml: Option<PathBuf>,
    /// How much to say; `debug` adds the time of each stage [default: info]
    #[arg(long, alias = "loglevel", value_name = "LEVEL", ignore_case = true)]
    log_level: Option<LogLevel>,
    /// Put the time before each message
    #[arg(long, alias = "logtime")]
    log_time: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut config = Config::load(args.flags, args.host_yaml.as_deref())?;
    config.players = args.players.or(args.player_files_path).unwrap_or(config.players);
    let _logging = logging::start(args.log_level.or(config.log_level), args.log_time || config.log_time);
    if args.spoiler_only && config.settings.spoiler == SpoilerLevel::None {
        bail!("--spoiler_only needs a spoiler: raise --spoiler, or use --skip_output");
    }
    config.settings.writes_files = !args.skip_output && !args.spoiler_only && args.compare_rules.is_none();
    let written = match (args.skip_output, args.spoiler_only) {
        _ if let Some(trials) = args.compare_rules => {
            produce(&config, |generated, _| compare_rules(generated, trials).map(|()| Vec::new()))?
        }
        (true, _) => produce(&config, |_, _| Ok(Vec::new()))?,
        (_, true) => produce(&config, |generated, bar| Ok(generated.spoiler(&config.settings, bar)?))?,
        _ => write_zip(&config)?,
    };
    written.iter().try_for_each(|path| terminal::print(&format!("{}\n", path.display())))
}

/// Generates the multiworld. Returns the zip's path, and then the CSV's if one is asked for.
pub fn write_zip(config: &Config) -> Result<Vec<PathBuf>> {
    produce(config, |generated, bar| {
        Ok(vec![(format!("{}.zip", generated.stem()), generated.zip(&config.settings, bar)?)])
    })
}

fn produce(
    config: &Config,
    output: impl Fn(&mut Generated, &Bar) -> Result<Vec<(String, Vec<u8>)>>,
) -> Result<Vec<PathBuf>> {
    let (began, settings) = (Instant::now(), &config.settings);
    let catalog = config.flags.worlds.catalog()?;
    let rolled =
        config.player_files().roll(&catalog, &settings.rolling).map_err(|problems| terminal::failure(&problems))?;
    terminal::show(&rolled.warnings);

    let bar = Bar::new();
    let failed = || format!("generation failed with --seed {}", settings.seed());
    let mut generated =
        generate(&rolled.players, &catalog, settings, &bar).map_err(Report::new).wrap_err_with(failed)?;
    let mut files = output(&mut generated, &bar)?;
    drop(bar);
    if config.flags.csv_output {
        files.push((
            format!("generate_{}.csv", generated.seed_name),
            tombolo_options::csv(&rolled.players).into_bytes(),
        ));
    }
    let written = files.iter().map(|(name, content)| write(&config.output, name, content)).collect::<Result<_>>()?;

    show_warnings(&generated);
    let slots = rolled.players.len();
    let retried = if generated.attempts > 1 { format!(", at attempt {}", generated.attempts) } else { String::new() };
    let (plural, seed) = (if slots == 1 { "" } else { "s" }, settings.seed());
    tracing::info!("Generated {slots} slot{plural} with --seed {seed} in {:.2?}{retried}", began.elapsed());
    Ok(written)
}

fn show_warnings(generated: &Generated) {
    const SHOWN: usize = 20;
    let limit = if tracing::enabled!(tracing::Level::DEBUG) { usize::MAX } else { SHOWN };
    generated.warnings.iter().take(limit).for_each(|warning| tracing::warn!("{}", printable(warning)));
    if generated.warnings.len() > limit {
        tracing::warn!("and {} more warnings, which --log_level debug shows", generated.warnings.len() - limit);
    }
}

/// Prints how much of each Python slot's rules is compiled, and fails if any gives another answer than Python does.
fn compare_rules(generated: &Generated, trials: u32) -> Result<()> {
    let mut differences = 0;
    for (world, comparison) in generated.compare_rules(trials)? {
        let Comparison { rules, compiled, disagreements, .. } = comparison;
        let slot = printable(&generated.worlds[world].name);
        terminal::print(&format!("{slot}: {compiled} of {rules} rules compiled, {} differ\n", disagreements.len()))?;
        disagreements.iter().for_each(|disagreement| tracing::warn!("{slot}: {}", printable(disagreement)));
        differences += disagreements.len();
    }
    ensure!(differences == 0, "{differences} compiled rules differ from Python's");
    Ok(())
}

fn write(folder: &Path, name: &str, content: &[u8]) -> Result<PathBuf> {
    std::fs::create_dir_all(folder)
        .into_diagnostic()
        .wrap_err_with(|| format!("cannot create {}", folder.display()))?;
    let path = folder.join(name);
    // One seed has one name whatever the players, and a save means nothing without its own multiworld.
    let saves = SaveFiles::beside(&path);
    if let Some(save) = [saves.store, saves.apsave].into_iter().find(|save| save.exists())
        && std::fs::read(&path).is_ok_and(|earlier| earlier != content)
    {
        bail!(
            help = "use another --seed or --outputpath",
            "{} is a different multiworld that is being played ({}), so it is not replaced",
            path.display(),
            save.display()
        );
    }
    write_atomically(&path, content).into_diagnostic()?;
    Ok(path)
}
