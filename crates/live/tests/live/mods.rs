use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use tombolo_live::{Address, Addresses, Error, Game, Memory, Mod, Ram, Session, State};

use crate::{set_word, word};

const CODE: u32 = 0x8001_0000;
const ORIGINAL: u32 = 0x1111_1111;

/// Puts a word at `CODE` once the pointer at 80100000 is set, and records the calls that it gets.
struct Probe(u32, Rc<RefCell<Vec<String>>>);

impl Mod for Probe {
    fn init(&mut self, game: &mut Game) -> Result<bool, Error> {
        self.1.borrow_mut().push("init".into());
        game.add_code("main", Address(CODE), &[self.0])?;
        Ok(game.address("player")?.is_some())
    }

    fn step(&mut self, _: &mut Game) -> Result<(), Error> {
        self.1.borrow_mut().push("step".into());
        Ok(())
    }

    fn state_changed(&mut self, game: &mut Game, old: State) -> Result<(), Error> {
        self.1.borrow_mut().push(format!("{old:?} to {:?}", game.state()));
        Ok(())
    }
}

/// A mod that is only an `init`.
struct Init<F>(F);

impl<F: FnMut(&mut Game) -> Result<(), Error>> Mod for Init<F> {
    fn init(&mut self, game: &mut Game) -> Result<bool, Error> {
        self.0(game).map(|()| true)
    }
}

fn addresses() -> Addresses {
    let mut addresses = Addresses::default();
    addresses.insert("GT0", "player", "[80100000]".parse().unwrap());
    addresses.insert("GT0", "frame", "80100004".parse().unwrap());
    addresses
}

fn start() -> (Ram, Session) {
    let ram = Ram::with_game("GT0E00");
    set_word(&ram, CODE, ORIGINAL);
    set_word(&ram, 0x8010_0000, 0x8020_0000);
    (ram.clone(), Session::new(Box::new(ram), &addresses()).unwrap())
}

fn running(words: &[(&str, u32)]) -> (Ram, Session) {
    let (ram, mut session) = start();
    words.iter().for_each(|(name, word)| session.add(name, Probe(*word, Rc::default()), State::Enabled));
    session.step().unwrap();
    (ram, session)
}

#[test]
fn each_state_has_its_share_of_steps_and_code() {
    let ((ram, mut session), calls) = (start(), Rc::default());
    session.add("probe", Probe(2, Rc::clone(&calls)), State::Disabled);
    for (state, expected, code) in [
        (State::Disabled, &[][..], ORIGINAL),
        (State::Enabled, &["init", "step"], 2),
        (State::CodeDisabled, &["Enabled to CodeDisabled", "step"], ORIGINAL),
        (State::Disabled, &["CodeDisabled to Disabled"], ORIGINAL),
        (State::Enabled, &["Disabled to Enabled", "step"], 2),
    ] {
        session.set_state("probe", state).and_then(|()| session.step()).unwrap();
        assert_eq!(calls.take(), expected);
        assert_eq!(word(&ram, CODE), code);
    }
}

#[test]
fn init_is_repeated_and_changes_nothing_until_it_succeeds() {
    let ((ram, mut session), calls) = (start(), Rc::default());
    set_word(&ram, 0x8010_0000, 0);
    session.add("probe", Probe(2, Rc::clone(&calls)), State::Enabled);
    session.step().unwrap();
    assert_eq!(word(&ram, CODE), ORIGINAL);
    set_word(&ram, 0x8010_0000, 0x8020_0000);
    session.step().unwrap();
    assert_eq!((calls.take().join(" "), word(&ram, CODE)), ("init init step".into(), 2));
}

#[test]
fn polling_steps_once_for_each_frame() {
    let ((ram, mut session), calls) = (start(), Rc::default());
    session.add("probe", Probe(2, Rc::clone(&calls)), State::Enabled);
    for frame in [1, 1, 1, 2, 2] {
        set_word(&ram, 0x8010_0004, frame);
        session.poll().unwrap();
    }
    assert_eq!(calls.take(), ["init", "step", "step"]);
}

#[test]
fn changes_to_one_instruction_come_out_in_any_order() {
    for (first, second, between) in [("a", "b", 3), ("b", "a", 2)] {
        let (ram, mut session) = running(&[("a", 2), ("b", 3)]);
        assert_eq!(word(&ram, CODE), 3);
        session.set_group(first, "main", false).unwrap();
        assert_eq!(word(&ram, CODE), between);
        session.set_state(second, State::Disabled).unwrap();
        assert_eq!(word(&ram, CODE), ORIGINAL);
    }
}

#[test]
fn a_panic_in_a_mod_puts_the_code_back() {
    let (ram, mut session) = running(&[("a", 2)]);
    session.add("faulty", Init(|_: &mut Game| panic!("on purpose")), State::Enabled);
    assert_eq!(word(&ram, CODE), 2);
    assert!(catch_unwind(AssertUnwindSafe(move || session.step())).is_err());
    assert_eq!(word(&ram, CODE), ORIGINAL);
}

#[test]
fn a_change_returns_after_a_state_is_loaded() {
    let (ram, mut session) = running(&[("a", 2)]);
    set_word(&ram, CODE, ORIGINAL);
    session.step().unwrap();
    assert_eq!(word(&ram, CODE), 2);
}

#[test]
fn other_code_that_the_game_has_loaded_there_is_left_alone() {
    let (ram, mut session) = running(&[("a", 2)]);
    set_word(&ram, CODE, 9);
    session.step().and_then(|()| session.finish()).unwrap();
    assert_eq!(word(&ram, CODE), 9);
}

#[test]
fn another_game_in_the_same_memory_ends_the_session() {
    let (ram, mut session) = running(&[("a", 2)]);
    set_word(&ram, 0x8000_0000, u32::from_be_bytes(*b"GALE"));
    assert!(matches!(session.step(), Err(Error::Gone)));
    assert!(matches!(Session::new(Box::new(ram), &addresses()), Err(Error::UnknownGame(_))));
}

#[test]
fn variables_are_aligned_bounded_and_put_back() {
    let (ram, mut session) = start();
    set_word(&ram, 0x8000_4004, 77);
    session.set_variable_space(Address(0x8000_4000)..Address(0x8000_4008));
    let init = |game: &mut Game| {
        assert_eq!(game.add_variable("flag", 1)?, Address(0x8000_4000));
        assert_eq!(game.add_variable("speed", 4)?, Address(0x8000_4004));
        assert_eq!(game.add_variable("flag", 1)?, Address(0x8000_4000));
        assert!(game.add_variable("more", 1).is_err() && game.set_variable("flag", &[1, 2]).is_err());
        game.set_variable("speed", &[0, 0, 0, 5])
    };
    session.add("variables", Init(init), State::Enabled);
    session.step().unwrap();
    assert_eq!(word(&ram, 0x8000_4004), 5);
    drop(session);
    assert_eq!(word(&ram, 0x8000_4004), 77);
}

/// Records where code is written, and how much.
struct Watched(Ram, Rc<RefCell<Vec<(u32, usize)>>>);

impl Memory for Watched {
    fn read(&mut self, address: Address, buffer: &mut [u8]) -> Result<(), Error> {
        self.0.read(address, buffer)
    }

    fn write(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error> {
        self.0.write(address, bytes)
    }

    fn write_code(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error> {
        self.1.borrow_mut().push((address.0, bytes.len()));
        self.0.write(address, bytes)
    }
}

#[test]
fn runs_of_code_go_in_whole_and_once_and_come_out_in_reverse() {
    let writes = Rc::default();
    let memory = Watched(Ram::with_game("GT0E00"), Rc::clone(&writes));
    let mut session = Session::new(Box::new(memory), &addresses()).unwrap();
    let init = |game: &mut Game| {
        game.add_code("hook", Address(0x8002_0000), &[1, 2, 3])?;
        game.add_code("hook", Address(CODE), &[4])
    };
    session.add("hook", Init(init), State::Enabled);
    session.step().and_then(|()| session.step()).and_then(|()| session.finish()).unwrap();
    assert_eq!(writes.take(), [(0x8002_0000, 12), (CODE, 4), (CODE, 4), (0x8002_0000, 12)]);
}
