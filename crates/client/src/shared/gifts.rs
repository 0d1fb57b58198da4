//! Gift boxes, in version 3 of the Archipelago Gifting API. Gifts of version 2 can be received too.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use tombolo_protocol::client::Operator;
use tombolo_protocol::{BigInt, Map, SlotId, Value};

use crate::session::Kind;
use crate::{Client, Edit, Energy, Error, Key, Reply, Room, Storage};

const OLDEST_VERSION: i64 = 2;
const VERSION: i64 = 3;

/// What a slot says about the gifts that it takes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GiftBox {
    /// Whether it takes gifts now.
    pub is_open: bool,
    /// Whether it takes any gift. Otherwise it takes those from its own game, and those with a desired trait.
    pub accepts_any: bool,
    /// The traits that it understands.
    pub desired_traits: Vec<String>,
    versions: (i64, i64),
}

/// Something that one player gives to another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gift {
    /// What the sender's game calls it.
    pub name: String,
    /// How many.
    pub amount: u32,
    /// The worth of one, in EnergyLink's joules.
    pub value: Option<BigUint>,
    /// What it is like, for games that do not know its name.
    pub traits: Vec<GiftTrait>,
    /// Who first sent it. Sending sets this.
    pub sender: SlotId,
    /// Who it was meant for. Sending sets this.
    pub receiver: SlotId,
    /// Whether it has come back to its sender.
    pub is_refund: bool,
}

/// One property of a [`Gift`], such as `Heal` or `Speed`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GiftTrait {
    /// The property.
    pub name: String,
    /// How strong it is; 1 is usual.
    pub quality: f64,
    /// How long it lasts; 1 is usual.
    pub duration: f64,
}

/// The team's gift boxes.
#[derive(Clone)]
pub struct Gifts(Storage);

impl Client {
    /// The team's gift boxes.
    pub fn gifts(&self) -> Gifts {
        Gifts(self.storage())
    }
}

impl Gifts {
    /// The key of the slot's own box, for [`Storage::watch`]. When it holds anything, call [`Gifts::take`].
    pub fn key() -> Key {
        box_key(None)
    }

    /// Tells the team what the slot takes.
    pub fn open(&self, accepts_any: bool, desired_traits: Vec<String>) -> Reply<()> {
        self.announce(GiftBox { is_open: true, accepts_any, desired_traits, versions: (OLDEST_VERSION, VERSION) })
    }

    /// Tells the team that the slot takes no more. What is in the box stays there.
    pub fn close(&self) -> Reply<()> {
        let versions = (OLDEST_VERSION, VERSION);
        self.announce(GiftBox { is_open: false, accepts_any: false, desired_traits: Vec::new(), versions })
    }

    fn announce(&self, own: GiftBox) -> Reply<()> {
        let build = move |room: &Room| {
            let edit = adding(room.slot.to_string(), own.write());
            Ok(Some(edit.into_packet(register_key().name(room))))
        };
        self.0.0.request(Kind::Risky, build, |_, _| Ok(()))
    }

    /// The box of every slot that has ever opened one.
    pub fn boxes(&self) -> Reply<BTreeMap<SlotId, GiftBox>> {
        let register = self.0.get(register_key());
        self.0.0.spawn(async {
            let read = |(slot, entry): (&String, _)| Some((SlotId(slot.parse().ok()?), GiftBox::read(entry)?));
            Ok(register.await?.as_object().into_iter().flatten().filter_map(read).collect())
        })
    }

    /// Puts a gift in a slot's box, if that takes it. After [`Error::Interrupted`] it may have arrived, so the game
    /// must not hand it back to the player; after any other error it has not.
    pub fn send(&self, receiver: SlotId, gift: Gift) -> Reply<()> {
        let (this, boxes) = (self.clone(), self.boxes());
        self.0.0.spawn(async move {
            let (boxes, room) = (boxes.await?, this.0.0.round_trip().await?);
            let is_same_game = room.player(receiver).is_some_and(|player| player.game == room.game());
            let wanted = boxes.get(&receiver).ok_or("it has no gift box").and_then(|it| it.takes(&gift, is_same_game));
            wanted.map_err(|why| Error::GiftRefused(receiver, why))?;
            this.put(receiver, Gift { sender: room.slot, receiver, is_refund: false, ..gift }, room.team).await
        })
    }

    /// Returns a gift that was taken to its sender. A gift that has already come back once is refused.
    pub fn refund(&self, gift: Gift) -> Reply<()> {
        let this = self.clone();
        self.0.0.spawn(async move {
            if gift.is_refund {
                return Err(Error::GiftRefused(gift.sender, "it is a refund already"));
            }
            let team = this.0.0.round_trip().await?.team;
            this.put(gift.sender, Gift { is_refund: true, ..gift }, team).await
        })
    }

    async fn put(&self, slot: SlotId, gift: Gift, team: u32) -> Result<(), Error> {
        let (id, mut members) = (guid(), gift.members());
        members.insert("id".into(), id.as_str().into());
        members.extend(["sender_team", "receiver_team"].map(|name| (name.into(), team.into())));
        self.0.edit(box_key(Some(slot)), adding(id, members.into())).await.map(drop)
    }

    /// Takes the gifts out of the slot's box. Of several clients on one slot, only one gets each. What cannot be read
    /// as a gift is left there.
    pub fn take(&self) -> Reply<Vec<Gift>> {
        let (storage, seen) = (self.0.clone(), self.0.get(Self::key()));
        self.0.0.spawn(async move {
            let seen = seen.await?;
            let readable = seen.as_object().into_iter().flatten().filter(|(_, gift)| Gift::from_json(gift).is_some());
            let ids: Vec<&String> = readable.map(|(id, _)| id).collect();
            if ids.is_empty() {
                return Ok(Vec::new());
            }
            let edit = ids.iter().fold(Edit::starting_from(Map::new()), |edit, id| edit.without(id));
            let before = storage.edit(Self::key(), edit).await?.before.unwrap_or_default();
            Ok(ids.iter().filter_map(|id| Gift::from_json(before.get(id)?)).collect())
        })
    }
}

impl GiftBox {
    fn takes(&self, gift: &Gift, is_same_game: bool) -> Result<(), &'static str> {
        let is_desired = gift.traits.iter().any(|it| self.desired_traits.contains(&it.name));
        if !self.is_open {
            Err("its gift box is closed")
        } else if !(self.versions.0..=self.versions.1).contains(&VERSION) {
            Err("its game reads another version of gifts")
        } else if !(self.accepts_any || is_same_game || is_desired) {
            Err("the gift has none of the traits that it asks for")
        } else {
            Ok(())
        }
    }

    fn read(entry: &Value) -> Option<Self> {
        // Some games leave the versions out, and show by their spelling which they mean.
        let spelt = if entry.get("is_open").is_some() { VERSION } else { OLDEST_VERSION };
        let version = |name| member(entry, name).and_then(Value::as_i64).unwrap_or(spelt);
        let traits = member(entry, "desired_traits").and_then(Value::as_list).unwrap_or_default();
        Some(Self {
            is_open: member(entry, "is_open")?.is_truthy(),
            accepts_any: member(entry, "accepts_any_gift").is_some_and(Value::is_truthy),
            desired_traits: traits.iter().filter_map(|name| Some(name.as_str()?.into())).collect(),
            versions: (version("minimum_gift_data_version"), version("maximum_gift_data_version")),
        })
    }

    fn write(&self) -> Value {
        Value::object([
            ("is_open", Value::from(self.is_open)),
            ("accepts_any_gift", self.accepts_any.into()),
            ("desired_traits", Value::list(&self.desired_traits)),
            ("minimum_gift_data_version", self.versions.0.into()),
            ("maximum_gift_data_version", self.versions.1.into()),
        ])
    }
}

impl Gift {
    /// A gift with no worth and no traits.
    pub fn new(name: impl Into<String>, amount: u32) -> Self {
        let (sender, receiver) = Default::default();
        Self { name: name.into(), amount, value: None, traits: Vec::new(), sender, receiver, is_refund: false }
    }

    /// Adds a trait.
    #[must_use]
    pub fn with_trait(mut self, name: impl Into<String>, quality: f64, duration: f64) -> Self {
        self.traits.push(GiftTrait { name: name.into(), quality, duration });
        self
    }

    /// Reads a gift in the form that a box holds. Only its name and amount must be there.
    pub fn from_json(gift: &Value) -> Option<Self> {
        let number = |name| u32::try_from(member(gift, name)?.as_f64()? as i64).ok();
        let read_trait = |entry: &Value| {
            let scale = |name| member(entry, name).and_then(Value::as_f64).unwrap_or(1.0);
            let name = member(entry, "trait")?.as_str()?.into();
            Some(GiftTrait { name, quality: scale("quality"), duration: scale("duration") })
        };
        let traits = member(gift, "traits").and_then(Value::as_list).unwrap_or_default();
        Some(Self {
            name: member(gift, "item_name")?.as_str()?.into(),
            amount: number("amount")?,
            value: member(gift, "item_value").filter(|value| !value.is_null()).and_then(Energy::joules),
            traits: traits.iter().filter_map(read_trait).collect(),
            sender: SlotId(number("sender_slot").unwrap_or(0)),
            receiver: SlotId(number("receiver_slot").unwrap_or(0)),
            is_refund: member(gift, "is_refund").is_some_and(Value::is_truthy),
        })
    }

    /// The form that a box holds, less the id and the teams, which sending adds.
    pub fn to_json(&self) -> Value {
        self.members().into()
    }

    fn members(&self) -> Map {
        let traits = self.traits.iter().map(|&GiftTrait { ref name, quality, duration }| {
            Value::object([("trait", Value::from(name)), ("quality", quality.into()), ("duration", duration.into())])
        });
        let members = [
            ("item_name", Value::from(&self.name)),
            ("amount", self.amount.into()),
            ("traits", Value::list(traits)),
            ("sender_slot", self.sender.into()),
            ("receiver_slot", self.receiver.into()),
            ("is_refund", self.is_refund.into()),
        ];
        let value = self.value.clone().map(|value| ("item_value", BigInt::from(value).into()));
        members.into_iter().chain(value).map(|(name, value)| (name.into(), value)).collect()
    }
}

/// Version 2 spells `item_name` as `ItemName`.
fn member<'a>(object: &'a Value, name: &str) -> Option<&'a Value> {
    object.get(name).or_else(|| {
        let older = name.replace('_', "");
        object.as_object()?.iter().find(|(key, _)| key.eq_ignore_ascii_case(&older)).map(|(_, value)| value)
    })
}

fn register_key() -> Key {
    Key::with_team("GiftBoxes;")
}

fn box_key(slot: Option<SlotId>) -> Key {
    Key::with_slot("GiftBox;", ';', slot)
}

fn adding(member: String, value: Value) -> Edit {
    Edit::starting_from(Map::new()).then(Operator::Update, Value::object([(member, value)]))
}

fn guid() -> String {
    let mut digits = format!("{:032x}", rand::random::<u128>());
    [20, 16, 12, 8].into_iter().for_each(|position| digits.insert(position, '-'));
    digits
}
