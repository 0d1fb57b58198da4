use std::path::PathBuf;

use tombolo_protocol::Permission;
use tombolo_room::CountdownMode;

use crate::logging::LogLevel;

/// The flags of every command that hosts a room. What is not given comes from `host.yaml`.
#[derive(clap::Args)]
#[group(id = "serving")]
pub struct Flags {
    /// The address to listen on [default: all, IPv4 and IPv6]
    #[arg(long, help_heading = "Network", value_name = "ADDRESS")]
    pub host: Option<String>,
    /// The port; 0 takes any free one [default: 38281]
    #[arg(long, help_heading = "Network")]
    pub port: Option<u16>,
    /// A certificate chain in PEM form, to take wss:// as well as ws://; read again when it changes
    #[arg(long, help_heading = "Network", value_name = "FILE")]
    pub cert: Option<PathBuf>,
    /// The certificate's key, unless it is in the same file
    #[arg(long, help_heading = "Network", value_name = "FILE", requires = "cert")]
    pub cert_key: Option<PathBuf>,
    /// Answer GET /metrics (Prometheus) and GET /health on the room's port
    #[arg(long, help_heading = "Network")]
    pub metrics: bool,

    /// The password that players need
    #[arg(long, help_heading = "Room")]
    pub password: Option<String>,
    /// The password for `!admin`, which is off without one
    #[arg(long, help_heading = "Room", value_name = "PASSWORD")]
    pub server_password: Option<String>,
    /// A YAML file of `slot name: password` lines; such a slot takes its own password in place of the room's
    #[arg(long, help_heading = "Room", value_name = "FILE")]
    pub slot_passwords: Option<PathBuf>,
    /// The price of a hint, as a percentage of the slot's locations [default: 10]
    #[arg(long, help_heading = "Room", value_name = "PERCENT")]
    pub hint_cost: Option<u32>,
    /// The hint points that a check earns [default: 1]
    #[arg(long, help_heading = "Room", value_name = "POINTS")]
    pub location_check_points: Option<u32>,
    /// When a slot may send out all its world's items: disabled, enabled, goal, auto or auto-enabled [default: auto]
    #[arg(long, help_heading = "Room", value_name = "MODE")]
    pub release_mode: Option<Permission>,
    /// When a slot may fetch all its items from other worlds: the same modes [default: auto]
    #[arg(long, help_heading = "Room", value_name = "MODE")]
    pub collect_mode: Option<Permission>,
    /// When a slot may list the items left in its world: disabled, enabled or goal [default: goal]
    #[arg(long, help_heading = "Room", value_name = "MODE", value_parser = remaining_mode)]
    pub remaining_mode: Option<Permission>,
    /// Whether players may start a countdown: disabled, enabled, or auto for small rooms only [default: auto]
    #[arg(long, help_heading = "Room", value_name = "MODE")]
    pub countdown_mode: Option<CountdownMode>,
    /// Turn `!getitem` off
    #[arg(long, help_heading = "Room")]
    pub disable_item_cheat: bool,
    /// 0 admits only clients of the server's exact version; 1 and 2 admit any that the game allows [default: 2]
    #[arg(long, help_heading = "Room", value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(..=2))]
    pub compatibility: Option<u8>,
    /// Tell each slot only of the items that it finds or receives
    #[arg(long, help_heading = "Room")]
    pub quiet_feed: bool,
    /// Prefer the options that were stored in the multiworld to those of host.yaml
    #[arg(long, help_heading = "Room")]
    pub use_embedded_options: bool,

    /// Where to save; for an .apsave, it is taken over and the save goes beside it [default: beside the multiworld]
    #[arg(long, help_heading = "Server", value_name = "FILE")]
    pub savefile: Option<PathBuf>,
    /// Neither read nor write a save
    #[arg(long, help_heading = "Server")]
    pub disable_save: bool,
    /// Stop after this many seconds without a new check; 0 never does [default: 0]
    #[arg(long, help_heading = "Server", value_name = "SECONDS")]
    pub auto_shutdown: Option<u64>,
    /// The settings file to read [default: host.yaml, if there is one]
    #[arg(long, help_heading = "Server", value_name = "FILE")]
    pub host_yaml: Option<PathBuf>,
    /// The least important messages to log [default: info]
    #[arg(long, alias = "log-level", help_heading = "Server", value_name = "LEVEL", ignore_case = true)]
    pub loglevel: Option<LogLevel>,
    /// Start each line of the log with the time
    #[arg(long, alias = "log-time", help_heading = "Server")]
    pub logtime: bool,
    /// Log every packet, with passwords masked
    #[arg(long, help_heading = "Server")]
    pub log_network: bool,
}

fn remaining_mode(text: &str) -> Result<Permission, &'static str> {
    text.parse().ok().filter(|mode: &Permission| !mode.is_automatic()).ok_or("use disabled, enabled or goal")
}
