//! What only a server can do to its clients. `cargo xtask cluster` runs these.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use super::*;

#[derive(Clone, Copy, PartialEq)]
enum Mishap {
    /// The server gets the `COMMIT`, and the client no answer.
    LostAnswer,
    /// The `COMMIT` never comes, as from a process that was paused just before it.
    Pause,
}

/// The same database through a proxy, which brings `mishap` upon the next commit once the flag is set.
async fn through_proxy(site: &Site, mishap: Mishap) -> (Database, Arc<AtomicBool>) {
    let url = site.url.as_deref().unwrap();
    let server = url.split(['@', '/']).nth(3).unwrap().to_owned();
    let (proxy, flag) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), Arc::new(AtomicBool::new(false)));
    let url = format!("{}?sslmode=disable", url.replace(&server, &proxy.local_addr().unwrap().to_string()));
    let armed = flag.clone();
    tokio::spawn(async move {
        while let Ok((mut client, _)) = proxy.accept().await {
            let (mut server, armed) = (TcpStream::connect(&server).await.unwrap(), armed.clone());
            tokio::spawn(async move {
                let (mut asked, mut answered) = ([0; 4096], [0; 4096]);
                loop {
                    tokio::select! {
                        Ok(count @ 1..) = client.read(&mut asked) => {
                            let strikes = asked[..count].ends_with(b"COMMIT\0") && armed.swap(false, Ordering::SeqCst);
                            if !strikes || mishap == Mishap::LostAnswer {
                                server.write_all(&asked[..count]).await?;
                            }
                            if strikes {
                                return server.read(&mut answered).await;
                            }
                        }
                        Ok(count @ 1..) = server.read(&mut answered) => client.write_all(&answered[..count]).await?,
                        else => return Ok(0),
                    }
                }
            });
        }
    });
    (Database::postgres(&url).await.unwrap(), flag)
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_commit_whose_answer_is_lost_is_stored_once() {
    let direct = Fresh::new().await;
    let lease = take(&direct, direct.new_room().await, &direct.new_node().await).await;
    let (database, armed) = through_proxy(&direct.site, Mishap::LostAnswer).await;
    let (_, store) = database.open_room(lease).await.unwrap();
    armed.store(true, Ordering::SeqCst);
    let (store, outcome) = commit(store, &[event("1")]).await;
    assert!(outcome.is_err());
    assert_eq!(direct.open_room(lease).await.unwrap().0, [event("1")]);
    commit(store, &[event("1")]).await.1.unwrap();
    assert_eq!(direct.open_room(lease).await.unwrap().0, [event("1")]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_node_that_is_paused_inside_a_commit_does_not_keep_the_room() {
    let direct = Fresh::new().await;
    let (room, paused) = (direct.new_room().await, direct.new_node().await);
    let (database, armed) = through_proxy(&direct.site, Mishap::Pause).await;
    let (_, store) = database.open_room(take(&direct, room, &paused).await).await.unwrap();
    armed.store(true, Ordering::SeqCst);
    let stuck = tokio::spawn(async { commit(store, &[event("1")]).await.1 });
    while armed.load(Ordering::SeqCst) {
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
    direct.renew(&paused, Duration::ZERO).await.unwrap();
    let lease = take(&direct, room, &direct.new_node().await).await;
    assert!(stuck.await.unwrap().is_err());
    assert_eq!(direct.open_room(lease).await.unwrap().0, []);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn connections_that_the_server_has_ended_are_replaced_unnoticed() {
    let database = Fresh::new().await;
    let room = database.new_room().await;
    database.room(room).await.unwrap();
    let others = "datname = current_database() AND pid <> pg_backend_pid()";
    database.site.sql(&format!("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE {others}")).await;
    database.delete_room(room).await.unwrap();
    assert_eq!(database.room(room).await.unwrap(), None);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_job_that_another_is_claiming_is_skipped() {
    let database = Fresh::new().await;
    let (first, second) = (database.new_job().await, database.new_job().await);
    let _other = database.site.sql(&format!("BEGIN; SELECT 1 FROM jobs WHERE id = '{first}' FOR UPDATE")).await;
    assert_eq!(database.claim_job(LONG).await.unwrap().unwrap().job, second);
}

/// `TOMBOLO_TEST_POSTGRES_CA` is the authority that has signed the server's certificate, for `localhost` only.
#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn tls_checks_what_sslmode_asks_for() {
    let (by_address, authority) = (Site::new().await.url.unwrap(), std::env::var("TOMBOLO_TEST_POSTGRES_CA").unwrap());
    let by_name = by_address.replace("127.0.0.1", "localhost");
    for (url, query, accepted) in [
        (&by_address, "sslmode=require".to_owned(), true),
        (&by_address, format!("sslmode=verify-ca&sslrootcert={authority}"), true),
        (&by_address, format!("sslmode=verify-full&sslrootcert={authority}"), false),
        (&by_name, format!("sslmode=verify-full&sslrootcert={authority}"), true),
        (&by_name, "sslmode=verify-full".to_owned(), false),
    ] {
        let outcome = Database::postgres(&format!("{url}?{query}")).await;
        assert_eq!(outcome.is_ok(), accepted, "{url}?{query}: {outcome:?}");
    }
}
