//! A room's options.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use tombolo_protocol::server::Permissions;
use tombolo_protocol::{Map, Permission, Value};

use crate::Limits;

/// How a room behaves. The defaults are those of Archipelago's `host.yaml`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The price of a hint, in percent of a slot's locations.
    pub hint_cost: u32,
    /// The hint points that a check earns.
    pub location_check_points: u32,
    /// The password for `!admin`, which is off without one.
    pub server_password: Option<String>,
    /// The password for logging in.
    pub password: Option<String>,
    /// When `!release` may be used.
    pub release_mode: Permission,
    /// When `!remaining` may be used. It never happens by itself.
    pub remaining_mode: Permission,
    /// When `!collect` may be used.
    pub collect_mode: Permission,
    /// When `!countdown` may be used.
    pub countdown_mode: CountdownMode,
    /// Whether `!getitem` may be used.
    pub item_cheat: bool,
    /// 0 admits only clients of exactly the server's version; 1 and 2 admit any that the slot allows.
    pub compatibility: u8,
    /// Whether a slot hears only of the items that it finds or gets, unless it chooses otherwise with `!quiet`.
    pub quiet_feed: bool,
    /// Passwords by slot name, which those slots need in place of `password`. They are never stored.
    pub slot_passwords: BTreeMap<String, String>,
    /// Whether the host stores the room's records; `/save` says so.
    pub saving: bool,
    /// Bounds on what clients may ask for.
    pub limits: Limits,
}

/// When players may start a countdown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CountdownMode {
    /// Always.
    Enabled,
    /// Never.
    Disabled,
    /// In rooms of fewer than 30 slots.
    #[default]
    Auto,
}

/// Why an option was not set.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    /// A room has no option of this name.
    #[error("there is no option {0:?}; the options are {names}", names = NAMES.join(", "))]
    Unknown(String),
    /// The option cannot have this value.
    #[error("{name} must be {expected}, not {value}")]
    #[non_exhaustive]
    BadValue {
        /// The option.
        name: String,
        /// What it takes.
        expected: &'static str,
        /// What it was given, as JSON.
        value: String,
    },
}

/// The options that `/option` sets and a room stores. All but the last are Archipelago's.
pub(crate) const NAMES: [&str; 11] = [
    "hint_cost",
    "location_check_points",
    "server_password",
    "password",
    "release_mode",
    "remaining_mode",
    "collect_mode",
    "countdown_mode",
    "item_cheat",
    "compatibility",
    "quiet_feed",
];

impl Default for Options {
    fn default() -> Self {
        Self {
            hint_cost: 10,
            location_check_points: 1,
            server_password: None,
            password: None,
            release_mode: Permission::Auto,
            remaining_mode: Permission::Goal,
            collect_mode: Permission::Auto,
            countdown_mode: CountdownMode::Auto,
            item_cheat: true,
            compatibility: 2,
            quiet_feed: false,
            slot_passwords: BTreeMap::new(),
            saving: true,
            limits: Limits::default(),
        }
    }
}

impl Options {
    /// Sets an option by its name in `host.yaml` or `/option`. Numbers and switches may be given as text.
    ///
    /// # Errors
    /// The name is not one of a room's options, or the value does not suit it. Nothing is changed.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<(), OptionError> {
        let bad = |expected| OptionError::BadValue { name: name.into(), expected, value: value.to_string() };
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let count = || text.trim().parse::<u32>().map_err(|_| bad("a whole number from 0"));
        let mode = || text.parse::<Permission>().map_err(|_| bad("disabled, enabled, goal, auto or auto-enabled"));
        let switch = || parse_switch(&text).ok_or_else(|| bad("on or off"));
        let password = || match value {
            Value::Null | Value::Bool(false) => Ok(None),
            Value::List(_) | Value::Object(_) => Err(bad("text")),
            _ => Ok(Some(text.clone()).filter(|text| !text.is_empty())),
        };
        match name {
            "hint_cost" => self.hint_cost = count()?,
            "location_check_points" => self.location_check_points = count()?,
            "server_password" => self.server_password = password()?,
            "password" => self.password = password()?,
            "release_mode" => self.release_mode = mode()?,
            "collect_mode" => self.collect_mode = mode()?,
            "remaining_mode" => {
                let mode = mode().ok().filter(|mode| !mode.is_automatic());
                self.remaining_mode = mode.ok_or_else(|| bad("disabled, enabled or goal"))?;
            }
            "countdown_mode" => self.countdown_mode = text.parse()?,
            "item_cheat" => self.item_cheat = switch()?,
            "disable_item_cheat" => self.item_cheat = !switch()?,
            "compatibility" => {
                let level = text.trim().parse().ok().filter(|level| *level <= 2);
                self.compatibility = level.ok_or_else(|| bad("0, 1 or 2"))?;
            }
            "quiet_feed" => self.quiet_feed = switch()?,
            _ => return Err(OptionError::Unknown(name.into())),
        }
        Ok(())
    }

    /// The options in [`NAMES`], in the form that [`Self::set`] takes back.
    pub(crate) fn to_map(&self) -> Map {
        let values: [Value; NAMES.len()] = [
            self.hint_cost.into(),
            self.location_check_points.into(),
            self.server_password.clone().into(),
            self.password.clone().into(),
            self.release_mode.name().into(),
            self.remaining_mode.name().into(),
            self.collect_mode.name().into(),
            self.countdown_mode.to_string().into(),
            self.item_cheat.into(),
            self.compatibility.into(),
            self.quiet_feed.into(),
        ];
        NAMES.into_iter().map(String::from).zip(values).collect()
    }

    pub(crate) fn permissions(&self) -> Permissions {
        Permissions { release: self.release_mode, remaining: self.remaining_mode, collect: self.collect_mode }
    }

    /// An empty password is no password.
    pub(crate) fn drop_empty_passwords(&mut self) {
        self.password.take_if(|password| password.is_empty());
        self.server_password.take_if(|password| password.is_empty());
        self.slot_passwords.retain(|_, password| !password.is_empty());
    }
}

pub(crate) fn parse_switch(text: &str) -> Option<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "on" | "true" | "yes" | "1" | "enabled" => Some(true),
        "off" | "false" | "no" | "0" | "disabled" | "none" | "null" => Some(false),
        _ => None,
    }
}

impl fmt::Display for CountdownMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Enabled => "enabled",
            Self::Disabled => "disabled",
            Self::Auto => "auto",
        })
    }
}

impl FromStr for CountdownMode {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let modes = [Self::Enabled, Self::Disabled, Self::Auto];
        modes.into_iter().find(|mode| mode.to_string().eq_ignore_ascii_case(text)).ok_or_else(|| {
            let value = Value::from(text).to_string();
            OptionError::BadValue { name: "countdown_mode".into(), expected: "enabled, disabled or auto", value }
        })
    }
}
