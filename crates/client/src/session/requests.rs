//! Matches answers to requests.
//!
//! Most packets have no answer, and `InvalidPacket` does not say which packet it means. So each request is followed by
//! a marker, an empty `Get` with a tag that the server repeats: what comes before the marker's return belongs to the
//! request. Only a `SetReply` can come later, from Archipelago's server, and it carries the tag itself.

use std::collections::VecDeque;
use std::sync::Arc;

use tombolo_protocol::client::{Get, Packet};
use tombolo_protocol::server::InvalidPacket;
use tombolo_protocol::{Map, NetworkItem};

use super::Session;
use crate::{Change, Error, Event, Room};

const TAG_MEMBER: &str = "tombolo_request";
/// Archipelago's server hangs up on some packets, and sending one for ever would keep the client offline.
const RISKY_ATTEMPTS: u32 = 3;

/// What becomes of a request when there is no connection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// It waits for one, and is sent again if that breaks.
    Repeatable,
    /// The same, a few times.
    Risky,
    /// It waits for one, and is sent at most once.
    Once,
    /// It is sent now or never.
    Fleeting,
}

#[derive(Default)]
pub(crate) enum Answer {
    #[default]
    None,
    Values(Map),
    Change(Change),
    Scouted(Vec<NetworkItem>),
}

type Outcome<'a> = Result<(Answer, &'a Arc<Room>), Error>;
type Build = dyn Fn(&Room) -> Result<Option<Packet>, Error> + Send;
type Finish = dyn FnOnce(Outcome<'_>) + Send;

pub(crate) struct Request {
    kind: Kind,
    attempts: u32,
    build: Box<Build>,
    /// With nobody to tell, a rejection becomes a warning.
    finish: Option<Box<Finish>>,
}

impl Request {
    pub fn new(
        kind: Kind,
        build: impl Fn(&Room) -> Result<Option<Packet>, Error> + Send + 'static,
        finish: impl FnOnce(Outcome<'_>) + Send + 'static,
    ) -> Self {
        Self { kind, attempts: 0, build: Box::new(build), finish: Some(Box::new(finish)) }
    }

    pub fn unheeded(packet: Packet) -> Self {
        Self { kind: Kind::Fleeting, attempts: 0, build: Box::new(move |_| Ok(Some(packet.clone()))), finish: None }
    }

    fn finish(self, outcome: Outcome<'_>) {
        if let Some(finish) = self.finish {
            finish(outcome);
        }
    }
}

struct InFlight {
    request: Request,
    tag: String,
    awaits_set_reply: bool,
    marker_is_back: bool,
    answer: Result<Answer, Error>,
}

#[derive(Default)]
pub(super) struct Requests {
    unsent: VecDeque<Request>,
    in_flight: VecDeque<InFlight>,
}

impl Requests {
    pub fn any_in_flight(&self) -> bool {
        !self.in_flight.is_empty()
    }

    pub fn interrupt(&mut self) {
        for InFlight { request, .. } in self.in_flight.drain(..).rev() {
            match request.kind {
                Kind::Repeatable => self.unsent.push_front(request),
                Kind::Risky if request.attempts < RISKY_ATTEMPTS => self.unsent.push_front(request),
                _ => request.finish(Err(Error::Interrupted)),
            }
        }
    }

    pub fn fail_unsent(&mut self, error: &Error) {
        self.unsent.drain(..).for_each(|request| request.finish(Err(error.clone())));
    }

    /// The request that the server is working on.
    fn current(&mut self) -> Option<&mut InFlight> {
        self.in_flight.iter_mut().find(|flight| !flight.marker_is_back)
    }
}

pub(super) fn tag_of(extra: &Map) -> Option<&str> {
    extra.get(TAG_MEMBER)?.as_str()
}

impl Session {
    pub fn submit(&mut self, request: Request) {
        if let Some(error) = &self.stopped {
            request.finish(Err(error.clone()));
        } else if self.is_online() {
            self.dispatch(request);
        } else if request.kind == Kind::Fleeting {
            request.finish(Err(Error::Offline));
        } else {
            self.requests.unsent.push_back(request);
        }
    }

    pub(super) fn send_unsent(&mut self) {
        std::mem::take(&mut self.requests.unsent).into_iter().for_each(|request| self.dispatch(request));
    }

    fn dispatch(&mut self, mut request: Request) {
        let packet = match self.room.as_deref().ok_or(Error::Offline).and_then(&request.build) {
            Ok(packet) => packet,
            Err(error) => return request.finish(Err(error)),
        };
        // Other clients see the tag of a `Set`, so it must be unique among all of theirs.
        let tag = format!("{:016x}", rand::random::<u64>());
        let extra = Map::from([(TAG_MEMBER.into(), tag.as_str().into())]);
        let marker = |keys| Packet::Get(Get { keys, extra: extra.clone() });
        let awaits_set_reply = matches!(packet, Some(Packet::Set(_)));
        match packet {
            None => self.send(&[marker(Vec::new())]),
            Some(Packet::Get(get)) => self.send(&[marker(get.keys)]),
            Some(Packet::Set(mut set)) => {
                (set.want_reply, set.extra) = (true, extra.clone());
                self.send(&[set.into(), marker(Vec::new())]);
            }
            Some(other) => self.send(&[other, marker(Vec::new())]),
        }
        request.attempts = request.attempts.saturating_add(1);
        let flight = InFlight { request, tag, awaits_set_reply, marker_is_back: false, answer: Ok(Answer::None) };
        self.requests.in_flight.push_back(flight);
    }

    pub(super) fn rejected(&mut self, fault: InvalidPacket) {
        let error = Error::Rejected(fault.text);
        // Watches are sent without a marker.
        let flight = self.requests.current().filter(|_| fault.original_cmd.as_deref() != Some("SetNotify"));
        if flight.as_ref().is_none_or(|flight| flight.request.finish.is_none()) {
            self.events.push_back(Event::Warning(error.to_string()));
        }
        if let Some(flight) = flight {
            (flight.answer, flight.awaits_set_reply) = (Err(error), false);
            // A `Get` is its own marker. Neither comes back from a frame that was refused as a whole.
            if matches!(fault.original_cmd.as_deref(), None | Some("Get")) {
                let tag = flight.tag.clone();
                self.marker_returned(&tag, Map::new());
            }
        }
    }

    pub(super) fn scouted(&mut self, items: Vec<NetworkItem>) {
        if let Some(flight) = self.requests.current() {
            flight.answer = Ok(Answer::Scouted(items));
        }
    }

    pub(super) fn marker_returned(&mut self, tag: &str, values: Map) {
        self.advance(tag, |flight| {
            flight.marker_is_back = true;
            if let Ok(answer @ Answer::None) = &mut flight.answer {
                *answer = Answer::Values(values);
            }
        });
    }

    pub(super) fn answered(&mut self, tag: &str, answer: Answer) {
        self.advance(tag, |flight| {
            if std::mem::take(&mut flight.awaits_set_reply) {
                flight.answer = Ok(answer);
            }
        });
    }

    fn advance(&mut self, tag: &str, step: impl FnOnce(&mut InFlight)) {
        let in_flight = &mut self.requests.in_flight;
        let Some((position, flight)) = in_flight.iter_mut().enumerate().find(|(_, flight)| flight.tag == tag) else {
            return;
        };
        step(flight);
        if flight.marker_is_back
            && !flight.awaits_set_reply
            && let Some((flight, room)) = in_flight.remove(position).zip(self.room.as_ref())
        {
            flight.request.finish(flight.answer.map(|answer| (answer, room)));
        }
    }
}
