//! What a real server does not do on request.

use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use tungstenite::WebSocket;

use crate::*;

const ROOM_INFO: &str =
    r#"[{"cmd":"RoomInfo","password":false,"seed_name":"1","version":{"major":0,"minor":6,"build":7}}]"#;
const CONNECTED: &str = r#"[{"cmd":"Connected","team":0,"slot":1,"players":[],"slot_info":{},
    "missing_locations":[],"checked_locations":[]}]"#;

fn logged_in(patience: Duration) -> (Client, WebSocket<TcpStream>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut config = config(listener.local_addr().unwrap(), "P1");
    config.patience = patience;
    let client = Client::start(config).unwrap();
    let mut socket = tungstenite::accept(listener.accept().unwrap().0).unwrap();
    socket.get_ref().set_read_timeout(Some(PATIENCE)).unwrap();
    socket.send(ROOM_INFO.into()).unwrap();
    expect(&mut socket, "Connect");
    socket.send(CONNECTED.into()).unwrap();
    (client, socket)
}

fn expect(socket: &mut WebSocket<TcpStream>, cmd: &str) {
    while !socket.read().unwrap().to_string().contains(&format!(r#""cmd":"{cmd}""#)) {}
}

fn send_items(socket: &mut WebSocket<TcpStream>, index: usize, ids: &[i64]) {
    let items = Value::list(ids.iter().map(|&id| Value::object([("item", id), ("location", -1), ("player", 0)])));
    socket.send(format!(r#"[{{"cmd":"ReceivedItems","index":{index},"items":{items}}}]"#).into()).unwrap();
}

#[test]
fn a_gap_in_the_items_is_mended_by_sync() {
    let (client, mut socket) = logged_in(PATIENCE);
    send_items(&mut socket, 0, &[10]);
    send_items(&mut socket, 2, &[30]);
    expect(&mut socket, "Sync");
    send_items(&mut socket, 0, &[10, 20, 30]);
    send_items(&mut socket, 3, &[10]);
    let given: Vec<_> = (0..4).map(|_| next(&client, |event| items(vec![event]).pop())).collect();
    assert_eq!(given, [(0, 10), (1, 20), (2, 30), (3, 10)]);
}

#[test]
fn an_unreadable_packet_costs_only_itself() {
    let (client, mut socket) = logged_in(PATIENCE);
    let frame = r#"[{"cmd":"PrintJSON","data":7},{"cmd":"Future"},{"cmd":"PrintJSON","data":[{"text":"on"}]}]"#;
    socket.send(frame.into()).unwrap();
    assert!(next(&client, |event| if let Event::Warning(text) = event { Some(text) } else { None }).contains("data"));
    assert_eq!(next(&client, |event| if let Event::Message(it) = event { Some(it.to_string()) } else { None }), "on");
}

#[test]
fn a_server_that_stops_answering_interrupts_an_edit() {
    let (client, _socket) = logged_in(Duration::from_secs(1));
    next(&client, |event| (event == Event::Connected).then_some(()));
    assert_eq!(outcome(client.storage().set("key", 1)), Err(Error::Interrupted));
}
