use std::collections::BTreeSet;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::*;

const ADD_ONE: &str =
    r#"{"cmd":"Set","key":"n","default":0,"want_reply":true,"operations":[{"operation":"add","value":1}]}"#;

/// Everything that the server has let Ada and Chen see.
#[derive(Default)]
struct Told {
    checked: BTreeSet<i64>,
    received: Vec<Value>,
    counter: i64,
}

impl Told {
    fn note(&mut self, packet: &Value) {
        self.checked.extend(checked(packet));
        match command(packet) {
            "SetReply" => self.counter = packet.get("value").and_then(Value::as_i64).unwrap(),
            "PrintJSON" => self.checked.extend(packet.get("item").and_then(|item| item.get("location")?.as_i64())),
            "ReceivedItems" => {
                assert_eq!(packet.get("index"), Some(&self.received.len().into()));
                self.received.extend_from_slice(packet.get("items").and_then(Value::as_list).unwrap());
            }
            _ => {}
        }
    }

    /// Logs both in, and checks that the room still knows all that it told them.
    fn resume(&mut self, server: &Server) -> [Client; 2] {
        let before = std::mem::take(self);
        let clients = ["Ada", "Chen"].map(|slot| {
            let (mut client, connected) = server.play(slot);
            self.note(&connected);
            client.send(r#"{"cmd":"Get","keys":["n"]}"#);
            let stored = client.find(|packet| {
                self.note(packet);
                command(packet) == "Retrieved"
            });
            self.counter = stored.unwrap().get("keys").and_then(|keys| keys.get("n")?.as_i64()).unwrap_or(0);
            client
        });
        assert!(self.checked.is_superset(&before.checked), "a check is lost");
        assert!(self.received.starts_with(&before.received), "an item is lost or has moved");
        assert_eq!(self.received.len(), self.checked.len(), "a check and its item have come apart");
        assert!(self.counter >= before.counter, "a stored value is lost");
        clients
    }
}

#[test]
fn a_hundred_kills_at_random_moments_lose_nothing_acknowledged() {
    let (game, mut told, mut random) = (Game::new(2500), Told::default(), ChaCha8Rng::seed_from_u64(1));
    let mut pause = |longest_ms: u64| Duration::from_micros(random.next_u64() % (longest_ms * 1000));
    let mut sent = 0;
    for round in 0..100 {
        if round % 5 == 0 {
            let mut starting =
                game.command(TOMBOLO, &SERVE).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            std::thread::sleep(pause(40));
            starting.kill().and_then(|()| starting.wait()).unwrap();
        }
        let server = game.serve(&[]);
        let [mut ada, chen] = told.resume(&server);
        let (lifetime, gap) = (pause(15), pause(1));
        let killer = std::thread::spawn(move || {
            std::thread::sleep(lifetime);
            drop(server);
        });
        for _ in 0..25 {
            sent += 1;
            ada.check(sent);
            ada.send(ADD_ONE);
            std::thread::sleep(gap);
        }
        ada.chain(chen).for_each(|packet| told.note(&packet));
        killer.join().unwrap();
    }
    told.resume(&game.serve(&[]));
    assert!((1..sent).contains(&told.counter), "the kills must fall amid the traffic");
}

/// A limit on the size of files makes the system refuse writes as a full disk does, and needs no privilege.
#[cfg(unix)]
#[test]
fn a_disk_that_takes_no_more_stops_acknowledgements() {
    let (game, mut told) = (Game::new(500), Told::default());
    let limited = ["-c", r#"trap '' XFSZ; ulimit -f 400; exec "$0" "$@""#, TOMBOLO];
    let server = Server::start(game.command("sh", &limited).args(SERVE));
    let [mut ada, chen] = told.resume(&server);
    ada.socket.get_ref().set_read_timeout(Some(Duration::from_secs(3))).unwrap();
    let unanswered = (1..=500).find(|&location| {
        ada.check(location);
        ada.by_ref().inspect(|packet| told.note(packet)).all(|packet| command(&packet) != "RoomUpdate")
    });
    assert!(unanswered > Some(1), "the disk must fill up midway");
    drop(server);
    ada.chain(chen).for_each(|packet| told.note(&packet));
    told.resume(&game.serve(&[]));
}

#[cfg(unix)]
#[test]
fn a_signal_to_stop_leaves_one_whole_file() {
    for signal in ["TERM", "INT"] {
        let game = Game::new(3);
        let mut server = game.serve(&[]);
        let (mut ada, _) = server.play("Ada");
        ada.check(2);
        ada.expect("RoomUpdate");
        game.command("sh", &["-c", &format!("kill -{signal} {}", server.process.id())]).status().unwrap();
        ada.for_each(drop);
        assert!(server.process.wait().unwrap().success());
        assert!(!game.file("game.tombolo-wal").exists());
        assert_eq!(checked(&game.serve(&[]).play("Ada").1), [2]);
    }
}
