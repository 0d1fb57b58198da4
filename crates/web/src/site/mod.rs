//! The web host around its rooms: games, options, lobbies, generation and seeds.

mod api;
mod check;
mod findings;
mod form;
mod games;
mod home;
mod jobs;
mod library;
mod lobby;
mod markdown;
mod owner;
mod parts;
mod queue;
mod rules;
mod saves;
mod seeds;
mod turns;
mod upload;

use std::str::FromStr;
use std::sync::Arc;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::get;
use tokio::sync::{Notify, Semaphore, watch};
use tombolo_hosting::{HostingError, Rooms};
use tombolo_server::{Listener, Pages};
use tombolo_store::database::{Database, PlayerFile};

pub use self::library::Library;
pub(crate) use self::seeds::was_uploaded;
use crate::Config;
use crate::shell::{Asset, Layout, Problem, Shell, asset, blocking};
use crate::worker::{Report, Rules, Task, Workers};

pub(crate) const ASSETS: &[Asset] = &[asset!("site/site.css"), asset!("site/live.js"), asset!("site/options.js")];

/// How many uploads are checked at once.
const CHECKERS: usize = 3;
/// How many uploads of the largest size fit in memory at once.
const UPLOADS_IN_MEMORY: usize = 8;

/// One node of the web host.
pub struct Site(App);

/// What every handler is given.
type App = Arc<Shared>;

struct Shared {
    database: Database,
    rooms: Rooms,
    library: Library,
    config: Config,
    workers: Workers,
    checkers: Semaphore,
    /// One permit, held while this process reads a whole multiworld.
    reader: Semaphore,
    turns: turns::Turns,
    /// A permit is a byte.
    upload_memory: Arc<Semaphore>,
    /// Spares this node's generators the wait for their next look at the queue.
    job_added: Notify,
}

impl Site {
    /// A node that offers these games. Its workers must have the same.
    pub fn new(database: Database, rooms: Rooms, library: Library, config: Config) -> Site {
        let (program, arguments) = (config.worker.clone(), config.worker_arguments.clone());
        let upload_memory = config.max_upload.saturating_mul(UPLOADS_IN_MEMORY).min(Semaphore::MAX_PERMITS);
        Site(Arc::new(Shared {
            database,
            rooms,
            library,
            workers: Workers { program, arguments, memory: config.worker_memory },
            checkers: Semaphore::new(CHECKERS),
            reader: Semaphore::new(1),
            turns: turns::Turns::default(),
            upload_memory: Arc::new(Semaphore::new(upload_memory)),
            job_added: Notify::new(),
            config,
        }))
    }

    /// Serves pages and rooms, and takes jobs from the queue, until `stop`. Unfinished jobs then go back in the queue.
    pub async fn serve(self, listener: Listener, stop: impl Future<Output = ()>) -> Result<(), HostingError> {
        let running = watch::Sender::new(());
        let generators = queue::Generators::start(&self.0, &running);
        // Jobs go back at once, since whoever stops a node may not wait until its rooms have closed.
        let stop = async move {
            stop.await;
            drop(running);
        };
        let served = self.0.rooms.serve(listener, Pages::new(self.router()), stop).await;
        generators.stopped().await;
        served
    }

    fn router(&self) -> Router {
        let Shared { config, database, rooms, .. } = &*self.0;
        let own = Router::new()
            .route("/", get(home::page))
            .merge(games::routes())
            .merge(form::routes())
            .merge(check::routes())
            .merge(lobby::routes())
            .merge(jobs::routes())
            .merge(seeds::routes())
            .merge(owner::routes())
            .merge(api::routes())
            .layer(axum::extract::DefaultBodyLimit::max(config.max_upload))
            .with_state(self.0.clone());
        let shell = Shell::new(Layout::Site).with_public_host(config.public_host.as_deref());
        shell
            .limited_to(config.requests_per_minute)
            .around(own.merge(crate::room::routes(database.clone(), rooms.clone())))
    }
}

impl Shared {
    /// Checks player files, each by itself or as one multiworld. There is one report for each file, or one for all.
    async fn check(&self, files: &[PlayerFile], rules: &Rules, apart: bool) -> Result<Vec<Report>, Problem> {
        let task = Task::Check { rules: rules.clone(), apart, max_slots: self.config.max_slots };
        let mut reports = self.examine(task, files).await?;
        // A worker that cannot load the games says so once.
        reports.resize(if apart { files.len() } else { 1 }, reports.first().cloned().unwrap_or_default());
        Ok(reports)
    }

    /// Checks player files as one multiworld.
    async fn check_together(&self, files: &[PlayerFile], rules: &Rules) -> Result<Report, Problem> {
        Ok(self.check(files, rules, false).await?.pop().unwrap_or_default())
    }

    /// Has a worker read a multiworld, which any saves of it follow, before this process does.
    async fn inspect(&self, files: &[PlayerFile]) -> Result<(), Problem> {
        let reports = self.examine(Task::Inspect { max_unzipped: self.config.max_unzipped }, files).await?;
        let refusal = reports.into_iter().flat_map(|report| report.findings).next();
        refusal.map_or(Ok(()), |refusal| Err(Problem::bad_request(refusal.message)))
    }

    /// Runs a task for which the visitor waits.
    async fn examine(&self, task: Task, files: &[PlayerFile]) -> Result<Vec<Report>, Problem> {
        let time = self.config.check_time;
        let _turn = tokio::time::timeout(time, self.checkers.acquire()).await.map_err(|_| busy())?;
        match self.workers.run(task, files, time, drop).await {
            Ok(outcome) => Ok(outcome.reports),
            Err(lost) => {
                let status =
                    if lost.is_over_a_limit() { StatusCode::BAD_REQUEST } else { StatusCode::INTERNAL_SERVER_ERROR };
                Err(Problem::new(status, format!("This could not be checked: {lost}.")))
            }
        }
    }
}

fn busy() -> Problem {
    Problem::new(
        StatusCode::SERVICE_UNAVAILABLE,
        "The server is busy with other people's files. Try again in a minute.",
    )
}

/// The id in an address. One that is malformed names nothing, like any other.
fn parse_id<Id: FromStr>(text: &str, what: &str) -> Result<Id, Problem> {
    text.parse().map_err(|_| missing(what))
}

fn missing(what: &str) -> Problem {
    Problem::not_found(format!("There is no such {what}. The link may be incomplete, or its owner has deleted it."))
}

fn to_json(value: &impl serde::Serialize) -> Result<String, Problem> {
    serde_json::to_string(value).map_err(Problem::internal)
}
