//! Lays the flags over `host.yaml`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use miette::{IntoDiagnostic, Result};
use tombolo_generate::{Settings, SpoilerLevel};
use tombolo_options::yaml::Node;
use tombolo_options::{PlayerFiles, Problem};
use tombolo_protocol::{Map, Value};

use super::flags::{Flags, PanicMethod};
use crate::host_yaml::{self, HostYaml};
use crate::logging::LogLevel;

pub struct Config {
    pub flags: Flags,
    pub settings: Settings,
    pub players: PathBuf,
    pub output: PathBuf,
    pub log_level: Option<LogLevel>,
    pub log_time: bool,
    weights: PathBuf,
    meta: PathBuf,
}

impl Config {
    pub fn load(flags: Flags, host_yaml: Option<&Path>) -> Result<Self> {
        let file = HostYaml::load(host_yaml)?;
        let entry = |key| file.get("generator", key);
        let path = |flag: &Option<PathBuf>, node: Option<&Node>, default: &str| -> Result<PathBuf> {
            let written = node.map(Node::to_text).transpose()?;
            Ok(flag.clone().unwrap_or_else(|| written.as_deref().unwrap_or(default).into()))
        };
        let switch = |key| entry(key).map_or(Ok(false), host_yaml::switch);

        let mut settings = Settings::new(flags.seed.map_or_else(|| rand::random::<u64>().into(), i128::cast_unsigned));
        if flags.race || switch("race")? {
            settings.race(rand::random());
        }
        let plando =
            entry("plando_options").map(|node| node.to_text()?.parse().map_err(|error: Problem| error.at(node.span())));
        settings.rolling.plando = flags.plando.or(plando.transpose()?).unwrap_or_default();
        let multi = entry("players").map(|node| host_yaml::number(node, "a number of slots"));
        settings.rolling.multi = flags.multi.or(multi.transpose()?).unwrap_or(0);
        settings.rolling.same_options = flags.sameoptions;
        settings.balancing = !flags.skip_prog_balancing;
        settings.strict = flags.strict;
        settings.json_spoiler = flags.spoiler_json;
        let spoiler = entry("spoiler").map(|node| host_yaml::number(node, "a level from 0 to 3"));
        settings.spoiler = match flags.spoiler.or(spoiler.transpose()?) {
            Some(0) => SpoilerLevel::None,
            Some(1) => SpoilerLevel::Basic,
            Some(2) => SpoilerLevel::Playthrough,
            _ => SpoilerLevel::Paths,
        };
        settings.panic_method = match flags.panic_method.or(entry("panic_method").map(choice).transpose()?) {
            None | Some(PanicMethod::Swap) => tombolo_generate::PanicMethod::Swap,
            Some(PanicMethod::Raise) => tombolo_generate::PanicMethod::Raise,
            Some(PanicMethod::StartInventory) => tombolo_generate::PanicMethod::StartInventory,
        };
        settings.server_options = server_options(&file)?;
        if let Some(threads) = flags.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.get().into()).build_global().into_diagnostic()?;
        }
        Ok(Self {
            settings,
            players: path(&None, entry("player_files_path"), "Players")?,
            output: path(&flags.outputpath, file.get("general_options", "output_path"), "output")?,
            weights: path(&flags.weights_file_path, entry("weights_file_path"), "weights.yaml")?,
            meta: path(&flags.meta_file_path, entry("meta_file_path"), "meta.yaml")?,
            log_level: entry("loglevel").map(choice).transpose()?,
            log_time: switch("logtime")?,
            flags,
        })
    }

    pub fn player_files(&self) -> PlayerFiles {
        PlayerFiles::read_folder_with(&self.players, &self.weights, &self.meta)
    }
}

fn choice<T: ValueEnum>(node: &Node) -> Result<T, Problem> {
    T::from_str(&node.to_text()?, true).map_err(|_| {
        let names: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
        node.expected(&format!("one of {}", names.iter().map(|name| name.get_name()).collect::<Vec<_>>().join(", ")))
    })
}

/// The room's options as the multiworld carries them, for a server that is told to use those.
fn server_options(file: &HostYaml) -> Result<Map, Problem> {
    let defaults: [(&str, Value); 10] = [
        ("password", Value::Null),
        ("server_password", Value::Null),
        ("disable_item_cheat", false.into()),
        ("location_check_points", 1.into()),
        ("hint_cost", 10.into()),
        ("release_mode", "auto".into()),
        ("collect_mode", "auto".into()),
        ("remaining_mode", "goal".into()),
        ("countdown_mode", "auto".into()),
        ("compatibility", 2.into()),
    ];
    let option = |(name, default): (&str, Value)| {
        let written = file.get("server_options", name).map(|node| host_yaml::server_option(name, node));
        Ok((name.to_owned(), written.transpose()?.unwrap_or(default)))
    };
    defaults.into_iter().map(option).collect()
}
