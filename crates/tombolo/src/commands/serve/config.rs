//! Lays the flags over `host.yaml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use miette::{Result, miette};
use tombolo_multiworld::Multiworld;
use tombolo_options::Problem;
use tombolo_options::yaml::{Node, Source};
use tombolo_room::{OptionError, Options};
use tombolo_server::Settings;

use super::Flags;
use crate::host_yaml::{HostYaml, number, server_option, switch};
use crate::logging::LogLevel;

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
        let file = HostYaml::load(flags.host_yaml.as_deref())?;
        let mut config = Self { flags, multidata: None, options: Options::default() };
        for (key, value) in file.section("server_options").map_or(Ok(&[][..]), Node::to_map)? {
            if !value.is_null() {
                config.take(key, value)?;
            }
        }
        Ok(config)
    }

    fn take(&mut self, key: &Node, value: &Node) -> Result<(), Problem> {
        let flags = &mut self.flags;
        let path = || value.to_text().map(|text| Some(PathBuf::from(text)).filter(|path| path != Path::new("")));
        match key.to_text()?.as_str() {
            "host" => fill(&mut flags.host, Some(value.to_text()?)),
            "port" => fill(&mut flags.port, Some(number(value, "a port from 0 to 65535")?)),
            "auto_shutdown" => fill(&mut flags.auto_shutdown, Some(number(value, "a number of seconds")?)),
            "multidata" => self.multidata = path()?,
            "savefile" => fill(&mut flags.savefile, path()?),
            "cert" => fill(&mut flags.cert, path()?),
            "cert_key" => fill(&mut flags.cert_key, path()?),
            "slot_passwords" => fill(&mut flags.slot_passwords, path()?),
            "disable_save" => flags.disable_save |= switch(value)?,
            "logtime" => flags.logtime |= switch(value)?,
            "log_network" => flags.log_network |= switch(value)?,
            "metrics" => flags.metrics |= switch(value)?,
            "quiet_feed" => flags.quiet_feed |= switch(value)?,
            "loglevel" => {
                let level = LogLevel::from_str(&value.to_text()?, true);
                fill(
                    &mut flags.loglevel,
                    Some(level.map_err(|_| value.expected("debug, info, warning, error or critical"))?),
                );
            }
            name => match self.options.set(name, &server_option(name, value)?) {
                Err(OptionError::Unknown(_)) => {
                    tracing::warn!("{}", key.warning(format!("`{name}` is no server option, and is ignored")))
                }
                other => other.map_err(|error| value.error(error.to_string()))?,
            },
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
}

/// A misspelt name would leave its slot open, so it is an error.
fn slot_passwords(file: &Path, multiworld: &Multiworld) -> Result<BTreeMap<String, String>> {
    let names = || multiworld.slots.iter().map(|slot| &slot.info.name);
    let mut passwords = BTreeMap::new();
    let source = Source::read(file)?;
    if let Some(warning) = source.encoding_warning() {
        tracing::warn!("{warning}");
    }
    for (key, value) in source.document()?.to_map()? {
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
    miette::ensure!(!passwords.is_empty(), "{} has no `slot name: password` line", file.display());
    Ok(passwords)
}

fn fill<T>(flag: &mut Option<T>, from_file: Option<T>) {
    *flag = flag.take().or(from_file);
}
