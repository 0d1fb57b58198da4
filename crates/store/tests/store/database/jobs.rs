use super::*;

async fn state(database: &Database, job: JobId) -> JobState {
    database.job(job).await.unwrap().unwrap().state
}

#[tokio::test]
async fn a_job_goes_from_the_queue_to_its_seed() {
    let database = Fresh::new().await;
    let (first, second) = (database.new_job().await, database.new_job().await);
    assert_eq!(state(&database, second).await, JobState::Queued { ahead: 1 });

    let claim = database.claim_job(LONG).await.unwrap().unwrap();
    assert_eq!((claim.job, &claim.files[..]), (first, &[file("a"), file("b")][..]));
    assert!(database.report_job(&claim, "filling".into()).await.unwrap());
    assert_eq!(state(&database, first).await, JobState::Running { progress: "filling".into() });
    assert_eq!(state(&database, second).await, JobState::Queued { ahead: 0 });
    assert_eq!(database.unfinished_jobs(None).await.unwrap(), 2);

    let seed = database.finish_job(&claim, database.new_seed()).await.unwrap().unwrap();
    assert_eq!(state(&database, first).await, JobState::Done(seed));
    assert_eq!(database.seed(seed).await.unwrap().unwrap().name, "42");
    assert_eq!(database.unfinished_jobs(Some(database.owner)).await.unwrap(), 1);
    assert_eq!(database.unfinished_jobs(Some(OwnerId::random())).await.unwrap(), 0);
}

#[tokio::test]
async fn a_failure_is_kept_and_not_tried_again() {
    let database = Fresh::new().await;
    let job = database.new_job().await;
    let claim = database.claim_job(Duration::ZERO).await.unwrap().unwrap();
    database.fail_job(&claim, "no such game".into()).await.unwrap();
    assert!(database.claim_job(LONG).await.unwrap().is_none());
    assert_eq!(state(&database, job).await, JobState::Failed { reason: "no such game".into() });
}

#[tokio::test]
async fn workers_that_ask_together_never_get_the_same_job() {
    let database = Fresh::new().await;
    let (mut queued, mut workers) = (Vec::new(), tokio::task::JoinSet::new());
    for _ in 0..20 {
        queued.push(database.new_job().await);
    }
    for database in vec![database.clone(); 30] {
        workers.spawn(async move { database.claim_job(LONG).await.unwrap().map(|claim| claim.job) });
    }
    let mut claimed: Vec<_> = workers.join_all().await.into_iter().flatten().collect();
    claimed.sort();
    queued.sort();
    assert_eq!(claimed, queued);
}

#[tokio::test]
async fn a_silent_nodes_job_is_taken_again_and_its_late_result_refused() {
    let database = Fresh::new().await;
    let job = database.new_job().await;
    let silent = database.claim_job(Duration::ZERO).await.unwrap().unwrap();
    let second = database.claim_job(LONG).await.unwrap().unwrap();
    assert_eq!((second.job, &second.files), (job, &silent.files));

    assert!(!database.report_job(&silent, "late".into()).await.unwrap());
    assert_eq!(database.finish_job(&silent, database.new_seed()).await.unwrap(), None);
    database.fail_job(&silent, "late".into()).await.unwrap();
    database.release_job(&silent).await.unwrap();
    assert_eq!(database.finish_job(&second, database.new_seed()).await.unwrap(), Some(job.into()));
}

#[tokio::test]
async fn a_job_fails_after_three_silent_nodes_but_not_after_orderly_stops() {
    let database = Fresh::new().await;
    let (job, next) = (database.new_job().await, database.new_job().await);
    for _ in 0..5 {
        database.release_job(&database.claim_job(LONG).await.unwrap().unwrap()).await.unwrap();
    }
    for _ in 0..3 {
        assert_eq!(database.claim_job(Duration::ZERO).await.unwrap().unwrap().job, job);
    }
    assert_eq!(database.claim_job(LONG).await.unwrap().unwrap().job, next);
    assert!(matches!(state(&database, job).await, JobState::Failed { reason } if reason.contains("3 times")));
}

#[tokio::test]
async fn the_queue_survives_a_restart() {
    let fresh = Fresh::new().await;
    let jobs = [fresh.new_job().await, fresh.new_job().await];
    // With SQLite nobody else can be at work on it, so a start need not wait for the hold to end.
    fresh.claim_job(if fresh.is_shared() { Duration::ZERO } else { LONG }).await.unwrap();
    drop(fresh.database);
    let database = fresh.site.open().await.unwrap();
    for job in jobs {
        assert_eq!(database.claim_job(LONG).await.unwrap().unwrap().job, job);
    }
}
