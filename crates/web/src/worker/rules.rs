//! What the organiser decides.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tombolo_generate::{Settings, SpoilerLevel};
use tombolo_options::Plando;

/// The rules of one generation and of its rooms. Lobbies and jobs hold them as JSON.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Rules {
    pub(crate) race: bool,
    /// As `--spoiler`.
    pub(crate) spoiler: u8,
    /// As `--plando`.
    pub(crate) plando: String,
    /// Whether a file called `meta.yaml` overrides the others. Never in a lobby, where any player could send one.
    pub(crate) honours_meta: bool,
    /// Options for the room, as `/option` takes them.
    pub(crate) room: BTreeMap<String, String>,
}

impl Default for Rules {
    fn default() -> Rules {
        let plando = Plando::default().to_string();
        Rules { race: false, spoiler: 3, plando, honours_meta: false, room: BTreeMap::new() }
    }
}

impl Rules {
    pub(crate) fn plando(&self) -> Plando {
        self.plando.parse().unwrap_or_default()
    }

    /// The generator's settings, with a fresh seed.
    pub(super) fn settings(&self) -> Settings {
        let mut settings = Settings::new(rand::random::<u64>().into());
        settings.rolling.plando = self.plando();
        settings.spoiler = match self.spoiler {
            0 => SpoilerLevel::None,
            1 => SpoilerLevel::Basic,
            2 => SpoilerLevel::Playthrough,
            _ => SpoilerLevel::Paths,
        };
        let mut room = self.room.clone();
        if self.race {
            settings.race(rand::random());
            settings.spoiler = SpoilerLevel::None;
            room.extend([("item_cheat".into(), "off".into()), ("remaining_mode".into(), "disabled".into())]);
        }
        for (name, text) in room {
            // Archipelago's server reads these too, and takes any text for true.
            let value = match name.as_str() {
                "item_cheat" => matches!(text.as_str(), "on").into(),
                "hint_cost" => text.parse::<u32>().unwrap_or_default().into(),
                _ => text.into(),
            };
            settings.server_options.insert(name, value);
        }
        settings
    }
}
