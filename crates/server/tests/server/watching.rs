use tombolo_server::LogLine;

use crate::*;

#[tokio::test]
async fn a_check_is_a_change_and_a_look_is_none() {
    let server = Server::plain();
    let mut player = Client::playing(server.address, "P1");
    player.drain();
    server.room.look(|_| ()).await;
    let mut changes = server.room.changes();
    player.drain();
    server.room.look(|_| ()).await;
    assert!(!changes.has_changed().unwrap());

    player.check(1);
    changes.changed().await.unwrap();
    assert_eq!(server.room.look(Room::counters).await.unwrap().locations_checked, 1);
}

#[tokio::test]
async fn each_command_gets_its_own_replies() {
    let server = Server::plain();
    server.room.console("/help");
    let (first, second) =
        tokio::join!(server.room.command("/release Nobody"), server.room.command("/option hint_cost 3"));
    assert!(matches!(&first.unwrap()[..], [line] if line.contains("Nobody")));
    assert!(matches!(&second.unwrap()[..], [line] if line.contains("hint_cost")));
}

#[tokio::test]
async fn the_log_goes_on_from_an_earlier_run_and_keeps_its_latest_lines() {
    let earlier = LogLine::new(7, std::time::SystemTime::UNIX_EPOCH, "earlier".into());
    let server = Server::start(Driver::new(room(), Settings::default()).with_log(vec![earlier.clone()]), loopback());
    server.room.command("hello").await;
    assert!(matches!(&server.room.log(0)[..], [old, new] if *old == earlier && new.number == 8));
    assert!(server.room.log(7)[0].text.contains("hello"));

    for number in 1..=12 {
        server.room.command(format!("/release P{number}")).await;
    }
    assert_eq!(server.room.log(0).len(), LogLine::KEPT);
}
