use std::num::NonZero;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use miette::{IntoDiagnostic, Result, bail};
use tombolo_fuzz::hooks::{Determinism, ItemLocationCount, Profile};
use tombolo_fuzz::{Campaign, Hook, Observer, Plan, Stats, Vary};

use super::worlds::Worlds;
use crate::terminal::{self, printable};

/// How often progress is written where there is no terminal to draw a bar on.
const LOG_INTERVAL: Duration = Duration::from_secs(2);

/// Generate many times with random options, and report what fails
///
/// Failures are grouped by cause and shrunk to the fewest options. Each is kept in fuzz_output with a command that
/// reproduces it. The exit status is 1 if any run failed or timed out.
#[derive(clap::Args)]
pub struct Args {
    /// How many multiworlds to generate
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
    /// A game that is in every run, by its name or its folder's. May be repeated [default: any one game a run]
    #[arg(short, long, value_name = "GAME")]
    game: Vec<String>,
    /// How many slots each game has in a run: a number, or a range such as 1-10
    #[arg(short = 'n', long, value_name = "N", default_value = "1", value_parser = slots)]
    yamls_per_run: RangeInclusive<u16>,
    /// How many runs at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<u16>>,
    /// How long a run may take; 0 is no limit
    #[arg(short, long, value_name = "SECONDS", default_value = "15", value_parser = seconds)]
    timeout: Duration,
    /// The same seed and flags give the same runs [default: a random one]
    #[arg(long)]
    seed: Option<u64>,
    /// A further check or measurement on every run. May be repeated
    #[arg(long, value_name = "NAME")]
    hook: Vec<BuiltIn>,
    #[command(flatten)]
    worlds: Worlds,

    /// A file of fixed values, triggers and fuzz_constraints
    #[arg(short, long, help_heading = "Player files", value_name = "FILE")]
    meta: Option<PathBuf>,
    /// Let each slot draw its own game; -n then counts all slots
    #[arg(long, help_heading = "Player files")]
    mix: bool,
    /// Draw these options too: any of locality, priority, exclusions, inventory, hints, links and plando, or all
    #[arg(long, help_heading = "Player files", value_name = "KINDS")]
    vary: Vec<Vary>,
    /// A folder of player files that join every run
    #[arg(long, help_heading = "Player files", value_name = "DIR")]
    with_static_worlds: Option<PathBuf>,
    /// Pick -n of this folder's player files for each run, rather than draw options
    #[arg(long, help_heading = "Player files", value_name = "DIR", conflicts_with_all = ["game", "meta", "mix", "vary"])]
    sample_from: Option<PathBuf>,

    /// End each run after the final check, without making its files
    #[arg(long, help_heading = "Generation")]
    skip_output: bool,
    /// The spoiler that each run makes, from 0 to 3
    #[arg(long, help_heading = "Generation", value_name = "LEVEL", default_value = "1")]
    #[arg(value_parser = clap::value_parser!(u8).range(0..=3))]
    spoiler: u8,
    /// Fail if a Python world's rules cannot be used, rather than fall back to Archipelago's fill
    #[arg(long, help_heading = "Generation")]
    strict: bool,

    /// The folder to write to; an earlier campaign's findings there are replaced
    #[arg(long, help_heading = "Output", value_name = "DIR", default_value = "fuzz_output")]
    outputpath: PathBuf,
    /// Keep and shrink the runs whose options were refused, too
    #[arg(long, help_heading = "Output")]
    dump_ignored: bool,
    /// How long each group of failures may be shrunk; 0 is no limit
    #[arg(long, help_heading = "Output", value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    shrink_time: Duration,
    /// Report failures as they were drawn
    #[arg(long, help_heading = "Output", conflicts_with = "shrink_time")]
    skip_shrinking: bool,

    /// Serve the campaign that started this process
    #[arg(long, hide = true)]
    worker: bool,
}

/// The aliases are the names of Archipelago-fuzzer's.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum BuiltIn {
    /// Time each stage
    #[value(alias = "hooks.profile:Hook")]
    Profile,
    /// Require as many items as locations
    #[value(name = "item_location_count", aliases = ["item-location-count", "hooks.item_location_count:Hook"])]
    ItemLocationCount,
    /// Generate twice, and require the same result
    #[value(alias = "hooks.determinism:Hook")]
    Determinism,
}

pub fn run(args: Args) -> Result<()> {
    // The profile is first, so that it does not time the others.
    let known: [(_, &dyn Hook); 3] = [
        (BuiltIn::Profile, &Profile::default()),
        (BuiltIn::ItemLocationCount, &ItemLocationCount),
        (BuiltIn::Determinism, &Determinism),
    ];
    let hooks: Vec<_> = known.into_iter().filter(|(name, _)| args.hook.contains(name)).map(|(_, hook)| hook).collect();
    if args.worker {
        let mut launch = args.worlds.launch();
        launch.iter_mut().for_each(|launch| launch.reuses_processes = true);
        return tombolo_fuzz::work(&args.worlds.catalog_with(launch)?.on_warning(drop), &hooks).into_diagnostic();
    }

    let campaign = Campaign::new(args.plan(), &args.worlds.catalog()?)?;
    terminal::show(campaign.warnings());
    campaign.stop_on_interrupt().into_diagnostic()?;
    let program = std::env::current_exe().into_diagnostic()?;
    let worker = || {
        let mut command = Command::new(&program);
        command.args(["fuzz", "--worker"]).args(std::env::args_os().skip(2));
        command
    };
    let report = campaign.run(&worker, &hooks, &Bar::new(args.runs))?;
    terminal::print(&report.to_string().lines().map(|line| printable(line) + "\n").collect::<String>())?;

    let Stats { total, failure, timeout, ignored, .. } = report.stats;
    if report.has_failures() {
        bail!("{} of {total} runs failed or timed out; they are in {}", failure + timeout, args.outputpath.display());
    } else if report.interrupted {
        bail!("stopped after {total} of {} runs", args.runs);
    } else if ignored == total {
        tracing::warn!("The options of every run were refused, so nothing was tested. --dump-ignored shows why.");
    }
    Ok(())
}

impl Args {
    fn plan(&self) -> Plan {
        let mut plan = Plan::new(self.runs, self.seed.unwrap_or_else(|| rand::random::<u32>().into()));
        plan.jobs = self.jobs.map_or(plan.jobs, Into::into);
        plan.games.clone_from(&self.game);
        plan.slots = self.yamls_per_run.clone();
        plan.mix = self.mix;
        plan.vary = self.vary.iter().copied().collect();
        plan.meta.clone_from(&self.meta);
        plan.static_worlds.clone_from(&self.with_static_worlds);
        plan.sample_from.clone_from(&self.sample_from);
        plan.timeout = Some(self.timeout).filter(|limit| !limit.is_zero());
        (plan.skip_output, plan.spoiler, plan.strict) = (self.skip_output, self.spoiler, self.strict);
        plan.dump_ignored = self.dump_ignored;
        let shrink_time = if self.shrink_time.is_zero() { Duration::MAX } else { self.shrink_time };
        plan.shrink_time = Some(shrink_time).filter(|_| !self.skip_shrinking);
        plan.output.clone_from(&self.outputpath);

        let Worlds { paths, archipelago, python, python_timeout } = &self.worlds;
        let paths = paths.iter().map(|path| ("--worlds", path));
        let paths = paths.chain(archipelago.iter().map(|path| ("--archipelago", path)));
        for (flag, path) in paths.chain(python.iter().map(|path| ("--python", path))) {
            plan.generate_command.extend([flag.to_owned(), path.to_string_lossy().into_owned()]);
        }
        plan.generate_command.extend(python_timeout.map(|seconds| format!("--python_timeout={seconds}")));
        plan
    }
}

fn slots(text: &str) -> Result<RangeInclusive<u16>, &'static str> {
    let (least, most) = text.split_once('-').unwrap_or((text, text));
    match (least.trim().parse(), most.trim().parse()) {
        (Ok(least), Ok(most)) if least <= most => Ok(least..=most),
        _ => Err("expected a number up to 65535, or a rising range such as 1-10"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok()).ok_or("expected a number of seconds")
}

/// A bar on a terminal, and a line now and then anywhere else.
struct Bar {
    bar: ProgressBar,
    logged: Mutex<Instant>,
}

impl Bar {
    fn new(runs: u64) -> Self {
        let style = ProgressStyle::with_template("{spinner} [{bar:25}] {pos}/{len} {msg}, {eta} left");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::new(runs).with_style(style).with_message("runs");
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self { bar, logged: Mutex::new(Instant::now()) }
    }

    fn show(&self, done: u64, message: String) {
        let mut logged = self.logged.lock().unwrap_or_else(PoisonError::into_inner);
        let all = self.bar.length().unwrap_or_default();
        if !self.bar.is_hidden() {
            self.bar.set_position(done);
            self.bar.set_message(message);
        } else if done == all || logged.elapsed() >= LOG_INTERVAL {
            tracing::info!("{done}/{all} {message}");
            *logged = Instant::now();
        }
    }
}

impl Observer for Bar {
    fn ran(&self, Stats { total, failure, timeout, ignored, .. }: Stats) {
        self.show(total, format!("runs: {failure} failed, {timeout} timed out, {ignored} ignored"));
    }

    fn shrunk(&self, done: u64, groups: u64) {
        if done == 0 {
            self.bar.reset();
            self.bar.set_length(groups);
        }
        self.show(done, "groups shrunk".into());
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
