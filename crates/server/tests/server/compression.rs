use crate::client::{DEFLATE, tcp};
use crate::*;

#[test]
fn a_message_joined_from_shared_blocks_equals_the_plain_one() {
    let server = Server::plain();
    let mut plain = Client::open(server.address);
    let expected = plain.log_in("P1");
    for _ in 0..2 {
        let mut client = Client::over(tcp(server.address), DEFLATE);
        assert_eq!(client.log_in("P1"), expected);
        assert!(client.compressed_messages > 0);
    }
    assert_eq!(plain.compressed_messages, 0);
    assert!(!plain.response.contains("permessage-deflate"));
}

#[test]
fn compressed_messages_are_understood_one_after_another() {
    let server = Server::plain();
    let mut client = Client::over(tcp(server.address), DEFLATE);
    client.log_in("P1");
    for length in [1, 100_000, 5] {
        let value = Value::from("é".repeat(length));
        client.send_compressed(&format!(r#"[{{"cmd":"Get","keys":[],"echo":{value}}}]"#));
        assert_eq!(client.expect("Retrieved").get("echo"), Some(&value));
    }
}

#[test]
fn a_client_with_a_small_window_gets_nothing_that_it_cannot_inflate() {
    let server = Server::plain();
    let mut client = Client::over(tcp(server.address), "permessage-deflate; server_max_window_bits=9");
    client.log_in("P1");
    assert!(client.response.contains("server_max_window_bits=9"));
    assert_eq!(client.compressed_messages, 0);
}

#[test]
fn everyone_hears_a_broadcast_without_asking() {
    let server = Server::plain();
    let mut clients: Vec<_> =
        (1..=12).map(|number| Client::over(tcp(server.address), ["", DEFLATE][number % 2])).collect();
    for (client, number) in clients.iter_mut().zip(1..) {
        client.log_in(&format!("P{number}"));
    }
    server.room.console("/release P1");
    for client in &mut clients {
        let messages = std::iter::repeat_with(|| client.expect("PrintJSON"));
        let found = messages.filter_map(|message| message.get("item")?.get("location")?.as_i64());
        assert_eq!(found.take(100).sum::<i64>(), 5050);
    }
}
