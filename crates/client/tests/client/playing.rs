use tombolo_client::{Meaning, Scouting};
use tombolo_protocol::HintStatus;

use crate::*;

#[test]
fn each_item_comes_once_and_in_order_across_cuts_and_restarts() {
    let server = server();
    let (finder, relay) = (join(server.address, "P1"), Relay::failing(server.address, 1, 2000..30_000));
    let mut given = Vec::new();
    for restart in 0..10 {
        let mut config = config(relay.address, "P2");
        config.items_given = given.len();
        let client = Client::start(config).unwrap();
        for id in restart * 10 + 1..=restart * 10 + 10 {
            finder.check(chests([id]));
            done(finder.confirm());
            // The game ends with some items waiting, which it has neither given nor saved.
            if id % 10 < 7 {
                given.push(next(&client, |event| items(vec![event]).pop()));
            }
        }
        if restart == 9 {
            given.extend(items(events(&client)));
        }
    }
    assert_eq!(given, (0..).zip(1..=100).collect::<Vec<_>>());
    assert!(relay.connections() > 10);
}

#[test]
fn messages_have_names_and_meanings() {
    let server = server();
    let (finder, receiver) = (join(server.address, "P1"), join(server.address, "P2"));
    finder.check(chests([7]));
    let message = next(&receiver, |event| match event {
        Event::Message(message) if message.item.is_some() => Some(message),
        _ => None,
    });
    assert_eq!(message.to_string(), "P1 sent Coin 7 to P2 (Chest 7)");
    let meanings: Vec<_> = message.parts.into_iter().map(|part| part.meaning).collect();
    assert!(meanings.contains(&Meaning::Player { slot: Some(SlotId(2)), is_me: true }));
    assert!(meanings.contains(&Meaning::Location { id: Some(LocationId(7)), finder: Some(SlotId(1)) }));
}

#[test]
fn scouting_can_make_hints_that_the_receiver_then_updates() {
    let server = server();
    let (finder, receiver) = (join(server.address, "P1"), join(server.address, "P2"));
    assert_eq!(outcome(finder.scout(chests([101]), Scouting::Quiet)), Err(Error::UnknownLocation(LocationId(101))));
    let (quiet, loud) = (finder.scout(chests([1]), Scouting::Quiet), finder.scout(chests([2]), Scouting::Hint));
    let item = done(quiet).remove(0);
    assert_eq!((&*item.name, item.finder, item.receiver), ("Coin 1", SlotId(1), SlotId(2)));
    assert_eq!(done(loud)[0].location_name, "Chest 2");
    done(finder.create_hints(SlotId(1), chests([3]).collect(), HintStatus::Unspecified));
    done(receiver.update_hint(SlotId(1), LocationId(2), HintStatus::Avoid));
    let mut hints: Vec<_> = done(finder.confirm()).hints.iter().map(|hint| (hint.location.0, hint.status)).collect();
    hints.sort();
    assert_eq!(hints, [(2, HintStatus::Avoid), (3, HintStatus::Unspecified)]);
}

#[test]
fn a_partners_checks_and_an_alias_show_in_the_room() {
    let server = server();
    let (client, partner) = (join(server.address, "P1"), join(server.address, "P1"));
    client.check(chests([1]));
    partner.check(chests([2]));
    done(partner.say("!alias Ada"));
    let reported = events(&client).into_iter().filter(|event| matches!(event, Event::Checked(_)));
    assert_eq!(reported.collect::<Vec<_>>(), [Event::Checked(chests([2]).collect())]);
    let room = client.room().unwrap();
    assert_eq!((room.missing.len(), room.hint_points, &*room.player_name(SlotId(1))), (98, 2, "Ada (P1)"));
}

#[test]
fn a_rejection_reaches_its_own_request_and_no_other() {
    let server = server();
    let client = join(server.address, "P1");
    let replies = [client.say("before"), client.say("\x1b[2J"), client.say("after")];
    assert!(matches!(replies.map(outcome), [Ok(()), Err(Error::Rejected(_)), Ok(())]));
}

#[tokio::test]
async fn everything_can_be_awaited() {
    let server = server();
    let client = Client::start(config(server.address, "P1")).unwrap();
    assert_eq!(client.next_event().await, Event::Connected);
    assert_eq!(client.scout(chests([5]), Scouting::Quiet).await.unwrap()[0].id, ItemId(5));
}

#[test]
fn dropping_the_client_ends_what_waits_for_it() {
    let server = server();
    let relay = Relay::new(server.address);
    relay.set_down(true);
    let client = Client::start(config(relay.address, "P1")).unwrap();
    let (storage, waiting) = (client.storage(), client.confirm());
    drop(client);
    assert_eq!(outcome(waiting).unwrap_err(), Error::Closed);
    assert_eq!(outcome(storage.get("key")), Err(Error::Closed));
}
