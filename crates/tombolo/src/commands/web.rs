use std::net::{Ipv6Addr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use clap::value_parser;
use miette::{IntoDiagnostic, Result, WrapErr};
use tombolo_hosting::Rooms;
use tombolo_server::{Listener, stop_request};
use tombolo_store::database::Database;
use tombolo_web::{Config, Site};

use super::worlds::Worlds;
use crate::terminal;

const DATABASE_VARIABLE: &str = "TOMBOLO_DATABASE";

/// Run the web host: options forms, lobbies, generation, rooms and trackers
///
/// Prints its address, and serves until it is stopped.
#[derive(clap::Args)]
pub struct Args {
    /// The address to listen on [default: all]
    #[arg(long)]
    host: Option<String>,
    /// The web port; 0 takes a free one
    #[arg(long, default_value_t = 8080)]
    port: u16,
    /// The folder of the SQLite database
    #[arg(long, value_name = "DIR", default_value = "data")]
    data: PathBuf,
    /// A postgres:// URL to use in place of SQLite, which several nodes can share [env: TOMBOLO_DATABASE]
    #[arg(long, value_name = "URL")]
    database: Option<String>,
    /// The name at which players reach rooms' ports [default: the one in their address bar]
    #[arg(long, value_name = "NAME", value_parser = host_name)]
    public_host: Option<String>,
    #[command(flatten)]
    worlds: Worlds,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    hosting: tombolo_hosting::Flags,
    /// Do one task for the web host that started this process
    #[arg(long, hide = true)]
    worker: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct Limits {
    /// How many generations this node runs at once; 0 leaves them to other nodes [default: 1]
    #[arg(long, value_name = "COUNT")]
    generators: Option<u16>,
    /// How long one generation may take [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    generation_timeout: Option<u32>,
    /// How long the check of an upload may take [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    check_timeout: Option<u32>,
    /// The memory of one generation or check [default: 4096]
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u32).range(32..))]
    worker_memory: Option<u32>,
    /// The most slots of a multiworld that is generated here [default: 1000]
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u16).range(1..))]
    max_slots: Option<u16>,
    /// The size of an upload [default: 64]
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u16).range(1..=900))]
    max_upload: Option<u16>,
    /// The size of an uploaded multiworld once unzipped [default: 512]
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u32).range(1..))]
    max_unzipped: Option<u32>,
    /// The requests that one address may send in a minute, where a change counts as ten; 0 is no limit [default: 1200]
    #[arg(long, value_name = "COUNT")]
    rate_limit: Option<u32>,
}

pub fn run(args: Args) -> Result<()> {
    if args.worker {
        return tombolo_web::work(|| args.worlds.catalog().map_err(Into::into)).into_diagnostic();
    }
    let hosting = args.hosting.config(args.host.as_deref()).into_diagnostic()?;
    let scheme = if hosting.certificate.is_some() { "https" } else { "http" };
    let listener = Listener::bind(args.host.as_deref(), args.port).into_diagnostic()?;
    let catalog = args.worlds.catalog()?;
    if let Some(problem) = catalog.python_problem() {
        return Err(problem.clone().into());
    }
    let games = tombolo_web::Library::load(&catalog);
    let config = config(&args)?;

    tokio::runtime::Runtime::new().into_diagnostic()?.block_on(async {
        let stop = stop_request().into_diagnostic()?;
        let database = match args.database.or(std::env::var(DATABASE_VARIABLE).ok()).filter(|url| !url.is_empty()) {
            Some(url) => Database::postgres(&url).await,
            None => Database::sqlite(&args.data).await,
        };
        let database = database.into_diagnostic()?;
        let rooms = Rooms::start(database.clone(), hosting).await.into_diagnostic()?;
        if let Some(&address) = listener.addresses().first() {
            terminal::print(&format!("The web host is at {scheme}://{}\n", shown(address)))?;
        }
        Site::new(database, rooms, games, config).serve(listener, stop).await.into_diagnostic()
    })
}

/// A name or address that a room's port can follow.
fn host_name(text: &str) -> Result<String, &'static str> {
    match text.trim_matches(['[', ']']).parse::<Ipv6Addr>() {
        Ok(address) => Ok(format!("[{address}]")),
        Err(_) if !text.is_empty() && !text.contains([':', '/', ' ']) => Ok(text.into()),
        Err(_) => Err("expected a name or address without a scheme or port, such as play.example.org"),
    }
}

fn shown(address: SocketAddr) -> String {
    if address.ip().is_unspecified() { format!("localhost:{}", address.port()) } else { address.to_string() }
}

fn config(Args { worlds, limits, public_host, .. }: &Args) -> Result<Config> {
    let program = std::env::current_exe().into_diagnostic().wrap_err("cannot find this program to start workers")?;
    let mut config = Config::new(program, ["web", "--worker"]);
    let paths = worlds.paths.iter().map(|path| ("--worlds", path));
    let paths = paths.chain(worlds.archipelago.iter().map(|path| ("--archipelago", path)));
    for (flag, path) in paths.chain(worlds.python.iter().map(|path| ("--python", path))) {
        config.worker_arguments.extend([flag.into(), path.into()]);
    }
    config.worker_arguments.extend(worlds.python_timeout.map(|seconds| format!("--python-timeout={seconds}").into()));

    let (seconds, mebibytes) = (|count: u32| Duration::from_secs(count.into()), |count: u32| u64::from(count) << 20);
    config.public_host.clone_from(public_host);
    config.generators = limits.generators.map_or(config.generators, usize::from);
    config.generation_time = limits.generation_timeout.map_or(config.generation_time, seconds);
    config.check_time = limits.check_timeout.map_or(config.check_time, seconds);
    config.worker_memory = limits.worker_memory.map_or(config.worker_memory, mebibytes);
    config.max_slots = limits.max_slots.map_or(config.max_slots, usize::from);
    config.max_upload = limits.max_upload.map_or(config.max_upload, |count| usize::from(count) << 20);
    config.max_unzipped = limits.max_unzipped.map_or(config.max_unzipped, mebibytes);
    config.requests_per_minute = limits.rate_limit.unwrap_or(config.requests_per_minute);
    Ok(config)
}
