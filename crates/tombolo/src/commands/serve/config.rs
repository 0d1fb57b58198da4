//! Lays the flags over `host.yaml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use miette::{Result, miette};
use tombolo_multiworld::Multiworld;
use tombolo_options::Problem;
use tombolo_options::yaml::{Node, Source};
use tombolo_protocol::Value;
use tombolo_room::{OptionError, Options};
use tombolo_server::Settings;
use tracing::Level;
use tracing::subscriber::{DefaultGuard, set_default};

use super::flags::{Flags, LogLevel};

const DEFAULT_PORT: u16 = 38281;

pub struct Config {
    /// The flags, with what `host.yaml` says of the server filled in.
    pub flags: Flags,
    pub multidata: Option<PathBuf>,
    /// What `host.yaml` says of the room, which a multiworld's own options may still replace.
    options: Options,
}

impl Config {
    pub fn load(flags: Flags) -> Result<Self> {
        let file = flags.host_yaml.clone().or_else(|| Some(PathBuf::from("host.yaml")).filter(|file| file.exists()));
        let mut config = Self { flags, multidata: None, options: Options::default() };
        let Some(file) = file else { return Ok(config) };
        let root = Source::read(file)?.document()?;
        root.to_map()?;
        for (key, value) in root.get("server_options").map_or(Ok(&[][..]), Node::to_map)? {
            if !value.is_null() {
                config.take(key, value)?;
            }
        }
        Ok(config)
    }

    fn take(&mut self, key: &Node, value: &Node) -> Result<(), Problem> {
        let flags = &mut self.flags;
        let path = || value.to_text().map(|text| Some(PathBuf::from(text)).filter(|path| path != Path::new("")));
        // Archipelago writes some switches as 0 and 1.
        let switch = || value.as_int().map_or_else(|| value.to_bool(), |number| Ok(number != 0));
        match key.to_text()?.as_str() {
            "host" => fill(&mut flags.host, Some(value.to_text()?)),
            "port" => fill(&mut flags.port, Some(number(value, "a port from 0 to 65535")?)),
            "auto_shutdown" => fill(&mut flags.auto_shutdown, Some(number(value, "a number of seconds")?)),
            "multidata" => self.multidata = path()?,
            "savefile" => fill(&mut flags.savefile, path()?),
            "cert" => fill(&mut flags.cert, path()?),
            "cert_key" => fill(&mut flags.cert_key, path()?),
            "slot_passwords" => fill(&mut flags.slot_passwords, path()?),
            "disable_save" => flags.disable_save |= switch()?,
            "logtime" => flags.logtime |= switch()?,
            "log_network" => flags.log_network |= switch()?,
            "metrics" => flags.metrics |= switch()?,
            "quiet_feed" => flags.quiet_feed |= switch()?,
            "loglevel" => {
                let level = LogLevel::from_str(&value.to_text()?, true);
                fill(
                    &mut flags.loglevel,
                    Some(level.map_err(|_| value.expected("debug, info, warning, error or critical"))?),
                );
            }
            name => {
                // A password such as 007 is what was typed, not the number 7. `false` stands for none.
                let is_text = name.ends_with("password") && value.as_name().as_deref() != Some("false");
                let json = if is_text { value.to_text()?.into() } else { Value::from(value.to_json()) };
                match self.options.set(name, &json) {
                    Err(OptionError::Unknown(_)) => {
                        tracing::warn!("{}", key.warning(format!("`{name}` is no server option, and is ignored")))
                    }
                    other => other.map_err(|error| value.error(error.to_string()))?,
                }
            }
        }
        Ok(())
    }

    pub fn room_options(&self, multiworld: &Multiworld) -> Result<Options> {
        let (flags, mut options) = (&self.flags, self.options.clone());
        for (name, value) in multiworld.server_options.iter().filter(|_| flags.use_embedded_options) {
            match options.set(name, value) {
                Ok(()) | Err(OptionError::Unknown(_)) => {}
                Err(error) => tracing::warn!("Skipping the multiworld's own {name:?}: {error}"),
            }
        }
        let password = |flag: &Option<String>, other| flag.clone().or(other).filter(|text: &String| !text.is_empty());
        options.password = password(&flags.password, options.password);
        options.server_password = password(&flags.server_password, options.server_password);
        options.hint_cost = flags.hint_cost.unwrap_or(options.hint_cost);
        options.location_check_points = flags.location_check_points.unwrap_or(options.location_check_points);
        options.release_mode = flags.release_mode.unwrap_or(options.release_mode);
        options.collect_mode = flags.collect_mode.unwrap_or(options.collect_mode);
        options.remaining_mode = flags.remaining_mode.unwrap_or(options.remaining_mode);
        options.countdown_mode = flags.countdown_mode.unwrap_or(options.countdown_mode);
        options.compatibility = flags.compatibility.unwrap_or(options.compatibility);
        options.item_cheat &= !flags.disable_item_cheat;
        options.quiet_feed |= flags.quiet_feed;
        options.saving = !flags.disable_save;
        if let Some(file) = &flags.slot_passwords {
            options.slot_passwords = slot_passwords(file, multiworld)?;
        }
        Ok(options)
    }

    pub fn host(&self) -> Option<&str> {
        self.flags.host.as_deref().filter(|host| !host.is_empty())
    }

    pub fn port(&self) -> u16 {
        self.flags.port.unwrap_or(DEFAULT_PORT)
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.auto_shutdown = self.flags.auto_shutdown.filter(|&seconds| seconds > 0).map(Duration::from_secs);
        settings.log_network = self.flags.log_network;
        settings
    }

    /// Applies to this thread, on which the whole server logs.
    pub fn start_logging(&self) -> DefaultGuard {
        let level = match self.flags.loglevel.unwrap_or(LogLevel::Info) {
            LogLevel::Debug => Level::DEBUG,
            LogLevel::Info => Level::INFO,
            LogLevel::Warning => Level::WARN,
            LogLevel::Error | LogLevel::Critical => Level::ERROR,
        };
        // A log on a full disk must not end the server.
        let log = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
        let log = log.with_target(false).with_max_level(level);
        if self.flags.logtime { set_default(log.finish()) } else { set_default(log.without_time().finish()) }
    }
}

/// A misspelt name would leave its slot open, so it is an error.
fn slot_passwords(file: &Path, multiworld: &Multiworld) -> Result<BTreeMap<String, String>> {
    let names = || multiworld.slots.iter().map(|slot| &slot.info.name);
    let mut passwords = BTreeMap::new();
    for (key, value) in Source::read(file)?.document()?.to_map()? {
        let name = key.to_text()?;
        // These errors do not quote the file, whose lines are passwords.
        let failed = |cause: &str| miette!("{}:{}: {cause}", file.display(), key.span().line());
        if !names().any(|known| *known == name) {
            let closest = tombolo_options::closest(&name, names().map(String::as_str));
            let advice = closest.map(|name| format!("; did you mean {name:?}?")).unwrap_or_default();
            return Err(failed(&format!("no slot is called {name:?}{advice}")));
        }
        let password = value.as_name().filter(|password| !password.is_empty());
        passwords.insert(name, password.ok_or_else(|| failed("the password is missing or needs quotes"))?.into_owned());
    }
    Ok(passwords)
}

fn fill<T>(flag: &mut Option<T>, from_file: Option<T>) {
    *flag = flag.take().or(from_file);
}

fn number<T: TryFrom<i64>>(value: &Node, expected: &str) -> Result<T, Problem> {
    T::try_from(value.to_int()?).map_err(|_| value.expected(expected))
}
