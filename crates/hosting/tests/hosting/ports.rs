use crate::*;

#[test]
fn a_room_keeps_its_port_over_a_restart_even_if_it_is_taken_for_a_while() {
    let (site, ports) = (Site::new(), free_ports(2));
    let start =
        || site.node(|config| (config.ports, config.node_address) = (ports.clone(), Some("127.0.0.1:0".into())));
    let node = start();
    let (first, second) = (site.room(&node), site.room(&node));
    let port = at(second.port.unwrap());
    assert!(Client::playing(port, "/").check(1));
    assert_eq!(Client::playing(at(first.port.unwrap()), "/").checked, 0);
    site.stop(node);

    let mut other_program = None;
    eventually(|| TcpListener::bind(port).map(|socket| other_program = Some(socket)).is_ok());
    let node = start();
    assert_eq!(node.play(second.id).checked, 1);
    drop(other_program);
    eventually(|| Client::open(port, "/", None).is_some());
    assert_eq!(Client::playing(port, "/").checked, 1);
}

#[test]
fn a_room_beyond_the_range_has_its_path_and_gets_a_port_once_one_is_free() {
    let (site, ports) = (Site::new(), free_ports(2));
    let _other_program = TcpListener::bind(at(*ports.start())).unwrap();
    let node = site.node(|config| (config.ports, config.idle) = (ports.clone(), Duration::from_millis(50)));
    let (first, second) = (site.room(&node), site.room(&node));
    assert_eq!((first.port, second.port), (Some(*ports.end()), None));
    assert!(node.play(second.id).check(1));

    let mut client = Client::playing(at(*ports.end()), "/");
    site.wait(node.rooms.delete(first.id)).unwrap();
    assert!(client.is_sent_away());
    eventually(|| !site.entry(second.id).awake);
    node.play(second.id);
    assert_eq!(Client::playing(at(*ports.end()), "/").checked, 1);
}
