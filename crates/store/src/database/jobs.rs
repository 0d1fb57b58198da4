//! The queue of generations.

use std::time::{Duration, SystemTime};

use super::backend::{FromRow, Row, Transaction, values};
use super::{Database, JobId, LobbyId, NewSeed, OwnerId, PlayerFile, Result, SeedId};

/// A job that takes its node down with it must not take down all the others in turn.
const MAX_ATTEMPTS: u64 = 3;
/// The job `$1`, as long as the claim with the token `$2` is its latest.
const CLAIMED: &str = "id = $1 AND token = $2 AND state = 'running'";

/// A generation that was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// Its id.
    pub id: JobId,
    /// Who asked.
    pub owner: OwnerId,
    /// The lobby that its files came from.
    pub lobby: Option<LobbyId>,
    /// When it was asked for.
    pub created: SystemTime,
    /// How often a node has taken it without giving it back.
    pub attempts: u32,
    /// How far it is.
    pub state: JobState,
}

/// How far a job is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JobState {
    /// No node has it.
    Queued {
        /// How many earlier jobs are waiting too.
        ahead: u64,
    },
    /// A node is at work on it.
    Running {
        /// What that node last reported.
        progress: String,
    },
    /// It has made this seed.
    Done(SeedId),
    /// It will not be tried again.
    Failed {
        /// Why.
        reason: String,
    },
}

/// A job that this node has taken, with all that it needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// The job.
    pub job: JobId,
    /// Who asked.
    pub owner: OwnerId,
    /// The lobby that its files came from.
    pub lobby: Option<LobbyId>,
    /// Text that only the caller reads.
    pub settings: String,
    /// The player files, in the order given.
    pub files: Vec<PlayerFile>,
    token: u64,
    hold: Duration,
}

impl Database {
    /// Adds a job to the end of the queue, and makes it the lobby's latest.
    pub async fn enqueue_job(
        &self,
        owner: OwnerId,
        lobby: Option<LobbyId>,
        settings: String,
        files: Vec<PlayerFile>,
    ) -> Result<JobId> {
        let id = JobId::random();
        self.write(move |transaction| {
            let sql = "INSERT INTO jobs (id, owner, lobby, settings, created) VALUES ($1, $2, $3, $4, {now})";
            transaction.run(sql, values![id, owner, lobby, &settings])?;
            let rows = (0u64..).zip(&files).map(|(position, PlayerFile { name, body })| {
                [id.into(), position.into(), name.into(), body[..].into()]
            });
            transaction.insert("INSERT INTO job_files", rows, "")?;
            transaction.run("UPDATE lobbies SET job = $1 WHERE id = $2", values![id, lobby])?;
            Ok(id)
        })
        .await
    }

    /// The job with this id.
    pub async fn job(&self, id: JobId) -> Result<Option<Job>> {
        let sql = "SELECT id, owner, lobby, created, attempts, state, note,
                       (SELECT count(*) FROM jobs earlier WHERE earlier.state = 'queued' AND earlier.number < jobs.number)
                   FROM jobs WHERE id = $1";
        self.read(move |transaction| transaction.optional(sql, values![id])).await
    }

    /// How many jobs are queued or running, of one owner or of all.
    pub async fn unfinished_jobs(&self, owner: Option<OwnerId>) -> Result<u64> {
        let sql = "SELECT count(*) FROM jobs WHERE state IN ('queued', 'running') AND owner = coalesce($1, owner)";
        self.read(move |transaction| transaction.one(sql, values![owner])).await
    }

    /// Takes the oldest job that no node has. It stays this node's for `hold` after each [`Self::report_job`].
    ///
    /// A job whose node has fallen silent is taken again, and fails when that has happened three times.
    pub async fn claim_job(&self, hold: Duration) -> Result<Option<Claim>> {
        self.write(move |transaction| {
            let next =
                "SELECT id, token, attempts FROM jobs WHERE state IN ('queued', 'running') AND held_until <= {now}
                        ORDER BY number LIMIT 1 {skip locked}";
            while let Some((job, token, attempts)) = transaction.optional::<(JobId, u64, u64)>(next, values![])? {
                if attempts >= MAX_ATTEMPTS {
                    let reason = format!("The server stopped {MAX_ATTEMPTS} times while it was generating this game.");
                    end(transaction, job, token, Some(&reason))?;
                    continue;
                }
                let sql = "UPDATE jobs SET state = 'running', attempts = attempts + 1, token = token + 1, note = '',
                               held_until = {now} + $2
                           WHERE id = $1 RETURNING owner, lobby, settings";
                let (owner, lobby, settings) = transaction.one(sql, values![job, hold])?;
                let sql = "SELECT name, body FROM job_files WHERE job = $1 ORDER BY position";
                let files = transaction.all(sql, values![job])?;
                return Ok(Some(Claim { job, owner, lobby, settings, files, token: token + 1, hold }));
            }
            Ok(None)
        })
        .await
    }

    /// Stores how far a job is, and holds it for longer. Returns whether it is still this node's.
    pub async fn report_job(&self, claim: &Claim, progress: String) -> Result<bool> {
        let Claim { job, token, hold, .. } = *claim;
        let sql = format!("UPDATE jobs SET note = $3, held_until = {{now}} + $4 WHERE {CLAIMED} RETURNING id");
        self.write(move |transaction| transaction.any(&sql, values![job, token, &progress, hold])).await
    }

    /// Stores a job's seed, unless the job has gone to another node.
    pub async fn finish_job(&self, claim: &Claim, seed: NewSeed) -> Result<Option<SeedId>> {
        let Claim { job, token, .. } = *claim;
        self.write(move |transaction| {
            end(transaction, job, token, None)?.then(|| seed.insert(transaction, job.into())).transpose()
        })
        .await
    }

    /// Ends a job without a seed, unless it has gone to another node.
    pub async fn fail_job(&self, claim: &Claim, reason: String) -> Result<()> {
        let Claim { job, token, .. } = *claim;
        self.write(move |transaction| end(transaction, job, token, Some(&reason)).map(drop)).await
    }

    /// Puts a job back in its place in the queue, without counting the attempt.
    pub async fn release_job(&self, claim: &Claim) -> Result<()> {
        let Claim { job, token, .. } = *claim;
        let sql = format!("UPDATE jobs SET state = 'queued', attempts = attempts - 1, held_until = 0 WHERE {CLAIMED}");
        self.write(move |transaction| transaction.run(&sql, values![job, token])).await
    }
}

/// Returns whether the claim still held.
fn end(transaction: &mut Transaction, job: JobId, token: u64, failure: Option<&String>) -> Result<bool> {
    let state = if failure.is_some() { "failed" } else { "done" };
    let sql = format!("UPDATE jobs SET state = '{state}', note = coalesce($3, '') WHERE {CLAIMED} RETURNING id");
    let held = transaction.any(&sql, values![job, token, failure])?;
    if held {
        transaction.run("DELETE FROM job_files WHERE job = $1", values![job])?;
    }
    Ok(held)
}

impl FromRow for Job {
    fn from_row(row: &mut Row) -> Option<Self> {
        let id: JobId = row.take()?;
        let (owner, lobby, created, attempts) = (row.take()?, row.take()?, row.take()?, row.take()?);
        let state = match (row.take::<String>()?.as_str(), row.take()?, row.take()?) {
            ("queued", _, ahead) => JobState::Queued { ahead },
            ("running", progress, _) => JobState::Running { progress },
            ("done", ..) => JobState::Done(id.into()),
            ("failed", reason, _) => JobState::Failed { reason },
            _ => return None,
        };
        Some(Self { id, owner, lobby, created, attempts, state })
    }
}
