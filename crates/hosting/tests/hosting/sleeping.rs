use crate::*;

const SHORT: Duration = Duration::from_millis(100);

#[test]
fn an_idle_room_sleeps_and_wakes_with_its_progress_and_its_log() {
    let site = Site::new();
    let node = site.node(|config| config.idle = SHORT);
    let room = site.room(&node).id;
    assert!(!site.entry(room).awake);

    let mut client = node.play(room);
    std::thread::sleep(SHORT * 3);
    assert!(client.check(1) && site.entry(room).awake);
    drop(client);
    eventually(|| !site.entry(room).awake);

    let client = node.play(room);
    assert_eq!(client.checked, 1);
    let Place::Here(live) = site.wait(node.rooms.find(room)).unwrap() else { panic!() };
    assert_eq!(live.log(0).iter().filter(|line| line.text.contains("Ada found their")).count(), 1);
}

#[test]
fn clients_that_come_as_the_room_falls_asleep_lose_nothing() {
    let site = Site::new();
    let node = site.node(|config| config.idle = Duration::from_millis(4));
    let room = site.room(&node).id;
    for location in 1..=9 {
        let mut client = node.play(room);
        assert!(client.checked + 1 == location as usize && client.check(location));
        drop(client);
        std::thread::sleep(Duration::from_millis(location.into()));
    }
}

#[test]
fn options_come_from_the_multiworld_then_the_caller_and_outlast_a_sleep() {
    let site = Site::new();
    let node = site.node(|_| {});
    let create = |name: &str| site.wait(node.rooms.create(site.seed, OwnerId::random(), &[(name.into(), 3.into())]));
    assert!(matches!(create("colour"), Err(HostingError::Option(_))));
    let room = create("location_check_points").unwrap().id;
    for _ in 0..2 {
        let Place::Here(live) = site.wait(node.rooms.find(room)).unwrap() else { panic!() };
        let options = site.wait(live.look(|room| room.options().clone())).unwrap();
        assert_eq!((options.hint_cost, options.location_check_points), (20, 3));
        site.wait(live.command("/exit"));
        site.wait(live.stopped());
    }
}

#[test]
fn only_a_client_of_a_real_room_wakes_anything() {
    let site = Site::new();
    let node = site.node(|_| {});
    let room = site.room(&node);
    assert!(client::get(node.web, &socket_path(room.id), "").contains(" 426 "));
    for path in [format!("/ws/{}", room.tracker), "/ws/".into()] {
        assert!(Client::open(node.web, &path, None).is_none());
    }
    assert!(!site.entry(room.id).awake);
    assert!(matches!(site.wait(node.rooms.find(RoomId::random())), Err(HostingError::NoSuchRoom)));
}

#[test]
fn a_room_that_cannot_be_loaded_says_why_and_is_not_started_anew() {
    let site = Site::new();
    let node = site.node(|_| {});
    let records = vec![tombolo_room::Record { key: None, body: "{}".into() }];
    let room = site.wait(site.database.create_room(site.seed, OwnerId::random(), records)).unwrap().unwrap();
    for _ in 0..2 {
        assert!(site.wait(node.rooms.find(room)).is_err_and(|error| error.to_string().contains("event 1")));
    }
    assert!(!site.entry(room).awake);
}
