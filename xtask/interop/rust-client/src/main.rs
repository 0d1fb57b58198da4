//! `archipelago_rs` plays every slot of a room to its goal: `rust-client CACHE_DIR URL NAME GAME [NAME GAME]...`.

use std::time::{Duration, Instant};

use archipelago_rs::{Cache, Client, ClientStatus, Connection, ConnectionOptions, Event, Print};

#[derive(Default)]
struct Heard {
    items: usize,
    goals: usize,
}

/// Runs every client until `done` holds for each. A packet that the library cannot parse is a failure.
fn run_until(players: &mut [(Connection, Heard)], what: &str, done: impl Fn(&Client, &Heard) -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !players.iter().all(|(connection, heard)| connection.client().is_some_and(|client| done(client, heard))) {
        assert!(Instant::now() < deadline, "timed out waiting until {what}");
        for (connection, heard) in players.iter_mut() {
            for event in connection.update() {
                match event {
                    Event::Error(error) => panic!("{error}: {}", connection.err()),
                    Event::Print(Print::ItemSend { .. }) => heard.items += 1,
                    Event::Print(Print::Goal { .. }) => heard.goals += 1,
                    _ => {}
                }
            }
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let [cache, url, slots @ ..] = &words[..] else { panic!("too few arguments") };
    let connect = |[name, game]: &[String; 2]| {
        let options = ConnectionOptions::new().cache(Cache::path(cache));
        (Connection::new(url, name.as_str(), Some(game.as_str()), options), Heard::default())
    };
    let mut players: Vec<_> = slots.as_chunks().0.iter().map(connect).collect();
    run_until(&mut players, "all have logged in", |_, _| true);

    let (count, mut items) = (players.len(), 0);
    for (connection, _) in &mut players {
        let client = connection.client_mut().unwrap();
        let locations: Vec<_> = client.unchecked_locations().collect();
        items += locations.len();
        client.mark_checked(locations).unwrap();
        client.set_status(ClientStatus::Goal).unwrap();
    }
    run_until(&mut players, "all have items, and have heard of every item and goal", |client, heard| {
        !client.received_items().is_empty() && (heard.items, heard.goals) == (items, count)
    });
    assert!(items > 0);
    println!("archipelago_rs: {count} slots have finished, with {items} items");
}
