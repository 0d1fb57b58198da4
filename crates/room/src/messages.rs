//! The `PrintJSON` packets, and who hears them.

use tombolo_protocol::server::{MessageKind, MessagePart, PartKind, PrintJson};
use tombolo_protocol::{Hint, HintStatus, NetworkItem, SlotId, WriteJson};

use crate::outbox::{Encoded, Feed};
use crate::{ConnectionId, Room};

/// A message of plain text.
pub(crate) fn message(kind: impl Into<Option<MessageKind>>, text: impl Into<String>) -> PrintJson {
    PrintJson { data: vec![MessagePart::text(text)], kind: kind.into(), ..PrintJson::default() }
}

/// A message about what a slot did.
pub(crate) fn about(slot: SlotId, kind: MessageKind, text: String) -> PrintJson {
    PrintJson { team: Some(0), slot: Some(slot), ..message(kind, text) }
}

pub(crate) fn hint_message(hint: &Hint) -> PrintJson {
    let part = |kind, text: &dyn ToString| MessagePart { kind: Some(kind), ..MessagePart::text(text.to_string()) };
    let (receiver, finder) = (hint.receiving_player, hint.finding_player);
    let mut data = vec![
        MessagePart::text("[Hint]: "),
        part(PartKind::PlayerId, &receiver),
        MessagePart::text("'s "),
        MessagePart { player: Some(receiver), flags: Some(hint.item_flags), ..part(PartKind::ItemId, &hint.item) },
        MessagePart::text(" is at "),
        MessagePart { player: Some(finder), ..part(PartKind::LocationId, &hint.location) },
        MessagePart::text(" in "),
        part(PartKind::PlayerId, &finder),
    ];
    if hint.entrance.is_empty() {
        data.push(MessagePart::text("'s World"));
    } else {
        data.extend([MessagePart::text("'s World at "), part(PartKind::EntranceName, &hint.entrance)]);
    }
    let status = part(PartKind::HintStatus, &status_label(hint.status));
    data.extend([MessagePart::text(". "), MessagePart { hint_status: Some(hint.status), ..status }]);
    PrintJson {
        data,
        kind: Some(MessageKind::Hint),
        receiving: Some(receiver),
        item: Some(NetworkItem { item: hint.item, location: hint.location, player: finder, flags: hint.item_flags }),
        found: Some(hint.found),
        ..PrintJson::default()
    }
}

pub(crate) fn status_label(status: HintStatus) -> &'static str {
    match status {
        HintStatus::NoPriority => "(no priority)",
        HintStatus::Avoid => "(avoid)",
        HintStatus::Priority => "(priority)",
        HintStatus::Found => "(found)",
        _ => "(unspecified)",
    }
}

/// The `PrintJSON` for a checked location. It is most of what a room sends, so it is written from a template.
pub(crate) struct ItemSend {
    pub item: NetworkItem,
    pub receiver: SlotId,
}

impl WriteJson for ItemSend {
    fn write_json(&self, out: &mut String) {
        macro_rules! put {
            ($($piece:expr),+ $(,)?) => {{ $(out.push_str($piece);)+ }};
        }
        let mut digits = [itoa::Buffer::new(); 5];
        let [item, location, finder, receiver, flags] = &mut digits;
        let (item, location) = (item.format(self.item.item.0), location.format(self.item.location.0));
        let (finder, receiver) = (finder.format(self.item.player.0), receiver.format(self.receiver.0));
        let flags = flags.format(self.item.flags.bits());
        let own = self.item.player == self.receiver;

        put!(r#"{"cmd":"PrintJSON","data":[{"text":""#, finder, r#"","type":"player_id"},{"text":""#);
        put!(if own { " found their " } else { " sent " }, r#""},{"text":""#, item);
        put!(r#"","player":"#, receiver, r#","flags":"#, flags, r#","type":"item_id"},"#);
        if !own {
            put!(r#"{"text":" to "},{"text":""#, receiver, r#"","type":"player_id"},"#);
        }
        put!(r#"{"text":" ("},{"text":""#, location, r#"","player":"#, finder);
        put!(r#","type":"location_id"},{"text":")"}],"type":"ItemSend","receiving":"#, receiver);
        put!(r#","item":{"item":"#, item, r#","location":"#, location, r#","player":"#, finder);
        put!(r#","flags":"#, flags, r#","class":"NetworkItem"}}"#);
    }
}

impl Room {
    /// Tells everyone who reads text, and the log.
    pub(crate) fn announce(&mut self, packet: &PrintJson) {
        self.log(&packet.data.iter().map(|part| part.text.as_str()).collect::<String>());
        let text = packet.to_json();
        self.outbox.publish(Feed::Full, &Encoded(&text));
        self.outbox.publish(Feed::Quiet, &Encoded(&text));
    }

    /// Tells one connection, if it reads text.
    pub(crate) fn tell(&mut self, connection: ConnectionId, packet: &impl WriteJson) {
        if self.outbox.feed(connection).is_some() {
            self.outbox.send(connection, packet);
        }
    }

    /// Sends a packet to every connection of a slot.
    pub(crate) fn send_to_slot(&mut self, slot: SlotId, packet: &impl WriteJson) {
        for &connection in &self.slots[slot].connections {
            self.outbox.send(connection, packet);
        }
    }

    /// Sends a packet to every connection that is logged in.
    pub(crate) fn send_to_all(&mut self, packet: &impl WriteJson) {
        let everyone: Vec<_> = self.clients.keys().copied().collect();
        self.outbox.multicast(&everyone, &packet.to_json());
    }

    /// The name that others see: `Alias (Name)` if the slot has an alias.
    pub(crate) fn shown_name(&self, slot: SlotId) -> String {
        let name = &self.world(slot).info.name;
        self.slots[slot].profile.alias.as_ref().map_or_else(|| name.clone(), |alias| format!("{alias} ({name})"))
    }
}
