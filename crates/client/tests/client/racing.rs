//! Many clients at once. Half have connections that are cut at random, and those also die midway through a request.

use std::collections::BTreeSet;
use std::time::{Duration, Instant, UNIX_EPOCH};

use tombolo_client::{BigUint, Gift, WonderTrade};

use crate::*;

const EXPIRY: Duration = Duration::from_millis(15);

/// What the racers put in, and what they got out.
#[derive(Default)]
struct Ledger {
    put: Vec<String>,
    /// Put in by a request whose outcome nobody learnt.
    perhaps_put: Vec<String>,
    got: Vec<String>,
    takes_lost: usize,
}

/// Each slot puts in a new thing and tries to take some, round after round.
fn race(
    server: &Server,
    rounds: usize,
    put: impl Fn(&Client, &str) -> Reply<()> + Sync,
    take: impl Fn(&Client) -> Result<Vec<String>, Error> + Sync,
) -> Ledger {
    let ledger = std::sync::Mutex::new(Ledger::default());
    let racer = |slot: u32| {
        let (relay, is_frail) = (Relay::failing(server.address, slot.into(), 3000..20_000), slot.is_multiple_of(2));
        let start = || join(if is_frail { relay.address } else { server.address }, &format!("P{slot}"));
        let mut client = start();
        for round in 0..rounds {
            let thing = format!("{slot}-{round}");
            let mut reply = put(&client, &thing);
            if is_frail && round % 3 == 1 {
                reply.wait_for(Duration::from_micros(300 * round as u64));
                client = start();
            }
            let putting = reply.wait_for(PATIENCE);
            let taking = take(&client);
            let mut ledger = ledger.lock().unwrap();
            assert!(is_frail || (matches!(putting, Some(Ok(()))) && taking.is_ok()), "{putting:?}, {taking:?}");
            if putting == Some(Ok(())) { &mut ledger.put } else { &mut ledger.perhaps_put }.push(thing);
            ledger.takes_lost += usize::from(taking.is_err());
            ledger.got.extend(taking.unwrap_or_default());
        }
    };
    std::thread::scope(|scope| (1..SLOTS).for_each(|slot| _ = scope.spawn(move || racer(slot))));
    ledger.into_inner().unwrap()
}

impl Ledger {
    /// Nothing was got twice or from nowhere, and only an interrupted take, of so many things, lost any.
    fn assert_sound(mut self, left: Vec<String>, per_take: usize) {
        self.got.extend(left);
        let got: BTreeSet<_> = self.got.iter().collect();
        assert_eq!(got.len(), self.got.len(), "something was duplicated");
        assert!(got.iter().all(|thing| self.put.contains(thing) || self.perhaps_put.contains(thing)));
        let lost = self.put.iter().filter(|thing| !got.contains(thing)).count();
        assert!(lost <= self.takes_lost * per_take && lost < self.put.len() / 2, "{lost} were lost");
        assert!(!self.perhaps_put.is_empty(), "nobody died");
    }
}

#[test]
fn racing_for_energy_makes_none() {
    let (server, unit) = (server(), BigUint::from(10u8).pow(30) + 1u8);
    let put = |client: &Client, _: &str| {
        client.energy().deposit(unit.clone());
        client.say("deposited")
    };
    let take = |client: &Client| outcome(client.energy().withdraw(&unit * 3u8 / 2u8)).map(|got| vec![got.to_string()]);
    let ledger = race(&server, 30, put, take);
    let left = done(join(server.address, "P12").energy().level());
    let out = ledger.got.iter().map(|joules| joules.parse::<BigUint>().unwrap()).sum::<BigUint>() + left;
    assert!(out <= &unit * (ledger.put.len() + ledger.perhaps_put.len()));
    assert!(out + &unit * (2 * ledger.takes_lost + ledger.perhaps_put.len()) >= &unit * ledger.put.len());
}

#[test]
fn racing_on_good_connections_keeps_every_joule() {
    let server = server();
    let clients: Vec<_> = (1..=SLOTS).map(|slot| join(server.address, &format!("P{slot}"))).collect();
    let pool = (BigUint::from(1u8) << 80u8) + 7u8;
    done(clients[0].energy().deposit(pool.clone()));
    let draws = (0..20).flat_map(|_| &clients).map(|client| client.energy().withdraw(&pool / 100u8));
    assert_eq!(draws.collect::<Vec<_>>().into_iter().map(done).sum::<BigUint>(), pool);
}

#[test]
fn racing_for_gifts_duplicates_none() {
    let server = server();
    let owner = join(server.address, "P12");
    done(owner.gifts().open(true, Vec::new()));
    let names = |gifts: Vec<Gift>| gifts.into_iter().map(|gift| gift.name).collect();
    let rivals = [(); 3].map(|()| join(server.address, "P12"));
    let take = |_: &Client| {
        let takes = rivals.each_ref().map(|rival| rival.gifts().take());
        Ok(names(takes.into_iter().flat_map(done).collect()))
    };
    let ledger = race(&server, 12, |client, thing| client.gifts().send(SlotId(12), Gift::new(thing, 1)), take);
    ledger.assert_sound(names(done(owner.gifts().take())), 0);
}

#[test]
fn racing_for_trades_duplicates_none_even_when_locks_expire_under_their_holders() {
    let server = server();
    let pool = |client: &Client| client.wonder_trade("test").with_lock_expiry(EXPIRY);
    let take =
        |client: &Client| outcome(pool(client).take(|_| true)).map(|it| it.into_iter().map(|it| it.data).collect());
    let ledger = race(&server, 6, |client, thing| pool(client).offer(thing), take);
    let last = join(server.address, "P12");
    let left = std::iter::from_fn(|| take(&last).unwrap().pop()).collect();
    // A client that dies just after displacing an offer loses that one too.
    let takes_lost = ledger.takes_lost + ledger.perhaps_put.len();
    Ledger { takes_lost, ..ledger }.assert_sound(left, 1);
}

#[test]
fn a_dead_clients_lock_is_waited_out_and_nobody_gets_their_own_offer() {
    let server = server();
    let (one, two) = (join(server.address, "P1"), join(server.address, "P2"));
    let expiry = Duration::from_millis(300);
    let pool = |client: &Client| client.wonder_trade(WonderTrade::POKEMON).with_lock_expiry(expiry);
    let (began, now) = (Instant::now(), UNIX_EPOCH.elapsed().unwrap().as_millis());
    done(two.storage().set("pokemon_wonder_trades_0", Value::object([("_lock", now)])));
    done(pool(&one).offer("Mudkip"));
    assert!(began.elapsed() >= expiry - Duration::from_millis(1));
    assert_eq!(done(two.storage().get(pool(&two).key())).to_string(), r#"{"_lock":0,"0":[1,"Mudkip"]}"#);
    assert_eq!(done(pool(&one).take(|_| true)), None);
    assert_eq!(done(pool(&two).take(|trade| trade.data != "Mudkip")), None);
    assert_eq!(done(pool(&two).take(|_| true)).unwrap().slot, SlotId(1));
}
