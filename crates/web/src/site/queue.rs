//! Takes generations from the database's queue.

use std::time::Duration;

use tokio::sync::watch;
use tokio::task::JoinSet;
use tombolo_store::database::{Claim, DatabaseError, LobbyId};

use super::{App, seeds};
use crate::worker::{Report, Step, Task};

/// After this long without a word from its node, a job is another's to take.
const HOLD: Duration = Duration::from_secs(15);
const HEARTBEAT: Duration = Duration::from_secs(3);
const POLL: Duration = Duration::from_secs(1);

/// This node's generators.
pub(super) struct Generators(JoinSet<()>);

impl Generators {
    /// They stop when `running` is dropped.
    pub(super) fn start(app: &App, running: &watch::Sender<()>) -> Generators {
        Generators((0..app.config.generators).map(|_| take_jobs(app.clone(), running.subscribe())).collect())
    }

    pub(super) async fn stopped(self) {
        // A job that cannot be handed back in this time is taken again when its hold ends.
        _ = tokio::time::timeout(HEARTBEAT, self.0.join_all()).await;
    }
}

async fn take_jobs(app: App, mut running: watch::Receiver<()>) {
    let mut is_failing = false;
    while running.has_changed().is_ok() {
        let worked = match app.database.claim_job(HOLD).await {
            Ok(Some(claim)) => tokio::select! {
                done = hold_and_generate(&app, &claim) => done.map(|()| true),
                _ = running.changed() => app.database.release_job(&claim).await.map(|()| true),
            },
            other => other.map(|_| false),
        };
        if let (Err(error), false) = (&worked, is_failing) {
            tracing::warn!("the queue of generations cannot be reached: {error}");
        }
        is_failing = worked.is_err();
        if !worked.unwrap_or(false) {
            tokio::select! {
                _ = tokio::time::timeout(POLL, app.job_added.notified()) => {}
                _ = running.changed() => {}
            }
        }
    }
}

/// Generates for as long as the job is this node's, and stores what comes of it.
async fn hold_and_generate(app: &App, claim: &Claim) -> Result<(), DatabaseError> {
    let (steps, mut step) = watch::channel(Step::default());
    let hold = async {
        loop {
            let progress = serde_json::to_string(&*step.borrow_and_update()).unwrap_or_default();
            // A database that is away for a moment is no reason to throw the work away.
            if matches!(app.database.report_job(claim, progress).await, Ok(false)) {
                return;
            }
            _ = tokio::time::timeout(HEARTBEAT, step.changed()).await;
        }
    };
    let made = tokio::select! {
        made = generate(app, claim, &steps) => made,
        () = hold => return Ok(()),
    };
    match made {
        Ok(seed) => {
            if let (Some(_), Some(lobby)) = (app.database.finish_job(claim, seed).await?, claim.lobby) {
                close(app, lobby).await?;
            }
        }
        Err(report) => app.database.fail_job(claim, serde_json::to_string(&report).unwrap_or_default()).await?,
    }
    Ok(())
}

async fn generate(
    app: &App,
    claim: &Claim,
    steps: &watch::Sender<Step>,
) -> Result<tombolo_store::database::NewSeed, Report> {
    let rules = serde_json::from_str(&claim.settings).map_err(|_| Report::failure("Its settings cannot be read."))?;
    let task = Task::Generate { rules, max_slots: app.config.max_slots };
    let run = app.workers.run(task, &claim.files, app.config.generation_time, |step| _ = steps.send_replace(step));
    let mut outcome = run.await.map_err(|lost| Report::failure(format!("Generation was stopped: {lost}.")))?;
    let report = outcome.report();
    if outcome.zip.is_empty() {
        return Err(report);
    }
    seeds::prepare(app, claim.owner, outcome.zip, Some(report))
        .await
        .map_err(|_| Report::failure("The result cannot be read."))
}

async fn close(app: &App, lobby: LobbyId) -> Result<(), DatabaseError> {
    if let Some(lobby) = app.database.lobby(lobby).await? {
        app.database.update_lobby(lobby.id, lobby.title, lobby.settings, false).await?;
    }
    Ok(())
}
