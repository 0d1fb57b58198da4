//! What the site's operator sets and does.

use std::process::Command;

use serde_json::json;

use crate::harness::{Site, player};

#[test]
fn a_rooms_address_has_the_public_host() {
    for (given, shown) in [("play.example.org", "play.example.org"), ("2001:db8::1", "[2001:db8::1]")] {
        let site = Site::start(&["--public-host", given, "--room-ports", "27300-27399"]);
        let mut ada = site.visitor();
        let seed = ada.generate(&json!({ "weights": { "a": player("Ada") } }));
        let room = ada.post(&format!("/new_room/{seed}"), &[]).location();
        let port = ada.get("/api/get_rooms").json()[0]["last_port"].take();
        ada.get(&room).assert(200, &format!("data-address=\"{shown}:{port}\""));
    }
}

#[test]
fn a_public_host_with_a_scheme_or_port_is_refused() {
    for name in ["https://example.org", "example.org:8080", ""] {
        let words = ["web", "--public-host", name, "--help"];
        let output = Command::new(env!("CARGO_BIN_EXE_tombolo")).args(words).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("without a scheme or port"), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn a_stop_hands_a_generation_back_to_the_queue() {
    let mut site = Site::start(&["--rate-limit", "0"]);
    let players = vec![player("Player{number}"); 1000].join("---\n");
    let job = site.visitor().upload("/api/generate", "all.yaml", players).json()["encoded"].take();
    let progress = format!("/wait/{}/live", job.as_str().unwrap());
    // Without a pause, so that the stop comes long before the generation's end.
    let mut watcher = site.visitor();
    while watcher.get(&progress).text().contains("Waiting for a generator") {}
    site.restart_gently(&["--generators", "0"]);
    site.visitor().get(&progress).assert(200, "Waiting for a generator");
}
