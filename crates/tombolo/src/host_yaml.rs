//! Archipelago's settings file.

use std::path::Path;

use tombolo_options::Problem;
use tombolo_options::yaml::{Node, Source};
use tombolo_protocol::Value;

/// The sections of `host.yaml`; none if there is no such file.
pub struct HostYaml(Option<Node>);

impl HostYaml {
    /// Reads `named`, or else `host.yaml` in the current folder if it is there.
    pub fn load(named: Option<&Path>) -> Result<Self, Problem> {
        let Some(file) = named.or(Some(Path::new("host.yaml")).filter(|file| file.exists())) else {
            return Ok(Self(None));
        };
        let source = Source::read(file)?;
        // Without its text, because the line may hold a password.
        source.encoding_warning().inspect(|warning| tracing::warn!("{warning}"));
        let root = source.document()?;
        root.to_map()?;
        Ok(Self(Some(root)))
    }

    pub fn section(&self, name: &str) -> Option<&Node> {
        self.0.as_ref()?.get(name)
    }

    /// An entry that is there and not null.
    pub fn get(&self, section: &str, key: &str) -> Option<&Node> {
        self.section(section)?.get(key).filter(|node| !node.is_null())
    }
}

/// Archipelago writes some switches as 0 and 1.
pub fn switch(node: &Node) -> Result<bool, Problem> {
    node.as_int().map_or_else(|| node.to_bool(), |number| Ok(number != 0))
}

pub fn number<T: TryFrom<i64>>(node: &Node, expected: &str) -> Result<T, Problem> {
    T::try_from(node.to_int()?).map_err(|_| node.expected(expected))
}

/// The value of one of a room's options.
pub fn server_option(name: &str, node: &Node) -> Result<Value, Problem> {
    // A password such as 007 is what was typed, not the number 7. `false` stands for none.
    let is_text = name.ends_with("password") && node.as_name().as_deref() != Some("false");
    Ok(if is_text { node.to_text()?.into() } else { node.to_json().into() })
}
