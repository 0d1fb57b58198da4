//! Events and the outcomes of requests, as one queue of flat records.

use std::ffi::c_char;
use std::time::{Duration, Instant};

use tombolo_client::protocol::{Value, WriteJson};
use tombolo_client::{Error, Event};

use crate::pointers::c_string;
use crate::{Handle, json};

/// How often a wait looks at the pending requests.
const GLANCE: Duration = Duration::from_millis(2);

#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum Kind {
    Connected = 1,
    Disconnected,
    Stopped,
    Item,
    Checked,
    Message,
    Hints,
    Room,
    Stored,
    Death,
    Bounced,
    Warning,
    Reply,
    Failed,
    Interrupted,
}

/// `TomboloEvent`.
#[derive(Default)]
#[repr(C)]
pub(crate) struct CEvent {
    kind: u32,
    slot: u32,
    request: u64,
    index: u64,
    item: i64,
    location: i64,
    flags: u32,
    text: *const c_char,
    json: *const c_char,
}

/// An event that still owns its strings.
pub(crate) struct Report {
    event: CEvent,
    text: String,
    json: String,
}

/// Gives a request's report once it has an outcome.
pub(crate) type Pending = Box<dyn FnMut() -> Option<Report>>;

impl Report {
    fn new(kind: Kind, text: impl ToString, json: impl ToString) -> Self {
        Self {
            event: CEvent { kind: kind as u32, ..CEvent::default() },
            text: text.to_string(),
            json: json.to_string(),
        }
    }

    fn with(mut self, set: impl FnOnce(&mut CEvent)) -> Self {
        set(&mut self.event);
        self
    }

    pub fn failure(request: u64, cause: impl ToString) -> Self {
        Self::new(Kind::Failed, cause, "").with(|event| event.request = request)
    }

    pub fn outcome(request: u64, outcome: Result<Value, Error>) -> Self {
        let report = match outcome {
            Ok(result) => Self::new(Kind::Reply, "", result),
            Err(error @ Error::Interrupted) => Self::new(Kind::Interrupted, error, ""),
            Err(error) => Self::new(Kind::Failed, error, ""),
        };
        report.with(|event| event.request = request)
    }

    fn of(event: Event) -> Vec<Self> {
        vec![match event {
            Event::Connected => Self::new(Kind::Connected, "", ""),
            Event::Disconnected { cause, .. } => Self::new(Kind::Disconnected, cause, ""),
            Event::Stopped(error) => Self::new(Kind::Stopped, error, ""),
            Event::Item { index, item } => Self::new(Kind::Item, &item.name, json::item(&item)).with(|event| {
                (event.index, event.item, event.flags) = (index as u64, item.id.0, item.flags.bits().into());
                (event.slot, event.location) = (item.finder.0, item.location.0);
            }),
            Event::Checked(locations) => {
                let report = |id| Self::new(Kind::Checked, "", "").with(|event| event.location = id);
                return locations.into_iter().map(|location| report(location.0)).collect();
            }
            Event::Message(message) => Self::new(Kind::Message, &message, json::message(&message)),
            Event::Hints => Self::new(Kind::Hints, "", ""),
            Event::RoomChanged => Self::new(Kind::Room, "", ""),
            Event::Stored(change) => Self::new(Kind::Stored, change.key, change.value)
                .with(|event| event.slot = change.slot.unwrap_or_default().0),
            Event::Death(death) => {
                Self::new(Kind::Death, death.cause.as_ref().unwrap_or(&death.source), json::death(&death))
            }
            Event::Bounced(packet) => Self::new(Kind::Bounced, "", packet.to_json()),
            Event::Warning(warning) => Self::new(Kind::Warning, warning, ""),
            _ => return Vec::new(),
        }]
    }
}

impl Handle {
    /// Outcomes are read first and queued last, so that each follows the events that came before it.
    fn gather(&mut self) {
        let mut outcomes = Vec::new();
        self.pending.retain_mut(|pending| pending().map(|report| outcomes.push(report)).is_none());
        self.reports.extend(std::iter::from_fn(|| self.client.poll()).flat_map(Report::of).chain(outcomes));
    }
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_poll(handle: Option<&mut Handle>) -> Option<&CEvent> {
    tombolo_wait(handle, 0)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_wait(handle: Option<&mut Handle>, milliseconds: u32) -> Option<&CEvent> {
    let (handle, began) = (handle?, Instant::now());
    while handle.reports.is_empty() {
        handle.gather();
        let left = Duration::from_millis(milliseconds.into()).saturating_sub(began.elapsed());
        if left.is_zero() || !handle.reports.is_empty() {
            break;
        }
        let event = handle.client.wait_for_event(if handle.pending.is_empty() { left } else { left.min(GLANCE) });
        handle.reports.extend(event.into_iter().flat_map(Report::of));
    }
    let report = handle.reports.pop_front()?;
    let (event, text, json) = handle.event.insert((report.event, c_string(&report.text), c_string(&report.json)));
    (event.text, event.json) = (text.as_ptr(), json.as_ptr());
    Some(event)
}
