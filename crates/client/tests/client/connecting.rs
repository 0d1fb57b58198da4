use std::time::Duration;

use tombolo_protocol::server::Refusal;
use tombolo_protocol::{ClientStatus, Version};
use tombolo_server::Certificate;

use crate::network::ws;
use crate::*;

fn disconnection(client: &Client) -> (String, Duration) {
    next(client, |event| match event {
        Event::Disconnected { cause, retry_in } => Some((cause.to_string(), retry_in)),
        _ => None,
    })
}

#[test]
fn without_a_scheme_it_falls_back_to_a_plain_connection() {
    let server = server();
    let mut config = config(server.address, "P12");
    config.address = server.address.to_string().parse().unwrap();
    let room = done(Client::start(config).unwrap().confirm());
    assert_eq!((room.game(), room.slot_data().to_string()), ("Other", r#"{"number":12}"#.into()));
}

#[test]
fn tls_is_tried_first_and_an_unknown_certificate_is_no_reason_to_go_without() {
    let issued = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("both.pem");
    std::fs::write(&file, issued.cert.pem() + &issued.signing_key.serialize_pem()).unwrap();
    let server = Server::with(multiworld("42"), |_| {}, |port| port.with_tls(Certificate::load(&file, None).unwrap()));

    let mut config = config(server.address, "P1");
    config.address = server.address.to_string().parse().unwrap();
    let (cause, _) = disconnection(&Client::start(config.clone()).unwrap());
    assert!(cause.contains("certificate"), "{cause}");
    config.trusted_certificates = issued.cert.pem().into();
    assert_eq!(done(Client::start(config).unwrap().confirm()).slot, SlotId(1));
}

#[test]
fn a_refused_client_stops_and_keeps_its_checks_for_the_right_password() {
    let server = Server::with(multiworld("42"), |options| options.password = Some("sesame".into()), |port| port);
    let client = Client::start(config(server.address, "P1")).unwrap();
    client.check(chests([1]));
    assert_eq!(outcome(client.confirm()).unwrap_err(), Error::Refused(vec![Refusal::InvalidPassword]));
    client.reconnect(ws(server.address), Some("sesame".into()));
    done(client.confirm());
    assert_eq!(server.look(|room| room.counters().locations_checked), 1);
}

#[test]
fn the_announced_version_can_be_set() {
    let server = server();
    let mut config = config(server.address, "P1");
    (config.game, config.version) = (Some("Chests".into()), Version::new(0, 0, 1));
    let refusal = outcome(Client::start(config).unwrap().confirm()).unwrap_err();
    assert_eq!(refusal, Error::Refused(vec![Refusal::IncompatibleVersion]));
}

#[test]
fn checks_and_the_goal_made_offline_arrive_later() {
    let server = server();
    let relay = Relay::new(server.address);
    let client = join(relay.address, "P1");
    relay.set_down(true);
    disconnection(&client);
    client.check(chests([1, 2, 2, 9999]));
    client.goal();
    assert_eq!(outcome(client.send_death(None)), Err(Error::Offline));
    let stored = client.storage().set("late", 1);
    relay.set_down(false);
    done(stored);
    let progress = server.look(|room| room.slot(SlotId(1)).map(|slot| (slot.checked_count(), slot.status())));
    assert_eq!(progress, Some((2, ClientStatus::Goal)));
}

#[test]
fn the_wait_between_attempts_doubles_up_to_its_limit() {
    let server = server();
    let relay = Relay::new(server.address);
    relay.set_down(true);
    let client = Client::start(config(relay.address, "P1")).unwrap();
    for longest in [2, 4, 8, 16, 20, 20].map(Duration::from_millis) {
        assert!((longest / 2..=longest).contains(&disconnection(&client).1));
    }
}

#[test]
fn a_room_that_moved_gets_every_check_again_and_a_stranger_gets_none() {
    let (first, stranger, moved) = (server(), Server::start(multiworld("43")), server());
    let client = join(first.address, "P1");
    client.check(chests(1..=3));
    done(client.confirm());

    client.reconnect(ws(stranger.address), None);
    let error = next(&client, |event| if let Event::Stopped(error) = event { Some(error) } else { None });
    assert_eq!(error, Error::OtherMultiworld { expected: "42".into(), found: "43".into() });
    client.reconnect(ws(moved.address), None);
    done(client.confirm());
    let checked = |server: &Server| server.look(|room| room.counters().locations_checked);
    assert_eq!((checked(&stranger), checked(&moved)), (0, 3));
}

#[test]
fn an_idle_client_sends_nothing() {
    let server = server();
    let relay = Relay::new(server.address);
    let mut config = config(relay.address, "P2");
    config.patience = Duration::from_millis(400);
    let client = Client::start(config).unwrap();
    done(client.confirm());
    let [sent, _] = relay.bytes();
    join(server.address, "P1").check(chests([1]));
    next(&client, |event| matches!(event, Event::Item { .. }).then_some(()));
    std::thread::sleep(Duration::from_millis(800));
    assert_eq!(relay.bytes()[0], sent);
}

#[test]
fn names_come_compressed_and_then_from_the_cache_unless_it_is_damaged() {
    let (server, folder) = (server(), tempfile::tempdir().unwrap());
    let download = || {
        let relay = Relay::new(server.address);
        let mut config = config(relay.address, "P1");
        config.cache = Some(folder.path().into());
        let client = Client::start(config).unwrap();
        assert_eq!(done(client.confirm()).item_name(SlotId(12), ItemId(500)), "Coin 500");
        relay.bytes()[1]
    };
    let (first, second) = (download(), download());
    let file = std::fs::read_dir(folder.path()).unwrap().next().unwrap().unwrap();
    assert!(second < first / 2 && (first as u64) < 2 * file.metadata().unwrap().len(), "{first}, {second}");
    std::fs::write(file.path(), "{").unwrap();
    assert!(download() > 2 * second);
}
