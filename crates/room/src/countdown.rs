//! The countdown before a race.

use std::time::{Duration, SystemTime};

use tombolo_protocol::server::{MessageKind, PrintJson};

use crate::Room;
use crate::messages::message;

const SECOND: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(crate) struct Countdown {
    next: i64,
    due: SystemTime,
}

impl Countdown {
    pub fn due(&self) -> SystemTime {
        self.due
    }
}

impl Room {
    /// Starts a countdown, or resets the running one without breaking its beat.
    pub(crate) fn start_countdown(&mut self, seconds: i64) {
        self.count(&format!("Starting countdown of {seconds}s"), seconds);
        let due = self.countdown.as_ref().map_or(self.now, Countdown::due);
        self.countdown = Some(Countdown { next: seconds, due });
        self.advance_countdown();
    }

    pub(crate) fn advance_countdown(&mut self) {
        let Some(Countdown { next, due }) = self.countdown.take_if(|countdown| countdown.due <= self.now) else {
            return;
        };
        if next <= 0 {
            return self.count("GO", 0);
        }
        self.count(&next.to_string(), next);
        // After a stall the count goes on at its pace, since players start on its beat.
        let due = if due + SECOND > self.now { due + SECOND } else { self.now + SECOND };
        self.countdown = Some(Countdown { next: next - 1, due });
    }

    fn count(&mut self, text: &str, seconds: i64) {
        let packet = message(MessageKind::Countdown, format!("[Server]: {text}"));
        self.announce(&PrintJson { countdown: Some(seconds), ..packet });
    }
}
