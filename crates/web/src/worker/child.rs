//! A worker's own side: does the one task that it is sent.

use std::io::{self, BufRead, Read, Write};
use std::time::Duration;

use miette::Diagnostic;
use tombolo_games::{Catalog, GameError};
use tombolo_generate::{GenerateError, Progress, Stage};
use tombolo_options::yaml::Source;
use tombolo_options::{PlayerFiles, Problem};
use tombolo_store::database::PlayerFile;

use super::inspect::inspect;
use super::report::WrittenSlot;
use super::{Outcome, Reply, Report, Request, Rules, Step, Task};

/// The start of what Rust prints when it is refused memory, and so of what a worker does.
pub(super) const OUT_OF_MEMORY: &str = "memory allocation";

/// Makes this process a worker of a [`Site`](crate::Site). It takes over standard input and output, and limits the
/// process's memory before it asks for the games.
pub fn work(games: impl FnOnce() -> Result<Catalog, Box<dyn Diagnostic + Send + Sync>>) -> io::Result<()> {
    let (request, files) = receive()?;
    confine(request.memory)?;
    let with_games =
        |task: &dyn Fn(&Catalog) -> Outcome| games().map_or_else(|error| failed(&*error), |games| task(&games));
    let Outcome { reports, zip } = match &request.task {
        Task::Inspect { max_unzipped } => {
            let refusal = inspect(&files, *max_unzipped).err();
            Outcome { reports: refusal.into_iter().map(Report::failure).collect(), zip: Vec::new() }
        }
        Task::Check { rules, apart, max_slots } => with_games(&|games| {
            let sets = files.chunks(if *apart { 1 } else { files.len().max(1) });
            Outcome { reports: sets.map(|set| check(set, rules, *max_slots, games)).collect(), zip: Vec::new() }
        }),
        Task::Generate { rules, max_slots } => with_games(&|games| generate(&files, rules, *max_slots, games)),
    };
    send(&Reply::Done { reports, zip: zip.len() }, &zip)
}

fn receive() -> io::Result<(Request, Vec<PlayerFile>)> {
    let (mut input, mut line) = (io::stdin().lock(), String::new());
    input.read_line(&mut line)?;
    let request: Request = serde_json::from_str(&line)?;
    let mut files = Vec::new();
    for (name, size) in &request.files {
        let mut body = vec![0; *size];
        input.read_exact(&mut body)?;
        files.push(PlayerFile { name: name.clone(), body });
    }
    Ok((request, files))
}

fn send(reply: &Reply, bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    // The first line end sets it apart from anything else that the program has printed.
    writeln!(output, "\n{}", serde_json::to_string(reply)?)?;
    output.write_all(bytes)?;
    output.flush()
}

/// Ends this process when it takes too much memory, or when the web process has gone.
fn confine(memory: u64) -> io::Result<()> {
    // Linux holds to this limit exactly, and Python inherits it. Elsewhere only the thread below watches.
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, setrlimit};
        _ = setrlimit(Resource::Data, Rlimit { current: Some(memory), maximum: Some(memory) });
        _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    }
    std::thread::Builder::new().spawn(move || {
        while memory_stats::memory_stats().is_none_or(|used| used.physical_mem as u64 <= memory) {
            std::thread::sleep(Duration::from_millis(50));
        }
        _ = writeln!(io::stderr(), "{OUT_OF_MEMORY} is over the limit");
        give_up()
    })?;
    std::thread::Builder::new().spawn(|| {
        _ = io::stdin().read(&mut [0]);
        give_up()
    })?;
    Ok(())
}

fn give_up() -> ! {
    #[cfg(unix)]
    let _ = rustix::process::kill_process_group(rustix::process::getpid(), rustix::process::Signal::KILL);
    std::process::exit(1)
}

/// Player files that have been read.
struct Players {
    files: PlayerFiles,
    sources: Vec<Option<Source>>,
    /// What stands in the way of looking any closer.
    obstacles: Vec<Problem>,
}

impl Players {
    fn read(files: &[PlayerFile], rules: &Rules, max_slots: usize) -> Players {
        let mut players = Players { files: PlayerFiles::default(), sources: Vec::new(), obstacles: Vec::new() };
        for file in files {
            let source = Source::decode(&file.name, &file.body).map_err(|problem| players.obstacles.push(problem)).ok();
            match &source {
                Some(source) if is_meta(source, rules) => players.files.set_meta(source),
                Some(source) => players.files.add(source),
                None => {}
            }
            players.sources.push(source);
        }
        let slots = players.files.player_count();
        if slots > max_slots {
            players
                .obstacles
                .push(Problem::error(format!("these are {slots} slots, and this site allows {max_slots}")));
        }
        players
    }
}

fn is_meta(source: &Source, rules: &Rules) -> bool {
    rules.honours_meta && source.name() == "meta.yaml"
}

fn check(files: &[PlayerFile], rules: &Rules, max_slots: usize, games: &Catalog) -> Report {
    let Players { files, sources, obstacles } = Players::read(files, rules, max_slots);
    let problems =
        if obstacles.is_empty() { files.check(games, &rules.settings().rolling).to_vec() } else { obstacles };
    let slots = sources.iter().flatten().filter(|source| !is_meta(source, rules)).flat_map(|source| {
        let documents = source.documents().unwrap_or_default().into_iter();
        documents.filter(|document| document.as_map().is_some()).map(|document| WrittenSlot::of(&document, source))
    });
    Report { slots: slots.take(max_slots.saturating_add(1)).collect(), ..Report::of(problems, &sources) }
}

fn generate(files: &[PlayerFile], rules: &Rules, max_slots: usize, games: &Catalog) -> Outcome {
    let (players, settings) = (Players::read(files, rules, max_slots), rules.settings());
    let outcome = |problems, zip| Outcome { reports: vec![Report::of(problems, &players.sources)], zip };
    if !players.obstacles.is_empty() {
        return outcome(players.obstacles.clone(), Vec::new());
    }
    announce(0, "Reading the player files".into());
    let rolled = match players.files.roll(games, &settings.rolling) {
        Ok(rolled) => rolled,
        Err(problems) => return outcome(problems.to_vec(), Vec::new()),
    };
    let made = tombolo_generate::generate(&rolled.players, games, &settings, &Announcer)
        .and_then(|mut generated| Ok((generated.zip(&settings, &Announcer)?, generated.warnings)));
    match made {
        // A warning can tell what was rolled or where an item lies.
        Ok((zip, _)) if rules.race => outcome(Vec::new(), zip),
        Ok((zip, warnings)) => outcome(warnings.iter().map(Problem::warning).collect(), zip),
        // Players know nothing of a game's stages.
        Err(GenerateError::Game { slot, game, cause: GameError::Options(cause), .. }) => {
            let message = format!("The options of {slot} ({game}) do not work together:\n{cause}");
            outcome(vec![Problem::error(message)], Vec::new())
        }
        Err(error) => failed(&error),
    }
}

/// An error with its causes, each on a line, and the advice that goes with it.
fn failed(error: &dyn Diagnostic) -> Outcome {
    let causes = std::iter::successors(error.source(), |cause| cause.source()).map(ToString::to_string);
    let related = error.related().into_iter().flatten().map(ToString::to_string);
    let lines: Vec<_> = [error.to_string()].into_iter().chain(causes).chain(related).collect();
    let problem =
        error.help().iter().map(ToString::to_string).fold(Problem::error(lines.join("\n")), Problem::with_help);
    Outcome { reports: vec![Report::of(vec![problem], &[])], zip: Vec::new() }
}

struct Announcer;

impl Progress for Announcer {
    fn enter(&self, stage: Stage) {
        announce(stage as u32 + 1, stage.to_string());
    }
}

fn announce(number: u32, label: String) {
    // If nobody listens, the process is about to be ended.
    _ = send(&Reply::Progress(Step { number: number + 1, of: Stage::LAST as u32 + 2, label }), &[]);
}
