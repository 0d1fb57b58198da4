//! The bridge on the real server. The slot's three chests hold its own coin, sword and second coin.

use std::time::{Duration, Instant};

use tombolo_client::Config;
use tombolo_client::protocol::{GamePackage, ItemFlags, ItemId, LocationId, SlotId};
use tombolo_live::{Bridge, Error, Map, Notice, Ram};
use tombolo_multiworld::{Multiworld, Placement, Slot};

use crate::{set_word, word};

const READY: u32 = 0x8010_0000;
const CHESTS: u32 = READY + 4;
const RECEIVED: u32 = READY + 8;
const COINS: u32 = READY + 0x10;
const GEAR: u32 = READY + 0x14;
const MAILBOX: u32 = READY + 0x20;

const MAP: &str = "
format: 1
game: Chests
addresses: { GT0: { save: 80100000 } }
ready: { u32: save, equals: 1 }
received: { u32: save + 8 }
room: { u32: save + c }
goal: { u32: save + 4, at_least: 7 }
locations:
  First: { u8: save + 7, bit: 0 }
  Second: { u16: save + 6, bit: 1 }
  Third: { u32: save + 4, bit: 2 }
";
const DIRECT: &str = "items: { Coin: { u32: save + 10, add: 5, max: 8 }, Sword: { u32: save + 14, set_bit: 3 } }";
const BY_MAIL: &str = "items: { Coin: 4, Sword: 3 }\nmailbox: { number: { u32: save + 20 }, item: { u32: save + 24 } }";

fn serve(seed_name: &str) -> String {
    let mut package = GamePackage::default();
    package.item_name_to_id.extend([("Coin".into(), ItemId(1)), ("Sword".into(), ItemId(2))]);
    package
        .location_name_to_id
        .extend(["First", "Second", "Third"].map(Into::into).into_iter().zip((1..).map(LocationId)));
    package.seal();
    let mut slot = Slot::player("Ada", "Chests");
    let place = |(location, item)| Placement::new(LocationId(location), ItemId(item), SlotId(1), ItemFlags::empty());
    slot.locations = [(1, 1), (2, 2), (3, 1)].into_iter().map(place).collect();
    let mut multiworld = Multiworld::new(seed_name);
    multiworld.games.extend([("Chests".into(), package)]);
    multiworld.add_slot(slot);

    let room = tombolo_room::Room::new(multiworld, Default::default()).unwrap();
    let driver = tombolo_server::Driver::new(room, Default::default());
    let listener = tombolo_server::Listener::bind(Some("127.0.0.1"), 0).unwrap();
    let address = format!("ws://{}", listener.addresses()[0]);
    std::thread::spawn(move || tombolo_server::run(driver, listener));
    address
}

struct Player {
    bridge: Bridge,
    ram: Ram,
    notices: Vec<Notice>,
}

impl Player {
    fn new(address: &str, map: &str) -> Self {
        let mut config = Config::new(address.parse().unwrap(), "Ada");
        config.cache = None;
        let ram = Ram::with_game("GT0E00");
        set_word(&ram, READY, 1);
        Self { bridge: Bridge::start(Map::parse("map.yaml", map).unwrap(), config).unwrap(), ram, notices: Vec::new() }
    }

    fn exchange(&mut self) -> Result<(), Error> {
        let mut tell = |notice| self.notices.push(notice);
        self.bridge.listen(&mut tell)?;
        self.bridge.exchange(&mut self.ram, &mut tell)
    }

    #[track_caller]
    fn until(&mut self, is_so: impl Fn(&Self) -> bool) -> Result<(), Error> {
        let start = Instant::now();
        while !is_so(self) {
            assert!(start.elapsed() < Duration::from_secs(60), "waited in vain, after {:?}", self.notices);
            self.exchange()?;
            std::thread::sleep(Duration::from_millis(1));
        }
        Ok(())
    }

    #[track_caller]
    fn until_word(&mut self, address: u32, value: u32) {
        self.until(|player| word(&player.ram, address) == value).unwrap();
    }

    #[track_caller]
    fn until_told(&mut self, words: &str) {
        self.until(|player| player.notices.iter().any(|notice| notice.to_string().contains(words))).unwrap();
    }
}

#[test]
fn items_are_written_once_and_again_into_an_older_save() {
    let mut player = Player::new(&serve("1"), &format!("{MAP}{DIRECT}"));
    set_word(&player.ram, CHESTS, 3);
    player.until_word(RECEIVED, 2);
    (0..5).for_each(|_| player.exchange().unwrap());
    assert_eq!([COINS, GEAR, RECEIVED].map(|at| word(&player.ram, at)), [5, 8, 2]);

    [COINS, GEAR, RECEIVED].iter().for_each(|&at| set_word(&player.ram, at, 0));
    set_word(&player.ram, CHESTS, 7);
    player.until_word(RECEIVED, 3);
    assert_eq!([COINS, GEAR].map(|at| word(&player.ram, at)), [8, 8]);
    player.until_told("completed their goal");
}

#[test]
fn the_mailbox_holds_the_next_item_until_the_game_counts_it() {
    let mut player = Player::new(&serve("1"), &format!("{MAP}{BY_MAIL}"));
    set_word(&player.ram, CHESTS, 3);
    for (received, item) in [(0, 4), (1, 3), (0, 4)] {
        set_word(&player.ram, RECEIVED, received);
        player.until_word(MAILBOX, received + 1);
        (0..5).for_each(|_| player.exchange().unwrap());
        assert_eq!([RECEIVED, MAILBOX, MAILBOX + 4].map(|at| word(&player.ram, at)), [received, received + 1, item]);
    }
}

#[test]
fn nothing_is_reported_without_a_save_or_from_another_multiworlds() {
    let map = format!("{MAP}{DIRECT}");
    let mut first = Player::new(&serve("1"), &map);
    set_word(&first.ram, READY, 0);
    set_word(&first.ram, CHESTS, 7);
    first.until_told("to load a save");
    set_word(&first.ram, READY, 1);
    set_word(&first.ram, CHESTS, 2);
    first.until_word(RECEIVED, 1);
    // Had the first chest been reported, its coin would have come before the sword.
    assert_eq!([COINS, GEAR].map(|at| word(&first.ram, at)), [0, 8]);

    let mut second = Player::new(&serve("2"), &map);
    let own = std::mem::replace(&mut second.ram, first.ram);
    second.until_told("another multiworld");
    second.ram = own;
    set_word(&second.ram, CHESTS, 1);
    second.until_word(RECEIVED, 1);
    assert_eq!([COINS, GEAR].map(|at| word(&second.ram, at)), [5, 0]);
}

#[test]
fn an_item_that_the_map_lacks_is_not_counted_as_given() {
    let mut player = Player::new(&serve("1"), &format!("{MAP}items: {{ Coin: }}"));
    set_word(&player.ram, CHESTS, 3);
    assert!(matches!(player.until(|_| false), Err(Error::UnmappedItem(name)) if name == "Sword"));
    assert_eq!(word(&player.ram, RECEIVED), 1);
    assert!(player.notices.contains(&Notice::Unmapped(vec!["Sword".into()])));
}

#[test]
fn a_misspelt_name_is_an_error_with_its_line() {
    let mut player = Player::new(&serve("1"), &format!("{MAP}{DIRECT}").replace("Second", "Secnod"));
    let error = player.until(|_| false).unwrap_err().to_string();
    assert!(error.starts_with("map.yaml:11: ") && error.contains("Second"), "{error}");
}
