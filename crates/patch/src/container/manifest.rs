//! Reading `archipelago.json`. Worlds add keys and bend the types of others, so little is required.

use serde_json::{Map, Value};
use tombolo_protocol::printable;

use super::{DELTA, MANIFEST};
use crate::error::damaged;
use crate::{Fingerprint, Info, PatchError, Result};

/// The container version of Archipelago 0.6.7.
pub const VERSION: u64 = 7;

pub const APPLY_BSDIFF4: &str = "apply_bsdiff4";
pub const APPLY_TOKENS: &str = "apply_tokens";
pub const CALC_SNES_CRC: &str = "calc_snes_crc";

/// A step that every world has, with the name of its file.
pub enum Step {
    Bsdiff4(String),
    Tokens(String),
    SnesCrc,
}

pub struct Manifest(Map<String, Value>);

impl Manifest {
    pub fn parse(json: &[u8]) -> Result<Self> {
        let keys = serde_json::from_slice(json);
        keys.map(Self).map_err(|cause| damaged(printable(&format!("{MANIFEST} cannot be read ({cause})"))))
    }

    fn get(&self, key: &str) -> &Value {
        self.0.get(key).unwrap_or(&Value::Null)
    }

    pub fn steps(&self, has_delta: bool) -> Result<Vec<Step>> {
        if let Some(needed) = self.get("compatible_version").as_u64().filter(|&needed| needed > VERSION) {
            return Err(PatchError::Unsupported(format!(
                "container version {needed}, and the latest known is {VERSION}"
            )));
        }
        match self.get("procedure") {
            Value::Array(steps) => steps.iter().map(|step| self.step(step)).collect(),
            Value::String(custom) => Err(self.world_step(custom)),
            // Containers from before there were procedures.
            Value::Null if has_delta => Ok(vec![Step::Bsdiff4(DELTA.into())]),
            Value::Null => Err(PatchError::Unsupported("no procedure: it is a file for the game's own client".into())),
            _ => Err(damaged("its procedure is not a list")),
        }
    }

    fn step(&self, step: &Value) -> Result<Step> {
        let (name, arguments) = parts(step).ok_or_else(|| damaged("a step is not a name and a list of arguments"))?;
        match (name, arguments) {
            (APPLY_BSDIFF4, [Value::String(file)]) => Ok(Step::Bsdiff4(file.clone())),
            (APPLY_TOKENS, [Value::String(file)]) => Ok(Step::Tokens(file.clone())),
            (CALC_SNES_CRC, []) => Ok(Step::SnesCrc),
            // With other arguments, a usual name is a world's own version of the step.
            _ => Err(self.world_step(name)),
        }
    }

    fn world_step(&self, step: &str) -> PatchError {
        let game = self.get("game").as_str().unwrap_or("its game");
        PatchError::WorldStep { step: printable(step), game: printable(game) }
    }

    pub fn describe(&self, info: &mut Info) {
        let checksums = match self.get("base_checksum") {
            Value::Array(several) => several.as_slice(),
            one => std::slice::from_ref(one),
        };
        info.bases = checksums.iter().filter_map(|checksum| parse_md5(checksum.as_str()?)).collect();
        if info.bases.is_empty() {
            info.detail("Not an MD5", text(self.get("base_checksum")));
        }
        let rows = [
            ("Game", "game"),
            ("Slot", "player"),
            ("Player", "player_name"),
            ("Server", "server"),
            ("Result type", "result_file_ending"),
        ];
        rows.into_iter().for_each(|(label, key)| info.detail(label, text(self.get(key))));
        for (name, arguments) in self.get("procedure").as_array().into_iter().flatten().filter_map(parts) {
            info.detail("Step", format_args!("{name}({})", arguments.iter().map(text).collect::<Vec<_>>().join(", ")));
        }
    }
}

fn parts(step: &Value) -> Option<(&str, &[Value])> {
    let [Value::String(name), Value::Array(arguments)] = step.as_array()?.as_slice() else { return None };
    Some((name, arguments))
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn parse_md5(hex: &str) -> Option<Fingerprint> {
    let digest = u128::from_str_radix(hex, 16).ok().filter(|_| hex.len() == 32)?;
    Some(Fingerprint::Md5(digest.to_be_bytes()))
}
