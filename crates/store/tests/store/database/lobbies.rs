use super::*;

#[tokio::test]
async fn a_replaced_file_keeps_its_place_and_its_owner() {
    let database = Fresh::new().await;
    let (ada, chen) = (OwnerId::random(), OwnerId::random());
    let lobby = database.create_lobby(database.owner, "Friday".into(), "{}".into()).await.unwrap();
    let first = database.put_entry(lobby, ada, None, file("a"), "bad".into(), 2).await.unwrap().unwrap();
    let second = database.put_entry(lobby, chen, None, file("c"), "".into(), 2).await.unwrap().unwrap();
    assert_eq!(database.put_entry(lobby, chen, Some(first), file("b"), "ok".into(), 2).await.unwrap(), Ok(first));

    let entry = database.entries(lobby).await.unwrap().remove(0);
    assert_eq!((entry.id, entry.owner, &*entry.file_name, &*entry.report), (first, ada, "b", "ok"));
    assert_eq!(database.lobby_files(lobby).await.unwrap(), [file("b"), file("c")]);
    database.delete_entry(lobby, first).await.unwrap();
    assert_eq!(database.entry_file(lobby, first).await.unwrap(), None);
    assert_eq!(database.entry_file(lobby, second).await.unwrap(), Some(file("c")));

    let job = database.enqueue_job(database.owner, Some(lobby), "{}".into(), Vec::new()).await.unwrap();
    assert_eq!(database.lobby(lobby).await.unwrap().unwrap().job, Some(job));
    database.delete_lobby(lobby).await.unwrap();
    assert_eq!(database.entries(lobby).await.unwrap(), []);
}

#[tokio::test]
async fn a_lobby_refuses_files_when_full_or_closed_and_anothers_entry() {
    let database = Fresh::new().await;
    let owner = database.owner;
    let lobby = database.create_lobby(owner, "A".into(), "".into()).await.unwrap();
    let other = database.create_lobby(owner, "B".into(), "".into()).await.unwrap();
    let put = |lobby, replace| database.put_entry(lobby, owner, replace, file("a"), String::new(), 1);
    let (first, second) = tokio::join!(put(lobby, None), put(lobby, None));
    let (first, second) = (first.unwrap(), second.unwrap());
    assert_eq!(first.and(second), Err(Refusal::Full));
    let entry = first.or(second).unwrap();

    assert_eq!(put(other, Some(entry)).await.unwrap(), Err(Refusal::Missing));
    assert_eq!(put(LobbyId::random(), None).await.unwrap(), Err(Refusal::Missing));
    database.update_lobby(lobby, "A".into(), "".into(), false).await.unwrap();
    assert_eq!(put(lobby, Some(entry)).await.unwrap(), Err(Refusal::Closed));
}

#[tokio::test]
async fn any_text_stays_text() {
    let database = Fresh::new().await;
    for title in ["'); DROP TABLE lobbies; -- $1 {now} 島", "a\0b"] {
        database.create_lobby(database.owner, title.into(), String::new()).await.unwrap();
        assert_eq!(database.lobbies_of(database.owner).await.unwrap()[0].title, title.replace('\0', "\u{fffd}"));
    }
}
