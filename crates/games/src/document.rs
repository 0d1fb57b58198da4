//! What a game's author has written for its players.

use tombolo_options::Problem;

use crate::Files;

/// A game's `README.md`, or a Markdown file in its `docs` folder.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document {
    /// The file's name without its folder and ending, such as `setup_en`.
    pub name: String,
    /// Its text, which may hold HTML and any link.
    pub markdown: String,
}

impl Document {
    pub(crate) fn all_in(files: Result<Files, Problem>, game: &str, warn: &dyn Fn(Problem)) -> Vec<Self> {
        let Ok(files) = files.map_err(warn) else { return Vec::new() };
        let mut paths = files.list("docs").map_err(warn).unwrap_or_default();
        // Beside a `docs` folder, a README is for the game's developers.
        if !paths.iter().any(|path| path.ends_with(".md")) {
            paths.push("README.md".into());
        }
        let read = |path: &String| {
            let name = path.trim_start_matches("docs/").strip_suffix(".md")?.to_owned();
            Some(Self { name, markdown: files.source(path).map_err(warn).ok()??.text().to_owned() })
        };
        let mut documents: Vec<_> = paths.iter().filter_map(read).collect();
        // Archipelago calls the overview `en_GAME`, and a guide `TOPIC_en`. One package may hold several games.
        let overview = format!("en_{game}");
        documents
            .sort_by_key(|Self { name, .. }| (*name != overview, !name.starts_with("en_"), !name.ends_with("_en")));
        documents
    }
}
