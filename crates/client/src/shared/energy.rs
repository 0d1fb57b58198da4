//! EnergyLink: one pool of joules for the team.

use num_bigint::{BigInt, BigUint};
use num_traits::FromPrimitive;
use tombolo_protocol::Value;
use tombolo_protocol::client::Operator;

use crate::{Client, Edit, Error, Key, Reply, Storage};

/// The team's pool of energy, in whole joules of any size.
#[derive(Clone)]
pub struct Energy(Storage);

impl Client {
    /// The team's EnergyLink.
    pub fn energy(&self) -> Energy {
        Energy(self.storage())
    }
}

impl Energy {
    /// The pool's key, for [`Storage::watch`].
    pub fn key() -> Key {
        Key::with_team("EnergyLink")
    }

    /// The joules that a value of the pool stands for; `None` if it is no number.
    pub fn joules(value: &Value) -> Option<BigUint> {
        let joules = match value {
            Value::Null => BigInt::ZERO,
            Value::Int(joules) => BigInt::from(*joules),
            Value::BigInt(joules) => joules.clone(),
            Value::Float(joules) => BigInt::from_f64(joules.floor())?,
            _ => return None,
        };
        Some(joules.try_into().unwrap_or_default())
    }

    /// What the pool holds.
    pub fn level(&self) -> Reply<BigUint> {
        let value = self.0.get(Self::key());
        self.0.0.spawn(async { read(&value.await?) })
    }

    /// Adds to the pool, and gives its new level.
    pub fn deposit(&self, joules: impl Into<BigUint>) -> Reply<BigUint> {
        self.0.edit_and(Self::key(), add(joules.into().into()), |change| read(&change.value))
    }

    /// Takes up to this much, and gives how much that was. Use only what the reply grants.
    pub fn withdraw(&self, joules: impl Into<BigUint>) -> Reply<BigUint> {
        let wanted: BigUint = joules.into();
        let edit = add(-BigInt::from(wanted.clone())).then(Operator::Max, 0);
        self.0.edit_and(Self::key(), edit, |change| Ok(read(&change.before.unwrap_or_default())?.min(wanted)))
    }
}

/// Another client may have made the pool a float, in which a small withdrawal from a large pool would vanish.
fn add(joules: BigInt) -> Edit {
    Edit::starting_from(0).then(Operator::Floor, Value::Null).then(Operator::Add, joules)
}

fn read(value: &Value) -> Result<BigUint, Error> {
    Energy::joules(value).ok_or_else(|| Error::UnexpectedValue("EnergyLink".into()))
}
