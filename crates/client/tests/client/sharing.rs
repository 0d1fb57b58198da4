use tombolo_client::{BigUint, Edit, Energy, Gift, Gifts, Key};
use tombolo_protocol::client::{Bounce, Operator};

use crate::*;

#[test]
fn scopes_keep_keys_apart_and_a_chain_is_one_change() {
    let server = server();
    let (one, two) = (join(server.address, "P1"), join(server.address, "P2"));
    let heal = Edit::starting_from(70).then(Operator::Add, 40).then(Operator::Min, 100);
    let change = done(one.storage().edit(Key::slot("health"), heal));
    assert_eq!((&*change.key, change.before, change.value), ("Slot:1:health", Some(70.into()), 100.into()));
    done(one.storage().set(Key::game("health"), 5));
    let read = [Key::slot("health"), Key::game("health"), Key::team("health"), Key::status(SlotId(12))];
    assert_eq!(read.map(|key| done(two.storage().get(key))), [Value::Null, 5.into(), Value::Null, 0.into()]);
}

#[test]
fn a_watch_outlives_the_connection_and_catches_up() {
    let server = server();
    let relay = Relay::new(server.address);
    let (watcher, writer) = (join(relay.address, "P1"), join(server.address, "P2"));
    let change =
        || next(&watcher, |event| if let Event::Stored(it) = event { Some((it.value, it.slot)) } else { None });
    watcher.storage().watch("key");
    assert_eq!(change(), (Value::Null, None));
    relay.set_down(true);
    done(writer.storage().set("key", 1));
    relay.set_down(false);
    assert_eq!(change(), (1.into(), None));
    done(writer.storage().set("key", 2));
    assert_eq!(change(), (2.into(), Some(SlotId(2))));
}

#[test]
fn a_death_reaches_the_others_and_a_malformed_one_reaches_nobody() {
    let server = server();
    let clients = ["P1", "P2", "P3"].map(|name| join(server.address, name));
    for client in &clients[..2] {
        client.set_death_link(true);
        done(client.confirm());
    }
    for data in [None, Some("null"), Some("[]"), Some(r#"{"source":"P3"}"#), Some(r#"{"time":"now","source":"P3"}"#)] {
        let data = data.map(|text| text.parse().unwrap());
        done(clients[2].bounce(Bounce { tags: Some(vec!["DeathLink".into()]), data, ..Bounce::default() }));
    }
    done(clients[0].send_death(Some("P1 fell")));
    let deaths = clients.map(|client| {
        let heard = events(&client).into_iter().filter_map(|event| match event {
            Event::Death(death) => Some(format!("{}: {}", death.source, death.cause?)),
            Event::Bounced(_) => Some("a bounce".into()),
            _ => None,
        });
        heard.collect::<Vec<_>>().join(", ")
    });
    assert_eq!(deaths, ["", "P1: P1 fell", ""]);
}

#[test]
fn energy_is_exact_even_in_a_pool_that_was_left_a_float() {
    let server = server();
    let client = join(server.address, "P1");
    let (energy, pool) = (client.energy(), BigUint::from(1u8) << 100u8);
    assert_eq!(done(energy.withdraw(5u8)), BigUint::ZERO);
    done(client.storage().set(Energy::key(), 2f64.powi(100)));
    assert_eq!(done(energy.withdraw(1u8)), 1u8.into());
    assert_eq!(done(energy.withdraw(&pool * 2u8)), pool - 1u8);
    assert_eq!(done(energy.level()), BigUint::ZERO);
}

#[test]
fn a_gift_goes_only_where_it_is_wanted_and_can_come_back() {
    let server = server();
    let (giver, taker) = (join(server.address, "P1"), join(server.address, "P12"));
    let tea = Gift::new("Tea", 2).with_trait("Heal", 1.5, 1.0);
    let is_refused = |reply| matches!(outcome(reply), Err(Error::GiftRefused(..)));
    assert!(is_refused(giver.gifts().send(SlotId(12), tea.clone())));
    done(taker.gifts().open(false, vec!["Heal".into()]));
    assert!(is_refused(giver.gifts().send(SlotId(12), Gift::new("Rock", 1))));
    done(giver.gifts().send(SlotId(12), tea.clone()));
    done(taker.gifts().close());
    assert!(is_refused(giver.gifts().send(SlotId(12), tea.clone())));

    let [got] = done(taker.gifts().take()).try_into().unwrap();
    assert_eq!((&got.traits, got.amount, got.sender), (&tea.traits, 2, SlotId(1)));
    done(taker.gifts().refund(got));
    let [back] = done(giver.gifts().take()).try_into().unwrap();
    assert!(back.is_refund && is_refused(giver.gifts().refund(back)));
}

#[test]
fn an_older_gift_is_taken_and_what_is_no_gift_stays() {
    let server = server();
    let client = join(server.address, "P1");
    let content = r#"{"a":{"ItemName":"Tree","Amount":1,"SenderSlot":2,"Traits":[{"Trait":"Wood"}]},"b":7}"#;
    done(client.storage().set("GiftBox;0;1", content.parse::<Value>().unwrap()));
    let [gift] = done(client.gifts().take()).try_into().unwrap();
    assert_eq!((&*gift.name, &*gift.traits[0].name, gift.sender), ("Tree", "Wood", SlotId(2)));
    assert_eq!(done(client.storage().get(Gifts::key())).to_string(), r#"{"b":7}"#);
}
