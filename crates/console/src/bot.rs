//! Plays a slot by its logic alone.

use std::collections::BTreeSet;
use std::io::Write;
use std::time::Duration;

use tokio::time::{Instant, sleep_until};
use tombolo_client::{Event, Key};
use tombolo_protocol::{ClientStatus, SlotType};

use crate::plain::print;
use crate::text::{GOOD, Line};
use crate::{ConsoleError, Table};

/// Checks each location as it comes into logic, and reports the goal when that does. It knows nothing of where items
/// lie, so a multiworld that bots finish can be finished.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bot {
    /// The time between checks. With none, all that is in logic is checked at once.
    pub pace: Duration,
}

impl Bot {
    /// Plays until the goal is reached and nobody can need more from this world: either all its locations are
    /// checked, or all players have finished. Each event is printed to `output` and given to `observe`.
    pub fn play(&self, table: &mut Table, output: impl Write, observe: impl FnMut(&Event)) -> Result<(), ConsoleError> {
        table.tracker.as_ref().ok_or(ConsoleError::NoLogic)?;
        crate::block_on(self.run(table, output, observe))
    }

    async fn run(
        &self,
        table: &mut Table,
        mut output: impl Write,
        mut observe: impl FnMut(&Event),
    ) -> Result<(), ConsoleError> {
        print(&mut output, &[table.logic_summary()])?;
        // From the goal on: the status keys of those who are still playing.
        let mut playing: Option<BTreeSet<String>> = None;
        let (mut next_check, mut farewell) = (Instant::now(), None);
        loop {
            print(&mut output, &table.catch_up())?;
            let open: Vec<_> = table.open_locations().take(if self.pace.is_zero() { usize::MAX } else { 1 }).collect();
            let is_idle = open.is_empty();
            if is_idle && playing.is_none() && table.tracker.as_ref().is_some_and(|tracker| tracker.reaches_goal()) {
                table.client.goal();
                playing = Some(watch_others(table));
            }
            let is_done = playing.as_ref().is_some_and(|others| others.is_empty() || table.room.missing.is_empty());
            if is_idle && is_done && farewell.is_none() {
                farewell = Some(table.client.confirm());
            }
            tokio::select! {
                biased;
                event = table.client.next_event() => {
                    observe(&event);
                    print(&mut output, &table.hear(&event))?;
                    match (event, &mut playing) {
                        (Event::Stopped(error), _) => return Err(ConsoleError::Client(error)),
                        (Event::Stored(status), Some(playing)) if status.value == ClientStatus::Goal.code().into() => {
                            playing.remove(&status.key);
                        }
                        _ => {}
                    }
                }
                () = sleep_until(next_check), if !is_idle => {
                    table.client.check(open);
                    next_check = Instant::now() + self.pace.min(Duration::from_secs(u32::MAX.into()));
                    farewell = None;
                }
                Some(confirmed) = async { Some(farewell.as_mut()?.await) } => {
                    let room = confirmed.map_err(ConsoleError::Client)?;
                    let (checked, items) = (room.checked.len(), room.received.len());
                    let summary = format!("Finished, with {checked} locations checked and {items} items received.");
                    return Ok(print(&mut output, &[Line::new(summary, GOOD)])?);
                }
            }
        }
    }
}

/// With every location checked the bot is done whatever the others do, and need not ask.
fn watch_others(table: &Table) -> BTreeSet<String> {
    let room = &table.room;
    let others = room.players().filter(|player| player.kind == SlotType::Player && player.slot != room.slot);
    let keys = others.filter(|_| !room.missing.is_empty()).map(|player| Key::status(player.slot));
    keys.inspect(|key| table.client.storage().watch(key.clone())).map(|key| key.name(room)).collect()
}
