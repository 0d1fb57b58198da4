//! The file that says where a game keeps what a multiworld needs.

use std::path::Path;

use tombolo_options::yaml::{Node, Source};

use crate::fields::{Change, Field, Reader, Test, number, only_keys};
use crate::{Addresses, Problem};

/// Which flags are locations, how items are given, where they are counted, and what the goal is.
pub struct Map {
    pub(super) game: String,
    pub(super) addresses: Addresses,
    /// Whether a save is loaded, so that the other fields mean something.
    pub(super) ready: Vec<(Field, Test)>,
    pub(super) received: Field,
    pub(super) room: Option<Field>,
    pub(super) mailbox: Option<Mailbox>,
    pub(super) locations: Vec<Named<Vec<(Field, Test)>>>,
    pub(super) items: Vec<Named<Gift>>,
    pub(super) goal: Vec<(Field, Test)>,
}

pub(super) struct Named<T> {
    pub name: String,
    /// Where the name stands, for when the room does not know it.
    pub node: Node,
    pub value: T,
}

/// Where an item is left for the game's own code, which takes it if `number` is one more than it has received.
pub(super) struct Mailbox {
    pub number: Field,
    pub item: Field,
}

pub(super) enum Gift {
    /// What to put in the mailbox.
    Code(u32),
    Changes(Vec<(Field, Change)>),
}

fn named<T>(node: &Node, read: impl Fn(&Node) -> Result<T, Problem>) -> Result<Vec<Named<T>>, Problem> {
    let entry =
        |(key, value): &(Node, Node)| Ok(Named { name: key.to_text()?, node: key.clone(), value: read(value)? });
    node.to_map()?.iter().map(entry).collect()
}

impl Map {
    /// Reads a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Problem> {
        Self::read(&Source::read(path)?.document()?)
    }

    /// Reads a file's text. Its name is for messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Problem> {
        Self::read(&Source::new(name, text).document()?)
    }

    /// The game's name in player files.
    pub fn game(&self) -> &str {
        &self.game
    }

    fn read(root: &Node) -> Result<Self, Problem> {
        let keys = ["game", "ready", "received", "room", "mailbox", "locations", "items", "goal"];
        let reader = Reader::new(root, &keys)?;
        let field = |node| reader.field(node, &[]);
        let mailbox = root.get("mailbox").map(|node| {
            only_keys(node, &["number", "item"])?;
            Ok(Mailbox { number: field(node.require("number")?)?, item: field(node.require("item")?)? })
        });
        let mailbox = mailbox.transpose()?;
        let gift = |node: &Node| match &mailbox {
            Some(_) if node.is_null() => Ok(Gift::Code(0)),
            Some(mailbox) => number(node, mailbox.item.max()).map(Gift::Code),
            None if node.as_int().is_some() => Err(node.error("an item is a number only in a map with a `mailbox`")),
            None => reader.changes(node).map(Gift::Changes),
        };
        Ok(Self {
            game: root.require("game")?.to_text()?,
            ready: reader.tests(root.require("ready")?)?,
            received: field(root.require("received")?)?,
            room: root.get("room").map(field).transpose()?,
            locations: named(root.require("locations")?, |tests| reader.tests(tests))?,
            items: named(root.require("items")?, gift)?,
            goal: reader.tests(root.require("goal")?)?,
            mailbox,
            addresses: reader.addresses,
        })
    }
}
