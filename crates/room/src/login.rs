//! Greeting, logging in, changing tags, and leaving.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::SystemTime;

use tombolo_protocol::client::{Connect, ConnectUpdate};
use tombolo_protocol::server::{ConnectionRefused, MessageKind, PrintJson, Refusal, RoomInfo, RoomUpdate};
use tombolo_protocol::{ClientStatus, GamePackage, ItemsHandling, NetworkPlayer, SlotId, Version, WriteJson};

use crate::error::{Handled, Invalid};
use crate::guesses::{Door, Verdict};
use crate::messages::{about, message};
use crate::outbox::Feed;
use crate::packets::Caller;
use crate::text::tag_list;
use crate::{ConnectionId, Part, Room, limits};

const OLDEST_CLIENT: Version = Version::new(0, 5, 0);
/// Multiworlds from before this version admit the clients of their time.
const LENIENT_BEFORE: Version = Version::new(0, 6, 2);
const OLDEST_CLIENT_EVER: Version = Version::new(0, 1, 6);

/// The tags of clients that do not play, with what they do instead.
const ONLOOKERS: [(&str, &str); 3] = [("HintGame", "hinting"), ("Tracker", "tracking"), ("TextOnly", "viewing")];

/// A connection that is logged in.
#[derive(Debug)]
pub(crate) struct Client {
    pub slot: SlotId,
    pub version: Version,
    pub tags: Vec<String>,
    pub items_handling: ItemsHandling,
    /// How much of its list of items it has been sent.
    pub items_sent: usize,
}

impl Client {
    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }

    pub fn is_onlooker(&self) -> bool {
        onlooking(&self.tags).is_some()
    }

    fn reads_text(&self) -> bool {
        // PopTracker never read text, but only says so from this version on.
        !(self.has_tag("NoText") || (self.has_tag("PopTracker") && self.version < Version::new(0, 5, 1)))
    }

    fn signature(&self) -> String {
        format!("Client({}), {}.", self.version, tag_list(&self.tags))
    }
}

fn onlooking(tags: &[String]) -> Option<&'static str> {
    ONLOOKERS.into_iter().find(|(tag, _)| tags.iter().any(|own| own == tag)).map(|(_, activity)| activity)
}

fn check_tags(tags: &[String]) -> Handled {
    if tags.iter().map(|tag| tag.len() + 4).sum::<usize>() > limits::TAG_BYTES {
        return Err(Invalid::arguments(format!("`tags` is longer than {} bytes", limits::TAG_BYTES)));
    }
    Ok(())
}

impl Room {
    pub(crate) fn greet(&mut self, connection: ConnectionId) {
        let games = self.multiworld.slots.iter().map(|slot| slot.info.game.as_str());
        let games: BTreeSet<_> = games.chain([GamePackage::ARCHIPELAGO]).collect();
        let checksum = |game: &&str| Some((game.to_string(), self.multiworld.games.get(*game)?.checksum.clone()?));
        let info = RoomInfo {
            password: self.options.password.is_some() || !self.options.slot_passwords.is_empty(),
            datapackage_checksums: games.iter().filter_map(checksum).collect(),
            games: games.into_iter().map(String::from).collect(),
            tags: vec!["AP".into()],
            version: Version::CURRENT,
            generator_version: self.multiworld.generator_version,
            permissions: self.options.permissions(),
            hint_cost: self.options.hint_cost.into(),
            location_check_points: self.options.location_check_points.into(),
            seed_name: self.multiworld.seed_name.clone(),
            time: self.now.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs_f64(),
        };
        self.outbox.send_frame(connection, [Part::Own(info.to_json())]);
    }

    pub(crate) fn connect(&mut self, connection: ConnectionId, request: Connect) -> Handled {
        check_tags(&request.tags)?;
        let slot = request.name.as_ref().and_then(|name| self.multiworld.connect_names.get(name)).copied();
        let verdict = self.check_password(connection, slot, request.password.as_deref().unwrap_or_default());
        let errors = self.refusals(&request, slot, verdict);
        let (Some(slot), Some(items_handling), []) = (slot, request.items_handling, errors.as_slice()) else {
            self.refuse(connection, request.name.as_deref().unwrap_or_default(), errors, verdict);
            return Ok(());
        };

        if self.clients.get(&connection).is_some_and(|client| client.slot != slot) {
            self.log_out(connection);
        }
        let client = Client { slot, version: request.version, tags: request.tags, items_handling, items_sent: 0 };
        let joining = self.clients.insert(connection, client).is_none();
        if joining {
            self.slots[slot].connections.push(connection);
        }
        let caller = Caller { connection, slot };
        self.choose_feed(connection);
        self.send_connected(caller, request.slot_data.unwrap_or(true));
        if joining {
            self.welcome(caller);
        }
        Ok(())
    }

    fn check_password(&mut self, connection: ConnectionId, slot: Option<SlotId>, guess: &str) -> Verdict {
        let world = slot.and_then(|slot| self.multiworld.slot(slot));
        let own = world.and_then(|world| self.options.slot_passwords.get(&world.info.name));
        match (own.or(self.options.password.as_ref()), self.peers.get(&connection)) {
            (None, _) => Verdict::Right,
            (Some(password), Some(peer)) => self.guesses.judge(Door::Room, peer.address, guess, password, self.now),
            (Some(_), None) => Verdict::Wrong,
        }
    }

    fn refusals(&self, request: &Connect, slot: Option<SlotId>, verdict: Verdict) -> Vec<Refusal> {
        let world = slot.map(|slot| self.world(slot));
        let any_game = request.game.as_deref().is_none_or(str::is_empty) && onlooking(&request.tags).is_some();
        let floor = if self.multiworld.generator_version < LENIENT_BEFORE { OLDEST_CLIENT_EVER } else { OLDEST_CLIENT };
        let oldest = world.map(|world| if any_game { OLDEST_CLIENT } else { world.minimum_client_version.max(floor) });
        let wrong_version = oldest.is_some_and(|oldest| request.version < oldest)
            || (self.options.compatibility == 0 && request.version != Version::CURRENT);
        let wrong_game = !any_game && world.is_some_and(|world| request.game.as_ref() != Some(&world.info.game));
        let reasons = [
            (world.is_none(), Refusal::InvalidSlot),
            (wrong_game, Refusal::InvalidGame),
            (wrong_version, Refusal::IncompatibleVersion),
            (verdict != Verdict::Right, Refusal::InvalidPassword),
            (world.is_some() && request.items_handling.is_none(), Refusal::InvalidItemsHandling),
        ];
        reasons.into_iter().filter_map(|(applies, reason)| applies.then_some(reason)).collect()
    }

    fn refuse(&mut self, connection: ConnectionId, name: &str, errors: Vec<Refusal>, verdict: Verdict) {
        self.counters.refused_logins += 1;
        // A refusal takes little sending, so without this one frame could fill the log.
        self.budget.charge(self.options.limits.frame_work / 64);
        if verdict == Verdict::Locked {
            let text = "Too many wrong passwords have come from your address. Wait a minute and try again.";
            self.outbox.send(connection, &message(None, text));
        } else {
            let reasons: Vec<_> = errors.iter().map(Refusal::name).collect();
            self.log(&format!("Refused a login as {:?}: {}", crate::text::truncate(name, 64), reasons.join(", ")));
        }
        self.outbox.send_frame(connection, [Part::Own(ConnectionRefused { errors }.to_json())]);
    }

    /// `Connected` is written by hand because most of it is the same for everyone, and long in a large room.
    fn send_connected(&mut self, Caller { connection, slot }: Caller, with_slot_data: bool) {
        let players = self.catalog.players.take().unwrap_or_else(|| self.players().to_json().into());
        self.catalog.players = Some(Arc::clone(&players));
        let locations = |checked| self.slots[slot].locations(self.world(slot), checked).collect::<Vec<_>>().to_json();
        let (missing, checked, points) = (locations(false), locations(true), self.hint_points(slot));
        let mut parts = vec![
            Part::Own(format!(r#"{{"cmd":"Connected","team":0,"slot":{slot},"players":"#)),
            Part::Shared(players),
            Part::Own(format!(r#","missing_locations":{missing},"checked_locations":{checked},"slot_info":"#)),
            Part::Shared(self.catalog.slot_info()),
            Part::Own(format!(r#","hint_points":{points}"#)),
        ];
        if with_slot_data {
            parts.extend([Part::Own(r#","slot_data":"#.into()), Part::Shared(self.catalog.slot_data(slot))]);
        }
        // Clients take the items that share a frame with `Connected` for their whole inventory.
        let items = self.unsent_items(connection).map(|items| format!(",{}", items.to_json()));
        parts.push(Part::Own(format!("}}{}", items.unwrap_or_default())));
        self.outbox.send_frame(connection, parts);
    }

    fn welcome(&mut self, Caller { connection, slot }: Caller) {
        if self.slots[slot].profile.status == ClientStatus::Unknown {
            self.set_status(slot, ClientStatus::Connected);
        }
        self.edit_profile(slot).last_connection = Some(self.now);
        let Some(client) = self.clients.get(&connection) else { return };
        let (name, game) = (self.shown_name(slot), &self.world(slot).info.game);
        let activity = onlooking(&client.tags).unwrap_or("playing");
        let text = format!("{name} (Team #1) {activity} {game} has joined. {}", client.signature());
        self.announce(&PrintJson { tags: Some(client.tags.clone()), ..about(slot, MessageKind::Join, text) });
        let advice = "You are in. Say !help for the room's commands; your client may have its own under /help.";
        self.tell(connection, &message(MessageKind::Tutorial, advice));
        if self.peers.get(&connection).is_some_and(|peer| !peer.compressed) {
            let warning = "Your client does not use WebSocket compression, so a busy room costs it much more traffic.";
            self.tell(connection, &message(None, warning));
        }
    }

    pub(crate) fn update_connection(&mut self, Caller { connection, slot }: Caller, update: ConnectUpdate) -> Handled {
        check_tags(update.tags.as_deref().unwrap_or_default())?;
        let Some(client) = self.clients.get_mut(&connection) else { return Ok(()) };
        let old_tags = update.tags.map(|tags| std::mem::replace(&mut client.tags, tags));
        let changed = old_tags.filter(|old| BTreeSet::from_iter(old) != BTreeSet::from_iter(&client.tags));
        let tags = client.tags.clone();
        if let Some(items_handling) = update.items_handling.filter(|new| *new != client.items_handling) {
            client.items_handling = items_handling;
            self.resend_items(connection);
        }
        if let Some(old) = changed {
            self.choose_feed(connection);
            let name = self.shown_name(slot);
            let text = format!("{name} (Team #1) has changed tags from {} to {}.", tag_list(&old), tag_list(&tags));
            self.announce(&PrintJson { tags: Some(tags), ..about(slot, MessageKind::TagsChanged, text) });
        }
        Ok(())
    }

    pub(crate) fn log_out(&mut self, connection: ConnectionId) {
        let Some(client) = self.clients.remove(&connection) else { return };
        let slot = client.slot;
        self.admin.take_if(|admin| *admin == connection);
        self.slots[slot].connections.retain(|other| *other != connection);
        if self.slots[slot].connections.is_empty() {
            self.set_status(slot, ClientStatus::Unknown);
            self.edit_profile(slot).last_connection = Some(self.now);
        }
        let activity = onlooking(&client.tags).map_or_else(|| "left".into(), |activity| format!("stopped {activity}"));
        let text = format!("{} (Team #1) has {activity} the game. {}", self.shown_name(slot), client.signature());
        self.announce(&about(slot, MessageKind::Part, text));
    }

    pub(crate) fn choose_feed(&mut self, connection: ConnectionId) {
        let Some(client) = self.clients.get(&connection) else { return };
        let feed = if self.is_quiet(client.slot) { Feed::Quiet } else { Feed::Full };
        self.outbox.set_feed(connection, client.reads_text().then_some(feed));
    }

    pub(crate) fn is_quiet(&self, slot: SlotId) -> bool {
        self.slots[slot].profile.quiet.unwrap_or(self.options.quiet_feed)
    }

    pub(crate) fn set_alias(&mut self, slot: SlotId, alias: Option<String>) {
        self.edit_profile(slot).alias = alias;
        self.catalog.players = None;
        self.send_to_all(&RoomUpdate { players: Some(self.players()), ..RoomUpdate::default() });
    }

    fn players(&self) -> Vec<NetworkPlayer> {
        let player = |(slot, world): (_, &tombolo_multiworld::Slot)| NetworkPlayer {
            team: 0,
            slot,
            alias: self.shown_name(slot),
            name: world.info.name.clone(),
        };
        self.multiworld.numbered_slots().map(player).collect()
    }
}
