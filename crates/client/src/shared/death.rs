//! DeathLink: when one dies, all die.

use tombolo_protocol::Value;
use tombolo_protocol::client::Bounce;

use crate::{Client, Reply};

pub(crate) const DEATH_LINK: &str = "DeathLink";
const REMEMBERED: usize = 64;

/// Another player's death.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Death {
    /// Who died; empty if the sender did not say.
    pub source: String,
    /// A sentence about it, which names the player.
    pub cause: Option<String>,
    /// When, in seconds since 1970 by the sender's clock.
    pub time: f64,
}

impl Death {
    pub(crate) fn read(data: &Value) -> Option<Self> {
        let text = |name| data.get(name).and_then(Value::as_str).filter(|text| !text.is_empty()).map(String::from);
        Some(Self {
            time: data.get("time")?.as_f64()?,
            source: text("source").unwrap_or_default(),
            cause: text("cause"),
        })
    }
}

impl Client {
    /// Joins or leaves DeathLink. While joined, others' deaths come as [`Event::Death`](crate::Event::Death).
    pub fn set_death_link(&self, joined: bool) {
        self.set_tag(DEATH_LINK, joined);
    }

    /// Tells all who have joined DeathLink of the player's death. Without a connection it fails, since a death that
    /// came minutes late would only confuse.
    pub fn send_death(&self, cause: Option<&str>) -> Reply<()> {
        let time = super::since_1970().as_secs_f64();
        let source = {
            let mut session = self.link.lock();
            session.own_deaths.push_front(time);
            session.own_deaths.truncate(REMEMBERED);
            session.config.name.clone()
        };
        let data = [("time", Value::from(time)), ("source", source.into())];
        let data = Value::object(data.into_iter().chain(cause.map(|cause| ("cause", cause.into()))));
        self.bounce(Bounce { tags: Some(vec![DEATH_LINK.into()]), data: Some(data), ..Bounce::default() })
    }
}
