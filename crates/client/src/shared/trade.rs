//! Wonder trade, as Pokémon Emerald's client does it: a pool of offers behind a lock that expires.
//!
//! The lock is a time. A client tries it by writing the present, and has it if what it replaced was old. Trying thus
//! renews a dead client's lock, so each failure doubles the wait, until a gap is long enough for it to expire.

use std::time::Duration;

use tombolo_protocol::client::Operator;
use tombolo_protocol::{SlotId, Value};

use crate::{Change, Client, Edit, Error, Key, Reply, Storage};

const LOCK: &str = "_lock";
const LOCK_EXPIRY: Duration = Duration::from_secs(5);

/// Something that a player has put up for trade.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trade {
    /// Who offered it.
    pub slot: SlotId,
    /// What it is, in a form that the games of this pool agree on.
    pub data: String,
}

/// One of the team's pools of trades.
#[derive(Clone)]
pub struct WonderTrade {
    storage: Storage,
    key: Key,
    expiry: Duration,
}

impl Client {
    /// The pool with this name, such as [`WonderTrade::POKEMON`].
    pub fn wonder_trade(&self, pool: &str) -> WonderTrade {
        WonderTrade { storage: self.storage(), key: Key::with_team(format!("{pool}_")), expiry: LOCK_EXPIRY }
    }
}

impl WonderTrade {
    /// The pool of the Pokémon games.
    pub const POKEMON: &str = "pokemon_wonder_trades";

    /// Changes how long the lock lasts, from 5 seconds. All clients of a pool must agree.
    #[must_use]
    pub fn with_lock_expiry(self, expiry: Duration) -> Self {
        Self { expiry, ..self }
    }

    /// The pool's key, for [`Storage::watch`].
    pub fn key(&self) -> Key {
        self.key.clone()
    }

    /// Adds an offer, however long the lock takes. After [`Error::Interrupted`] it may be in the pool.
    pub fn offer(&self, data: impl Into<String>) -> Reply<()> {
        let (this, data) = (self.clone(), data.into());
        self.storage.0.spawn(async move {
            let slot = this.storage.0.round_trip().await?.slot;
            this.put(Value::list([Value::from(slot), data.into()])).await
        })
    }

    /// Takes an offer of another slot's that `accept` agrees to, or gives `None` if there is none.
    pub fn take(&self, accept: impl Fn(&Trade) -> bool + Send + Sync + 'static) -> Reply<Option<Trade>> {
        let this = self.clone();
        self.storage.0.spawn(async move {
            let me = this.storage.0.round_trip().await?.slot;
            let wanted = |entry: &Value| Trade::read(entry).filter(|trade| trade.slot != me && accept(trade));
            let choose = |pool: &Value| {
                let mut entries = pool.as_object()?.iter();
                entries.find(|(place, entry)| *place != LOCK && wanted(entry).is_some()).map(|(place, _)| place.clone())
            };
            // Looking first leaves the lock alone while there is nothing to take.
            if choose(&this.storage.get(this.key()).await?).is_none() {
                return Ok(None);
            }
            let Some(place) = choose(&this.lock().await?) else {
                return this.storage.edit(this.key(), set_lock(0)).await.map(|_| None);
            };
            let change = this.storage.edit(this.key(), set_lock(0).without(&place)).await?;
            let Some(removed) = was_at(&change, &place) else { return Ok(None) };
            match wanted(&removed) {
                Some(trade) => Ok(Some(trade)),
                None => this.put(removed).await.map(|()| None),
            }
        })
    }

    async fn put(&self, entry: Value) -> Result<(), Error> {
        let mut homeless = Some(entry);
        while let Some(entry) = homeless {
            let pool = self.lock().await?;
            let place = (0u32..).map(|place| place.to_string()).find(|place| pool.get(place).is_none());
            let place = place.unwrap_or_default();
            let edit = set_lock(0).then(Operator::Update, Value::object([(&place, entry)]));
            homeless = was_at(&self.storage.edit(self.key(), edit).await?, &place);
        }
        Ok(())
    }

    /// Gives the pool as it is once the lock is ours.
    async fn lock(&self) -> Result<Value, Error> {
        let mut cooldown = self.expiry;
        loop {
            // A time written before a wait for the connection would be old on arrival.
            self.storage.0.round_trip().await?;
            let now = super::since_1970().as_millis() as i64;
            match self.storage.edit(self.key(), set_lock(now)).await {
                Ok(change) => {
                    let locked_at = was_at(&change, LOCK).and_then(|time| time.as_f64()).unwrap_or(0.0);
                    if now as f64 - locked_at >= self.expiry.as_millis() as f64 {
                        return Ok(change.value);
                    }
                }
                Err(Error::Interrupted) => {}
                Err(error) => return Err(error),
            }
            tokio::time::sleep(cooldown.saturating_add(cooldown / 1000 * rand::random_range(0..250))).await;
            cooldown = cooldown.saturating_mul(2);
        }
    }
}

impl Trade {
    fn read(entry: &Value) -> Option<Self> {
        let [slot, data] = entry.as_list()? else { return None };
        Some(Self { slot: SlotId(slot.as_i64()?.try_into().ok()?), data: data.as_str()?.into() })
    }
}

fn set_lock(time: i64) -> Edit {
    Edit::starting_from(Value::object([(LOCK, 0)])).then(Operator::Update, Value::object([(LOCK, time)]))
}

/// A slow client's lock can expire under it, so what an edit removed or replaced is read from its own reply.
fn was_at(change: &Change, place: &str) -> Option<Value> {
    change.before.as_ref()?.get(place).cloned()
}
