//! From a [`Save`] to the pickle that Archipelago's server resumes.

use std::time::SystemTime;

use super::{Save, SavedSlot, VERSION};
use crate::pickle::Writer;

pub(super) fn save(save: &Save) -> Vec<u8> {
    let slots = || save.slots.iter().map(|(&id, slot)| (id, slot));
    let mut out = Writer::new();
    out.record(|out| {
        out.text("version").int(VERSION);
        out.text("connect_names").connect_names(&save.connect_names);
        let lists =
            slots().flat_map(|(id, slot)| [(id, true, &slot.received), (id, false, &slot.received_from_others)]);
        out.text("received_items").dict(lists.filter(|(.., items)| !items.is_empty()), |out, (id, with_own, items)| {
            out.team_slot_and(id, with_own).list(items, Writer::network_item)
        });
        out.text("location_checks")
            .dict(slots(), |out, (id, slot)| out.team_slot(id).set(&slot.checked, |out, location| out.int(location.0)));
        out.text("hints").dict(slots(), |out, (id, slot)| out.team_slot(id).set(&slot.hints, Writer::hint));
        out.text("hints_used").dict(slots(), |out, (id, slot)| out.team_slot(id).int(slot.hints_used));
        let aliases = slots().filter_map(|(id, slot)| Some((id, slot.alias.as_deref()?)));
        out.text("name_aliases").dict(aliases, |out, (id, alias)| out.team_slot(id).text(alias));
        let statuses = slots().map(|(id, slot)| (id, slot.status.code())).filter(|&(_, code)| code != 0);
        out.text("client_game_state").dict(statuses, |out, (id, code)| out.team_slot(id).int(code));
        times(out.text("client_activity_timers"), save, |slot| slot.last_activity);
        times(out.text("client_connection_timers"), save, |slot| slot.last_connection);
        random_state(out.text("random_state"));
        let groups = slots().filter(|(_, slot)| !slot.group_collected.is_empty());
        out.text("group_collected")
            .dict(groups, |out, (id, slot)| out.int(id.0).set(&slot.group_collected, |out, member| out.int(member.0)));
        out.text("stored_data").map(&save.stored_data);
        if !save.game_options.is_empty() {
            out.text("game_options").map(&save.game_options);
        }
    });
    out.finish()
}

fn times(out: &mut Writer, save: &Save, field: fn(&SavedSlot) -> Option<SystemTime>) {
    let since_1970 = |slot| field(slot)?.duration_since(SystemTime::UNIX_EPOCH).ok();
    let times = save.slots.iter().filter_map(|(&id, slot)| Some((id, since_1970(slot)?)));
    out.list(times, |out, (id, time)| out.team_slot(id).float(time.as_secs_f64()).tuple_of_last::<2>());
}

/// Archipelago insists on the state of the Mersenne Twister that shuffles its hints. Any well-mixed one will do.
fn random_state(out: &mut Writer) {
    const WORDS: u32 = 624;
    out.int(3).tuple(|out| {
        for index in 1..=WORDS {
            out.int(index.wrapping_mul(0x9e37_79b9).rotate_left(13).wrapping_mul(0x85eb_ca6b));
        }
        out.int(WORDS);
    });
    out.none().tuple_of_last::<3>();
}
