use std::io::{Read, Write};

use tungstenite::protocol::frame::coding::{Control, Data, OpCode};

use crate::client::{DEFLATE, tcp};
use crate::*;

#[test]
fn an_unusable_message_is_explained_and_costs_no_connection() {
    let server = Server::with(|settings| settings.max_message = 100_000);
    let mut client = Client::over(tcp(server.address), DEFLATE);
    client.log_in("P1");
    let cause = |client: &mut Client| client.expect("InvalidPacket").get("text").unwrap().to_string();
    let large = format!(r#"[{{"cmd":"LocationChecks","locations":[1]}}{}]"#, " ".repeat(100_000));

    client.send(&large);
    assert!(cause(&mut client).contains("larger than 100000 bytes"));
    client.send_compressed(&large);
    assert!(cause(&mut client).contains("once decompressed"));
    client.send_frame(OpCode::Data(Data::Text), true, &[0xff; 9]);
    assert!(cause(&mut client).contains("cannot be decompressed"));
    client.send_frame(OpCode::Data(Data::Binary), false, &[0xff; 9]);
    assert!(cause(&mut client).contains("UTF-8"));

    client.send_compressed(r#"[{"cmd":"LocationChecks","locations":[2]}]"#);
    client.expect("RoomUpdate");
    assert_eq!(server.metric("locations_checked"), 1);
}

#[test]
fn broken_framing_ends_only_that_connection() {
    let server = Server::plain();
    let (mut broken, mut other) = (Client::open(server.address), Client::playing(server.address, "P2"));
    broken.frames.get_mut().write_all(b"\x81\x02[]").unwrap();
    assert_eq!(broken.close_code(), Some(1002));
    other.check(1);
    other.expect("RoomUpdate");
}

#[test]
fn a_client_that_stops_reading_is_dropped_while_others_go_on() {
    let server = Server::with(|settings| settings.max_backlog = 1 << 20);
    let (_deaf, mut talker) = (Client::playing(server.address, "P1"), Client::playing(server.address, "P2"));
    let bounce = format!(r#"[{{"cmd":"Bounce","slots":[1,2],"data":{{"text":"{}"}}}}]"#, "x".repeat(200_000));
    eventually(|| {
        talker.send(&bounce);
        talker.expect("Bounced");
        server.metric("dropped_clients_total") == 1
    });
    eventually(|| server.metric("connections") == 1);
}

#[test]
fn a_flood_of_messages_is_taken_in_full_and_in_order() {
    let server = Server::plain();
    let mut client = Client::playing(server.address, "P1");
    for number in 0..2000 {
        client.send(&format!(r#"[{{"cmd":"Get","keys":[],"number":{number}}}]"#));
    }
    assert!((0..2000).all(|number| client.expect("Retrieved").get("number") == Some(&Value::Int(number))));
}

#[test]
fn a_connection_that_does_not_log_in_is_closed() {
    let server = Server::with(|settings| settings.login_timeout = Duration::from_secs(1));
    let (mut player, mut idler) = (Client::playing(server.address, "P1"), Client::open(server.address));
    assert_eq!(idler.close_code(), Some(1008));
    player.check(1);
    player.expect("RoomUpdate");
}

#[test]
fn idle_connections_make_way_for_a_player() {
    let server = Server::with(|settings| settings.max_waiting = 4);
    let mut early_player = Client::playing(server.address, "P1");
    let mut idlers: Vec<_> = (0..6).map(|_| tcp(server.address)).collect();
    Client::playing(server.address, "P2");
    assert_eq!(idlers[0].read(&mut [0]).unwrap(), 0);
    early_player.check(1);
    early_player.expect("RoomUpdate");
}

#[test]
fn a_client_that_does_not_answer_pings_is_dropped() {
    let server = Server::with(|settings| settings.ping_interval = Duration::from_millis(200));
    let mut silent = Client::playing(server.address, "P1");
    let frames = std::iter::from_fn(|| silent.frames.read(None).ok().flatten());
    assert_eq!(frames.take(100).filter(|frame| frame.header().opcode == OpCode::Control(Control::Ping)).count(), 3);
}

#[test]
fn pings_and_a_close_are_answered() {
    let server = Server::plain();
    let mut client = Client::open(server.address);
    client.expect("RoomInfo");
    client.send_frame(OpCode::Control(Control::Ping), false, b"there?");
    let pong = client.frames.read(None).unwrap().unwrap();
    assert_eq!((pong.header().opcode, pong.payload()), (OpCode::Control(Control::Pong), &b"there?"[..]));
    client.send_frame(OpCode::Control(Control::Close), false, &[]);
    assert_eq!(client.close_code(), Some(1000));
}
