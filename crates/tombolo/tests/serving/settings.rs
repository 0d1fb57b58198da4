use crate::*;

#[test]
fn flags_win_over_embedded_options_and_those_over_host_yaml() {
    let game = Game::new(3);
    game.write("host.yaml", "server_options:\n  port: 1\n  hint_cost: 33\n  disable_save: yes\n  log_network: 0\n");
    let hint_cost = |flags| game.serve(flags).connect().expect("RoomInfo").get("hint_cost").and_then(Value::as_i64);
    assert_eq!(hint_cost(&[]), Some(33));
    assert_eq!(hint_cost(&["--use_embedded_options"]), Some(77));
    assert_eq!(hint_cost(&["--use-embedded-options", "--hint_cost", "5"]), Some(5));
}

#[test]
fn a_wrong_value_in_host_yaml_stops_the_start() {
    let game = Game::new(3);
    game.write("host.yaml", "server_options:\n  release_mode: banana\n");
    let error = game.error(&SERVE);
    assert!(error.contains("host.yaml") && error.contains("banana"), "{error}");
}

#[test]
fn a_password_that_looks_like_a_number_stays_as_typed() {
    let game = Game::new(3);
    game.write("host.yaml", "server_options:\n  password: 007\n");
    let server = game.serve(&[]);
    assert!(server.connect().log_in("Ada", "7").is_none());
    assert!(server.connect().log_in("Ada", "007").is_some());
}

#[test]
fn a_slot_with_a_password_needs_it() {
    let game = Game::new(3);
    game.write("passwords.yaml", "Ada: sesame\n");
    let server = game.serve(&["--slot-passwords", "passwords.yaml"]);
    assert!(server.connect().log_in("Ada", "").is_none());
    assert!(server.connect().log_in("Ada", "sesame").is_some());
    assert!(server.connect().log_in("Chen", "").is_some());
}

#[test]
fn a_password_for_a_misspelt_slot_stops_the_start() {
    let game = Game::new(3);
    game.write("passwords.yaml", "Chenn: sesame\n");
    let error = game.error(&[&SERVE[..], &["--slot-passwords", "passwords.yaml"]].concat());
    assert!(error.contains(r#"did you mean "Chen""#) && !error.contains("sesame"), "{error}");
}

#[test]
fn the_console_answers_and_its_end_does_not_stop_the_server() {
    let game = Game::new(3);
    let mut server = game.serve(&[]);
    server.console("/players");
    server.line_with("Chen");
    drop(server.process.stdin.take());
    let (mut ada, _) = server.play("Ada");
    ada.check(1);
    assert_eq!(checked(&ada.expect("RoomUpdate")), [1]);
}

#[test]
fn exit_ends_the_process_with_success() {
    let game = Game::new(3);
    let mut server = game.serve(&[]);
    server.console("/exit");
    assert!(server.process.wait().unwrap().success());
}

#[test]
fn a_log_that_nobody_reads_does_not_stop_the_room() {
    let game = Game::new(1);
    let server = game.serve(&["--log-network"]);
    let (mut client, _) = server.play("Ada");
    for _ in 0..500 {
        client.send(&format!(r#"{{"cmd":"Get","keys":["{}"]}}"#, "k".repeat(200)));
        client.expect("Retrieved");
    }
    client.check(1);
    assert_eq!(crate::checked(&client.expect("RoomUpdate")), [1]);
}

#[test]
fn the_logs_flags_also_have_the_usual_spelling() {
    let game = Game::new(3);
    assert!(game.serve(&["--log-time"]).log().starts_with("20"));
    assert_eq!(game.serve(&["--log-level", "error"]).log(), "");
}
