use std::time::SystemTime;

use super::*;

#[tokio::test]
async fn of_nodes_that_ask_together_one_gets_the_room() {
    let database = Fresh::new().await;
    let (room, mut askers) = (database.new_room().await, tokio::task::JoinSet::new());
    let mut nodes = Vec::new();
    for _ in 0..8 {
        nodes.push((database.clone(), database.new_node().await));
    }
    for (database, node) in nodes {
        askers.spawn(async move { (database.take_room(room, node.id).await.unwrap().unwrap(), node) });
    }
    let answers = askers.join_all().await;
    let (winners, losers): (Vec<_>, Vec<_>) = answers.iter().partition(|(got, _)| matches!(got, Holder::Caller(..)));
    assert_eq!(winners.len(), 1);
    assert!(losers.iter().all(|(got, _)| *got == Holder::Other(winners[0].1.clone())));
    assert!(database.room(room).await.unwrap().unwrap().awake);
}

#[tokio::test]
async fn a_node_past_its_lease_waits_and_one_that_was_replaced_stores_nothing() {
    let database = Fresh::new().await;
    let (room, old, new) = (database.new_room().await, database.new_node().await, database.new_node().await);
    let stale = take(&database, room, &old).await;
    let (_, store) = database.open_room(stale).await.unwrap();

    database.renew(&old, Duration::ZERO).await.unwrap();
    let (store, outcome) = commit(store, &[event("1")]).await;
    assert!(matches!(outcome, Err(Problem::System(_))));
    assert_eq!(database.renew(&old, LONG).await.unwrap().leases, [stale]);
    let (store, outcome) = commit(store, &[event("1")]).await;
    outcome.unwrap();

    database.renew(&old, Duration::ZERO).await.unwrap();
    assert_eq!(database.renew(&new, LONG).await.unwrap().nodes, [new.id]);
    let lease = take(&database, room, &new).await;
    assert_eq!(database.renew(&old, LONG).await.unwrap().leases, []);
    assert!(matches!(commit(store, &[event("2")]).await.1, Err(Problem::TakenOver)));
    database.append_log(stale, vec![LogLine::new(1, SystemTime::now(), "late".into())]).await.unwrap();
    database.release_room(stale).await.unwrap();

    assert_eq!(database.open_room(lease).await.unwrap().0, [event("1")]);
    assert_eq!(database.room_log(room).await.unwrap(), []);
    assert_eq!(database.renew(&new, LONG).await.unwrap().leases, [lease]);
}

#[tokio::test]
async fn a_commit_that_is_offered_again_is_stored_once() {
    let database = Fresh::new().await;
    let lease = take(&database, database.new_room().await, &database.new_node().await).await;
    // The twin is what the store would be had it never heard that its commit went through.
    let (store, twin) = (database.open_room(lease).await.unwrap().1, database.open_room(lease).await.unwrap().1);
    commit(store, &[event("1"), event("2")]).await.1.unwrap();
    let (twin, outcome) = commit(twin, &[event("1"), event("2")]).await;
    outcome.unwrap();
    commit(twin, &[event("3")]).await.1.unwrap();
    assert_eq!(database.open_room(lease).await.unwrap().0, ["1", "2", "3"].map(event));
}

#[tokio::test]
async fn a_room_is_free_once_released_or_left_or_its_address_is_anothers() {
    let database = Fresh::new().await;
    let (room, first, second) = (database.new_room().await, database.new_node().await, database.new_node().await);
    database.release_room(take(&database, room, &first).await).await.unwrap();
    assert!(!database.room(room).await.unwrap().unwrap().awake);
    take(&database, room, &second).await;
    database.leave(second.id).await.unwrap();
    for _ in 0..2 {
        take(&database, room, &database.join(Some("node:7281".into()), LONG).await.unwrap()).await;
    }
}

#[tokio::test]
async fn records_come_back_in_order_with_the_latest_of_each_key() {
    let database = Fresh::new().await;
    let lease = take(&database, database.new_room().await, &database.new_node().await).await;
    let long_key: String = (0..500).map(|_| NodeId::random().to_string()).collect();
    let events: Vec<_> = (0..300).map(|number| event(&number.to_string())).collect();
    let (_, store) = database.open_room(lease).await.unwrap();
    let (store, _) = commit(store, &[keyed("z", "1"), keyed(&long_key, "'$1'"), keyed("z", "2")]).await;
    let (store, _) = commit(store, &events).await;
    commit(store, &[keyed("a", "3"), keyed(&long_key, "{now}")]).await.1.unwrap();
    let expected = [events, vec![keyed("z", "2"), keyed(&long_key, "{now}"), keyed("a", "3")]].concat();
    assert_eq!(database.open_room(lease).await.unwrap().0, expected);

    database.site.sql("UPDATE room_records SET body = '4' WHERE key = 'a'").await;
    assert!(matches!(database.open_room(lease).await, Err(DatabaseError::Damaged(_))));
}

#[tokio::test]
async fn the_log_keeps_its_latest_lines_once_each() {
    let database = Fresh::new().await;
    let lease = take(&database, database.new_room().await, &database.new_node().await).await;
    let lines: Vec<_> = (1..=1100).map(|number| LogLine::new(number, SystemTime::UNIX_EPOCH, "said".into())).collect();
    database.append_log(lease, lines[..600].to_vec()).await.unwrap();
    database.append_log(lease, lines[500..].to_vec()).await.unwrap();
    assert_eq!(database.room_log(lease.room).await.unwrap(), lines[100..]);
}
