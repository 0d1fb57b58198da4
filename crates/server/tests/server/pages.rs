use std::io::{BufRead, BufReader, Write};

use bytes::Bytes;
use http_body_util::channel::Channel;
use hyper::{Request, Response};
use tombolo_server::{Pages, Visitor};

use crate::*;

/// A server whose every page is a stream that says who asked, and on which thread it was made, and then stays open.
fn with_pages() -> Server {
    let pages = Pages::new(tower::service_fn(|request: Request<_>| async move {
        let visitor = request.extensions().get::<Visitor>().unwrap().address;
        let line = format!("page {} for {visitor} on {}\n", request.uri(), std::thread::current().name().unwrap());
        let (mut sender, body) = Channel::<Bytes>::new(1);
        tokio::spawn(async move {
            sender.send_data(line.into()).await.unwrap();
            std::future::pending::<()>().await;
        });
        Ok(Response::new(body))
    }));
    Server::start(Driver::new(room(), Settings::default()), loopback().with_monitoring().with_pages(pages))
}

#[test]
fn pages_and_clients_share_a_port() {
    let server = with_pages();
    let mut viewer = client::tcp(server.address);
    viewer.write_all(b"GET /?a HTTP/1.1\r\nHost: test\r\nX-Forwarded-For: 192.0.2.1\r\n\r\n").unwrap();
    let mut lines = BufReader::new(viewer).lines().map(Result::unwrap);
    assert_eq!(lines.find(|line| line.starts_with("page")).unwrap(), "page /?a for 127.0.0.1 on pages");

    let mut player = Client::playing(server.address, "P1");
    player.check(1);
    player.expect("RoomUpdate");
    assert_eq!(server.metric("locations_checked"), 1);
}

#[test]
fn a_room_without_pages_says_what_it_speaks() {
    let answer = client::get(Server::plain().address, "/");
    assert!(answer.starts_with("HTTP/1.1 426") && answer.contains("sec-websocket-version: 13"), "{answer}");
}
