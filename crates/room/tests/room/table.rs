//! A small multiworld, and a table at which its clients sit.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use tombolo_multiworld::{Multiworld, Placement, Slot};
use tombolo_protocol::server::{MessageKind, Packet, PrintJson};
use tombolo_protocol::{GamePackage, ItemFlags, ItemId, LocationId, SlotId, Value, split_frame};
use tombolo_room::{ConnectionId, Options, Output, Peer, Record, Room};

pub const NAMES: [&str; 3] = ["Ada", "Dee Dee", "O'Neil"];
pub const LANTERN: i64 = 1;
pub const KEY: i64 = 2;
pub const ROPE: i64 = 3;
pub const SPIKE: i64 = 4;

/// Three players of one game with locations 10 to 13, of whom the first two share ropes through the link in slot 4.
pub fn multiworld() -> Multiworld {
    let items = ["Lantern", "Keeper's Key", "Rope", "Spike Trap"].map(String::from);
    let locations = ["Cellar", "Attic", "Miller's Daughter's Room", "Well"].map(String::from);
    let mut package = GamePackage {
        item_name_to_id: items.into_iter().zip((1..).map(ItemId)).collect(),
        location_name_to_id: locations.into_iter().zip((10..).map(LocationId)).collect(),
        item_name_groups: [("Tools".into(), vec!["Lantern".into(), "Rope".into()])].into(),
        location_name_groups: [("House".into(), vec!["Cellar".into(), "Attic".into()])].into(),
        checksum: None,
    };
    package.seal();
    let mut multiworld = Multiworld::new("seed");
    multiworld.games.insert("Manor".into(), package);
    // Item, receiver and sphere at each location.
    let worlds = [
        [(LANTERN, 2, 0), (KEY, 1, 1), (ROPE, 4, 0), (SPIKE, 3, 2)],
        [(LANTERN, 1, 0), (KEY, 1, 1), (KEY, 2, 0), (LANTERN, 3, 1)],
        [(KEY, 1, 2), (KEY, 3, 0), (ROPE, 4, 1), (KEY, 1, 0)],
    ];
    for (name, world) in NAMES.into_iter().zip(worlds) {
        let mut slot = Slot::player(name, "Manor");
        let place = |(location, (item, receiver, sphere))| {
            let flags = if item == SPIKE { ItemFlags::TRAP } else { ItemFlags::PROGRESSION };
            Placement::new(LocationId(location), ItemId(item), SlotId(receiver), flags).in_sphere(sphere)
        };
        slot.locations = (10..).zip(world).map(place).collect();
        slot.slot_data = Value::object([("goal", name)]);
        multiworld.add_slot(slot);
    }
    multiworld.slots[0].start_inventory = vec![ItemId(ROPE)];
    multiworld.slots[1].entrances.insert(LocationId(10), "Trapdoor".into());
    multiworld.add_slot(Slot::group("Ropes", "Manor", vec![SlotId(1), SlotId(2)]));
    multiworld
}

pub fn options(settings: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    for (name, value) in settings {
        options.set(name, &(*value).into()).unwrap();
    }
    options
}

/// A `Connect`, in which `more` overrides the usual members.
pub fn connect_packet(name: &str, more: &str) -> String {
    let comma = if more.is_empty() { "" } else { "," };
    format!(
        r#"{{"cmd":"Connect","name":"{name}","game":"Manor","password":null,"uuid":"u","tags":[],"items_handling":7,
            "version":{{"major":0,"minor":6,"build":7,"class":"Version"}}{comma}{more}}}"#
    )
}

pub struct Table {
    pub room: Room,
    pub now: SystemTime,
    /// What a store would hold.
    pub stored: Vec<Record>,
    connections: u64,
}

/// What one step caused.
pub struct Heard {
    pub output: Output,
    packets: BTreeMap<ConnectionId, Vec<Packet>>,
}

impl Table {
    pub fn new(settings: &[(&str, &str)]) -> Self {
        Self::around(Room::new(multiworld(), options(settings)).unwrap())
    }

    pub fn around(room: Room) -> Self {
        let now = SystemTime::UNIX_EPOCH + Duration::from_secs(1_700_000_000);
        let mut table = Self { room, now, stored: Vec::new(), connections: 0 };
        table.take();
        table
    }

    /// A table with each player connected.
    pub fn seated(settings: &[(&str, &str)]) -> (Self, [ConnectionId; 3]) {
        let mut table = Self::new(settings);
        let seats = NAMES.map(|name| table.join(name, ""));
        (table, seats)
    }

    pub fn restarted(&self, settings: &[(&str, &str)]) -> Self {
        let mut table = Self::around(Room::restore(multiworld(), options(settings), self.stored.clone()).unwrap());
        let new = std::mem::replace(&mut table.stored, self.stored.clone());
        new.into_iter().for_each(|record| table.store(record));
        table
    }

    pub fn open_from(&mut self, address: &str) -> ConnectionId {
        self.connections += 1;
        let connection = ConnectionId(self.connections);
        self.room.open(connection, Peer::new(address.parse().unwrap(), true), self.now);
        connection
    }

    pub fn open(&mut self) -> ConnectionId {
        let connection = self.open_from("127.0.0.1");
        self.take();
        connection
    }

    pub fn join(&mut self, name: &str, more: &str) -> ConnectionId {
        let connection = self.open();
        self.send(connection, &connect_packet(name, more));
        assert!(self.room.is_logged_in(connection));
        connection
    }

    pub fn close(&mut self, connection: ConnectionId) -> Heard {
        self.room.close(connection, self.now);
        self.take()
    }

    pub fn send(&mut self, connection: ConnectionId, packets: &str) -> Heard {
        self.room.receive(connection, &format!("[{packets}]"), self.now);
        self.take()
    }

    pub fn check(&mut self, connection: ConnectionId, locations: &[i64]) -> Heard {
        self.send(connection, &format!(r#"{{"cmd":"LocationChecks","locations":{locations:?}}}"#))
    }

    pub fn status(&mut self, connection: ConnectionId, status: u8) -> Heard {
        self.send(connection, &format!(r#"{{"cmd":"StatusUpdate","status":{status}}}"#))
    }

    pub fn say(&mut self, connection: ConnectionId, text: &str) -> Heard {
        self.send(connection, &format!(r#"{{"cmd":"Say","text":{}}}"#, Value::from(text)))
    }

    pub fn console(&mut self, line: &str) -> Heard {
        self.room.console(line, self.now);
        self.take()
    }

    pub fn wait(&mut self, seconds: u64) -> Heard {
        self.now += Duration::from_secs(seconds);
        self.room.tick(self.now);
        self.take()
    }

    pub fn checked(&self, slot: u32) -> Vec<i64> {
        self.room.slot(SlotId(slot)).unwrap().checked().map(|location| location.0).collect()
    }

    /// The finder, location and status of each of a slot's hints.
    pub fn hints(&self, slot: u32) -> Vec<(u32, i64, u8)> {
        let hints = self.room.slot(SlotId(slot)).unwrap().hints();
        hints.map(|hint| (hint.finding_player.0, hint.location.0, hint.status.code())).collect()
    }

    pub fn take(&mut self) -> Heard {
        let output = self.room.take_output();
        output.records.iter().for_each(|record| self.store(record.clone()));
        let mut packets: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for frame in &output.frames {
            let text = frame.text();
            let decoded: Vec<_> =
                split_frame(&text).unwrap().iter().map(|raw| Packet::decode(raw).unwrap().unwrap()).collect();
            frame.to.iter().for_each(|&to| packets.entry(to).or_default().extend(decoded.clone()));
        }
        Heard { output, packets }
    }

    /// Keyed records go first, since a room may not rely on their place.
    fn store(&mut self, record: Record) {
        if record.key.is_none() {
            return self.stored.push(record);
        }
        self.stored.retain(|old| old.key != record.key);
        self.stored.insert(0, record);
    }
}

/// The packets of one kind that a connection got.
macro_rules! got {
    ($heard:expr, $connection:expr, $kind:ident) => {
        Vec::from_iter($heard.by($connection).iter().filter_map(|packet| match packet {
            tombolo_protocol::server::Packet::$kind(packet) => Some(packet.clone()),
            _ => None,
        }))
    };
}
pub(crate) use got;

impl Heard {
    pub fn by(&self, connection: ConnectionId) -> &[Packet] {
        self.packets.get(&connection).map_or(&[], Vec::as_slice)
    }

    pub fn is_nothing(&self) -> bool {
        self.packets.is_empty() && self.output.records.is_empty()
    }

    pub fn messages(&self, connection: ConnectionId, kind: MessageKind) -> Vec<PrintJson> {
        got!(self, connection, PrintJson).into_iter().filter(|message| message.kind.as_ref() == Some(&kind)).collect()
    }

    pub fn texts(&self, connection: ConnectionId, kind: MessageKind) -> Vec<String> {
        let text = |message: PrintJson| message.data.into_iter().map(|part| part.text).collect();
        self.messages(connection, kind).into_iter().map(text).collect()
    }

    pub fn reply(&self, connection: ConnectionId) -> String {
        self.texts(connection, MessageKind::CommandResult).join("\n")
    }

    /// The index and id of each item received.
    pub fn items(&self, connection: ConnectionId) -> Vec<(usize, i64)> {
        let packets = got!(self, connection, ReceivedItems).into_iter();
        packets.flat_map(|packet| (packet.index..).zip(packet.items.into_iter().map(|item| item.item.0))).collect()
    }

    /// The cause of the `InvalidPacket` that was all that happened.
    #[track_caller]
    pub fn only_complaint(&self, connection: ConnectionId) -> &str {
        assert_eq!((self.packets.len(), self.output.records.len()), (1, 0), "{:?}", self.output);
        match self.by(connection) {
            [Packet::InvalidPacket(complaint)] => &complaint.text,
            other => panic!("expected one InvalidPacket, got {other:?}"),
        }
    }
}
