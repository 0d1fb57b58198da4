use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tombolo_protocol::server::{MessageKind, Packet};
use tombolo_room::{ConnectionId, Recipients};

use crate::table::*;

#[test]
fn a_batch_of_checks_is_one_frame_for_all_and_one_for_each() {
    let (mut table, seats) = Table::seated(&[]);
    for seat in seats {
        table.room.receive(seat, r#"[{"cmd":"LocationChecks","locations":[10]}]"#, table.now);
    }
    let frames = table.take().output.frames;
    assert!(matches!(&frames[0].to, Recipients::Many(all) if all.len() == 3));
    assert_eq!((frames[0].text().matches("ItemSend").count(), frames.len()), (3, 4));
}

#[test]
fn a_reply_does_not_overtake_the_items_that_came_before_it() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    table.room.receive(ada, r#"[{"cmd":"LocationChecks","locations":[10]}]"#, table.now);
    let heard = table.send(dee, r#"{"cmd":"Get","keys":[]}"#);
    assert!(matches!(heard.by(dee), [Packet::PrintJson(_), Packet::ReceivedItems(_), Packet::Retrieved(_)]));
}

/// What a connection heard, in the streams whose order batching must keep.
#[derive(Debug, Default, PartialEq)]
struct Streams {
    broadcasts: Vec<Packet>,
    replies: Vec<Packet>,
    items: Vec<(usize, i64)>,
}

fn play(steps: &[(usize, u8)], batch: usize) -> BTreeMap<ConnectionId, Streams> {
    let mut table = Table::new(&[]);
    let mut seats: [Option<ConnectionId>; 8] = [None; 8];
    let mut streams: BTreeMap<_, Streams> = BTreeMap::new();
    for (number, &(seat, action)) in steps.iter().enumerate() {
        let packet = match (seats[seat], action) {
            (None, _) => {
                seats[seat] = Some(table.open_from("127.0.0.1"));
                connect_packet(NAMES[seat % 3], "") + r#",{"cmd":"SetNotify","keys":["k"]}"#
            }
            (Some(connection), 0) => {
                table.room.close(connection, table.now);
                seats[seat] = None;
                String::new()
            }
            (_, 1) => format!(r#"{{"cmd":"LocationChecks","locations":[{}]}}"#, 10 + number % 4),
            (_, 2) => format!(r#"{{"cmd":"Say","text":"{number}"}}"#),
            (_, 3) => format!(r#"{{"cmd":"Say","text":"{}"}}"#, "long ".repeat(3000)),
            (_, 4) => r#"{"cmd":"Set","key":"k","operations":[{"operation":"add","value":1}]}"#.into(),
            (_, 5) => r#"{"cmd":"Get","keys":["k"]}"#.into(),
            (_, 6) => format!(r#"{{"cmd":"ConnectUpdate","tags":[{}]}}"#, ["", r#""NoText""#][number % 2]),
            _ => r#"{"cmd":"Say","text":"!status"}"#.into(),
        };
        if let Some(connection) = seats[seat] {
            table.room.receive(connection, &format!("[{packet}]"), table.now);
        }
        if (number + 1) % batch == 0 || number + 1 == steps.len() {
            let heard = table.take();
            for &connection in seats.iter().flatten() {
                let streams = streams.entry(connection).or_default();
                streams.items.extend(heard.items(connection));
                for packet in heard.by(connection).iter().cloned() {
                    match &packet {
                        Packet::ReceivedItems(_) => {}
                        Packet::PrintJson(message)
                            if !matches!(message.kind, Some(MessageKind::CommandResult | MessageKind::Tutorial)) =>
                        {
                            streams.broadcasts.push(packet);
                        }
                        _ => streams.replies.push(packet),
                    }
                }
            }
        }
    }
    streams.retain(|connection, _| seats.contains(&Some(*connection)));
    streams
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 16, ..ProptestConfig::default() })]

    #[test]
    fn batching_changes_nothing_that_a_client_hears(
        steps in prop::collection::vec((0..8_usize, 0..8_u8), 20..70),
        batch in 2..100_usize,
    ) {
        prop_assert!(play(&steps, batch) == play(&steps, 1));
    }
}
