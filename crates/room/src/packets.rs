//! From a frame to the handler of each of its packets.

use std::collections::BTreeSet;

use tombolo_protocol::client::{Bounce, GetDataPackage, Packet};
use tombolo_protocol::server::InvalidPacket;
use tombolo_protocol::{ClientStatus, RawPacket, SlotId, WriteJson, split_frame};

use crate::error::{Handled, Invalid};
use crate::limits::{self, Budget};
use crate::{Cause, ConnectionId, Part, Room, text};

/// The logged-in connection whose packet is being handled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Caller {
    pub connection: ConnectionId,
    pub slot: SlotId,
}

impl Room {
    pub(crate) fn handle_frame(&mut self, connection: ConnectionId, frame: &str) {
        let packets = match split_frame(frame) {
            Ok(packets) => packets,
            Err(error) => return self.reject(connection, None, Invalid::cmd(format!("unreadable frame: {error}"))),
        };
        self.budget = Budget(self.options.limits.frame_work);
        let mut invalid = 0;
        for (index, raw) in packets.iter().enumerate() {
            let cmd = raw.cmd();
            if self.budget.is_spent() || invalid == limits::INVALID_PER_FRAME {
                let why = if self.budget.is_spent() { "asks for too much work" } else { "has too many errors" };
                let cause = format!("the frame {why}, so its last {} packets were dropped", packets.len() - index);
                return self.reject(connection, cmd.ok().as_deref(), Invalid::cmd(cause));
            }
            self.counters.packets += 1;
            let sent = self.outbox.bytes();
            let handled = match &cmd {
                Ok(cmd) => self.handle_packet(connection, cmd, raw),
                Err(error) => Err(Invalid::cmd(format!("a packet's form is wrong: {error}"))),
            };
            self.announce_changed_hints();
            self.budget.charge(self.outbox.bytes() - sent);
            if let Err(error) = handled {
                invalid += 1;
                self.reject(connection, cmd.ok().as_deref(), error);
            }
        }
    }

    /// Like Archipelago, ignores a `cmd` that it does not know and, before login, those that need one.
    fn handle_packet(&mut self, connection: ConnectionId, cmd: &str, raw: &RawPacket<'_>) -> Handled {
        let caller = self.clients.get(&connection).map(|client| Caller { connection, slot: client.slot });
        if caller.is_none() && !matches!(cmd, "Connect" | "GetDataPackage") {
            return Ok(());
        }
        if raw.value_count() > limits::PACKET_VALUES {
            return Err(Invalid::arguments(format!("the packet has more than {} values", limits::PACKET_VALUES)));
        }
        if let Some(caller) = caller {
            // A reply must not overtake the items that an earlier packet earned.
            self.send_owed_items(caller.slot);
        }
        match (Packet::decode_as(cmd, raw).map_err(Invalid::arguments)?, caller) {
            (Some(Packet::Connect(request)), _) => self.connect(connection, request),
            (Some(Packet::GetDataPackage(request)), _) => {
                self.send_data_package(connection, &request);
                Ok(())
            }
            (Some(packet), Some(caller)) => self.handle_logged_in(caller, packet, raw),
            _ => Ok(()),
        }
    }

    fn handle_logged_in(&mut self, caller: Caller, packet: Packet, raw: &RawPacket<'_>) -> Handled {
        match packet {
            Packet::ConnectUpdate(update) => self.update_connection(caller, update)?,
            Packet::Sync(_) => self.resend_items(caller.connection),
            Packet::LocationChecks(checks) => {
                self.require_player(caller, "check locations")?;
                self.check_locations(caller.slot, &checks.locations, Cause::Check);
            }
            Packet::LocationScouts(request) => self.scout(caller, &request)?,
            Packet::CreateHints(request) => self.create_hints(caller, &request)?,
            Packet::UpdateHint(request) => self.update_hint(caller, &request)?,
            Packet::StatusUpdate(update) => {
                if update.status == ClientStatus::Goal {
                    self.require_player(caller, "reach the goal")?;
                }
                self.set_status(caller.slot, update.status);
            }
            Packet::Say(say) => self.say(caller, &say.text)?,
            Packet::Bounce(bounce) => self.bounce(&bounce, raw)?,
            Packet::Get(request) => self.get(caller, request)?,
            Packet::Set(request) => self.set(caller, request, raw)?,
            Packet::SetNotify(request) => self.storage.watch(caller.connection, request.keys)?,
            _ => {}
        }
        Ok(())
    }

    fn require_player(&self, caller: Caller, action: &str) -> Handled {
        if self.clients.get(&caller.connection).is_some_and(|client| client.is_onlooker()) {
            return Err(Invalid::cmd(format!("a client tagged Tracker, TextOnly or HintGame cannot {action}")));
        }
        Ok(())
    }

    fn reject(&mut self, connection: ConnectionId, cmd: Option<&str>, error: Invalid) {
        self.counters.invalid_packets += 1;
        let original_cmd = cmd.map(|cmd| text::truncate(cmd, 64).to_owned());
        let cause = text::truncate(&error.cause, 500);
        let text = original_cmd.as_ref().map_or_else(|| cause.to_owned(), |cmd| format!("{cmd}: {cause}"));
        self.outbox.send(connection, &InvalidPacket { kind: error.fault, original_cmd, text });
    }

    fn send_data_package(&mut self, connection: ConnectionId, request: &GetDataPackage) {
        let listed: BTreeSet<_> =
            request.games.as_ref().or(request.exclusions.as_ref()).into_iter().flatten().collect();
        let wanted = self.catalog.package_texts().filter(|(game, _)| listed.contains(game) == request.games.is_some());
        let mut parts = vec![Part::Own(r#"{"cmd":"DataPackage","data":{"games":{"#.into())];
        for (index, (game, text)) in wanted.enumerate() {
            let comma = if index == 0 { "" } else { "," };
            parts.extend([Part::Own(format!("{comma}{}:", game.to_json())), Part::Shared(text())]);
        }
        parts.push(Part::Own("}}}".into()));
        self.outbox.send_frame(connection, parts);
    }

    fn bounce(&mut self, bounce: &Bounce, raw: &RawPacket<'_>) -> Handled {
        let slots: BTreeSet<_> = bounce.slots.iter().flatten().filter(|slot| self.slots.contains(**slot)).collect();
        let mut targets: Vec<_> = slots.into_iter().flat_map(|&slot| &self.slots[slot].connections).copied().collect();
        let games: BTreeSet<_> = bounce.games.iter().flatten().collect();
        let tags: BTreeSet<_> = bounce.tags.iter().flatten().collect();
        if !games.is_empty() || !tags.is_empty() {
            self.budget.spend(self.clients.len() * 8)?;
            let matching = self.clients.iter().filter(|(_, client)| {
                games.contains(&self.world(client.slot).info.game) || client.tags.iter().any(|tag| tags.contains(tag))
            });
            targets.extend(matching.map(|(connection, _)| *connection));
        }
        targets.sort_unstable();
        targets.dedup();
        let mut packet = raw.to_map().map_err(Invalid::arguments)?;
        packet.insert("cmd".into(), "Bounced".into());
        self.outbox.multicast(&targets, &packet.to_json());
        Ok(())
    }
}
