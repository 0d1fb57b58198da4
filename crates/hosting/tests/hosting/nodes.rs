use tombolo_store::database::Holder;

use crate::*;

fn in_cluster(config: &mut Config) {
    config.node_address = Some("127.0.0.1:0".into());
}

fn behind_proxy(config: &mut Config) {
    in_cluster(config);
    config.trusted_proxies = vec!["127.0.0.1".parse().unwrap()];
}

#[test]
fn another_node_passes_clients_on_by_path_and_by_port() {
    let site = Site::new();
    let with_port = |config: &mut Config| {
        in_cluster(config);
        config.ports = free_ports(1);
    };
    let (owner, other) = (site.node(in_cluster), site.node(with_port));
    let room = site.room(&other);
    assert!(owner.play(room.id).check(1));
    assert!(other.play(room.id).check(2));
    assert_eq!(Client::playing(at(room.port.unwrap()), "/").checked, 2);
    assert!(client::get(other.web, &format!("/{}", room.id), "").contains(&format!("at {}", owner.web)));
}

#[test]
fn a_visitors_address_comes_along_and_is_not_the_visitors_to_choose() {
    let site = Site::new();
    let (owner, proxied, plain) = (site.node(in_cluster), site.node(behind_proxy), site.node(in_cluster));
    let room = site.room(&owner).id;
    let _awake = owner.play(room);
    let claims = "X-Forwarded-For: 192.0.2.1\r\nX-Forwarded-Proto: https\r\nTombolo-Visitor: 192.0.2.2 tls\r\n";
    let seen_through = |node: &Node| client::get(node.web, &format!("/{room}"), claims);
    assert!(seen_through(&proxied).ends_with("for 192.0.2.1, secure: true"));
    assert!(seen_through(&plain).ends_with("for 127.0.0.1, secure: false"));
    assert!(seen_through(&owner).ends_with("for 127.0.0.1, secure: false"));
}

#[test]
fn one_players_guesses_do_not_lock_out_another_behind_the_same_node() {
    let site = Site::new();
    let (owner, other) = (site.node(in_cluster), site.node(behind_proxy));
    let options = [("password".into(), "right".into())];
    let room = site.wait(owner.rooms.create(site.seed, OwnerId::random(), &options)).unwrap().id;
    let _awake = site.wait(owner.rooms.find(room));
    let logs_in =
        |from, password: &str| Client::open(other.web, &socket_path(room), Some(from)).unwrap().log_in(password);
    assert!((0..12).all(|guess| !logs_in("192.0.2.1", &guess.to_string())));
    assert!(!logs_in("192.0.2.1", "right"));
    assert!(logs_in("192.0.2.2", "right"));
}

#[test]
fn a_node_of_another_cluster_and_plain_http_get_nothing_from_the_node_port() {
    let (site, address) = (Site::new(), at(*free_ports(1).start()));
    let _node = site.node(|config| config.node_address = Some(address.to_string()));
    let answers = |secret: [u8; 32]| {
        let visitor = Visitor::new(address.ip(), false);
        let request = Request::get("/health").extension(visitor).body(String::new()).unwrap();
        let relay = tombolo_server::front::Relay::new(&secret).unwrap();
        site.wait(relay.pass(&address.to_string(), request, std::future::pending())).is_ok()
    };
    assert!(answers(site.wait(site.database.secret("nodes")).unwrap()));
    assert!(!answers([7; 32]));
    assert!(!client::get(address, "/health", "").contains("HTTP"));
}

#[test]
fn a_node_that_stops_hands_its_rooms_over_at_once() {
    let site = Site::new();
    let long_lease = |config: &mut Config| {
        in_cluster(config);
        config.lease = PATIENCE * 100;
    };
    let (owner, other) = (site.node(long_lease), site.node(in_cluster));
    let room = site.room(&owner).id;
    assert!(owner.play(room).check(1));
    let mut client = other.play(room);
    let sent_away = std::thread::spawn(move || client.is_sent_away());
    site.stop(owner);
    assert!(sent_away.join().unwrap());
    assert_eq!(other.play(room).checked, 1);
}

#[test]
fn a_node_that_has_lost_a_room_acknowledges_nothing_more_in_it() {
    let site = Site::new();
    let owner = site.node(in_cluster);
    let room = site.room(&owner).id;
    let (mut active, mut idle) = (owner.play(room), owner.play(room));
    assert!(active.check(1));

    // The owner's lease is ended for it, and the room taken before it has renewed that.
    let usurper = site.wait(site.database.join(None, PATIENCE * 100)).unwrap().id;
    while let Some(Holder::Other(node)) = site.wait(site.database.take_room(room, usurper)).unwrap() {
        site.wait(site.database.leave(node.id)).unwrap();
    }
    assert!(!active.check(2));
    assert!(idle.is_sent_away());
    site.wait(site.database.leave(usurper)).unwrap();
    assert_eq!(owner.play(room).checked, 1);
}

#[test]
fn a_node_address_must_be_one_that_others_can_reach() {
    let site = Site::new();
    for address in ["7281", "127.0.0.1:port"] {
        let mut config = Config::default();
        config.node_address = Some(address.into());
        assert!(matches!(site.wait(Rooms::start(site.database.clone(), config)), Err(HostingError::NodeAddress)));
    }
}
