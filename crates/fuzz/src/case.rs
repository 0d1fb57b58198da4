//! The input of one run.

use std::fmt::Write;
use std::sync::Arc;

use tombolo_options::yaml::{Node, Source};

/// The name of every slot that the fuzzer writes.
pub(crate) const SLOT_NAME: &str = "Fuzz{number}";

/// A seed and player files.
#[derive(Clone)]
pub(crate) struct Case {
    pub seed: u32,
    /// The game, or `multi` or `sample`: what the run is filed under.
    pub subject: Arc<str>,
    pub files: Vec<PlayerFile>,
}

#[derive(Clone)]
pub(crate) enum PlayerFile {
    /// One slot, which may be taken apart.
    Document(Node),
    /// Someone's file, which stays as it was written.
    Static(Source),
}

impl Case {
    /// Each file's name and text. The names sort in slot order, as a folder is read.
    pub fn texts(&self) -> Vec<(String, String)> {
        let width = self.files.len().to_string().len();
        let file = |(file, number): (&PlayerFile, usize)| match file {
            PlayerFile::Document(root) => (format!("{number:0width$}.yaml"), document(root)),
            PlayerFile::Static(source) => (format!("{number:0width$}-static.yaml"), source.text().to_owned()),
        };
        self.files.iter().zip(1..).map(file).collect()
    }

    /// A line for each file: its game, and the options that it sets.
    pub fn summary(&self) -> Vec<String> {
        let line = |file: &PlayerFile| match file {
            PlayerFile::Static(source) => source.name().to_owned(),
            PlayerFile::Document(root) => {
                let entries = root.as_map().unwrap_or_default().iter().filter(|(key, _)| !is_heading(key));
                let entry = |(key, value): &(Node, Node)| match value.as_map() {
                    Some([]) => format!("{key}: defaults"),
                    _ => format!("{key}: {value}"),
                };
                entries.map(entry).collect::<Vec<_>>().join(", ")
            }
        };
        self.files.iter().map(line).collect()
    }
}

/// Whether this key of a document says who plays what, rather than how.
pub(crate) fn is_heading(key: &Node) -> bool {
    matches!(key.as_str(), Some("name" | "game" | "description" | "requires"))
}

/// One option a line.
fn document(root: &Node) -> String {
    let mut text = String::new();
    for (key, value) in root.as_map().unwrap_or_default() {
        _ = match value.as_map() {
            None | Some([]) => writeln!(text, "{key}: {value}"),
            Some(options) => writeln!(text, "{key}:")
                .and_then(|()| options.iter().try_for_each(|(name, value)| writeln!(text, "  {name}: {value}"))),
        };
    }
    text
}
