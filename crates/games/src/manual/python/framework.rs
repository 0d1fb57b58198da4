//! Recognising a game's copy of Manual: that it is unedited, and how it behaves.

use std::sync::LazyLock;

use tombolo_options::Problems;

use super::syntax::{Module, Statement, unquoted};
use super::{BUNDLED_FUNCTIONS, finding, hooks};
use crate::manual::release::Release;

/// Manual's files that bear on generation.
pub(super) const FILES: [&str; 10] = [
    "__init__.py",
    "Data.py",
    "Game.py",
    "Helpers.py",
    "Items.py",
    "Locations.py",
    "Options.py",
    "Regions.py",
    "Rules.py",
    "container.py",
];
/// Its files for the client, the website and checking data, which a game may edit as it likes.
const OTHER_FILES: [&str; 3] = ["DataValidation.py", "ManualClient.py", "Meta.py"];
/// The same holds for these definitions, which serve the launcher and trackers.
const OTHER_DEFINITIONS: [&str; 5] =
    ["launch_client", "add_client_to_launcher", "VersionedComponent", "ManualWeb", "interpret_slot_data"];

/// The fingerprint of each part of those files at every commit of Manual's main branch, sorted.
static STOCK: LazyLock<Vec<u64>> = LazyLock::new(|| {
    include_str!("fingerprints.txt").split_whitespace().filter_map(|hex| u64::from_str_radix(hex, 16).ok()).collect()
});

/// For each behaviour, a word that came into a file with it, or with `false`, left the file.
const SIGNS: [(Release, &str, &str, bool); 32] = [
    (Release::STARTING_INDEX, "Game.py", "100000000", false),
    (Release::SAME_FIRST_ID, "Locations.py", "500", false),
    (Release::OWN_IDS, "Items.py", "item_id", true),
    (Release::NAMED_GOALS, "Locations.py", "victory_names", true),
    (Release::VALUE_GROUPS, "Items.py", "group_name", true),
    (Release::TEXT_CATEGORY, "Items.py", "isinstance", true),
    (Release::LISTED_FILLER, "Items.py", "filler_found", true),
    (Release::PREHINT, "Regions.py", "\"prehint", true),
    (Release::HINT_ENTRANCE, "__init__.py", "\"hint_entrance", true),
    (Release::EARLY_COUNTS, "__init__.py", "\"local_early", true),
    (Release::COMBINED_CLASSES, "__init__.py", "useful_traps", true),
    (Release::CLASS_COUNTS, "__init__.py", "\"classification_count", true),
    (Release::JOINED_PLACEMENT, "__init__.py", "forbid_messages", true),
    (Release::OPTIONAL_START, "__init__.py", "resolve_yaml_option", true),
    (Release::OPTIONS_FILE, "Options.py", "option_table", true),
    (Release::TRAP_OPTION_IF_TRAPS, "Options.py", "item_table", true),
    (Release::DEATH_LINK, "Options.py", "\"death_link", true),
    (Release::INVENTORY_FROM_POOL, "Options.py", "StartInventoryPool", true),
    (Release::DIAGRAM_OPTION, "Options.py", "GenerateRegionDiagram", true),
    (Release::OPTIONS_IN_SLOT_DATA, "__init__.py", "common_options", true),
    (Release::LEAN_SLOT_DATA, "__init__.py", "\"start_inventory_from_pool", true),
    (Release::ENTRANCE_RULES, "Rules.py", "\"entrance_requires", true),
    (Release::EVENTS, "Locations.py", "event_table", true),
    (Release::OPTIONAL_EVENTS, "Regions.py", "is_event_enabled", true),
    (Release::COUNTS_POOL, "Rules.py", "items_counts", true),
    (Release::COUNTS_START, "Rules.py", "get_items", false),
    (Release::COUNTS_PROGRESSION, "Rules.py", "only_progression", true),
    (Release::COUNTS_EVENTS, "__init__.py", "placed_pool", true),
    (Release::SPARE_GOALS, "Game.py", "unused_goals_are_locations", true),
    (Release::ZIPPED_CLIENT_FILE, "__init__.py", "APManualFile", true),
    (Release::GROUPS_FROM_RIGHT, "Rules.py", "rule_builder", true),
    (Release::STRICT_REQUIRES, "Rules.py", "rule_builder", true),
];

/// How these files behave. Where one is missing, the newest behaviour is assumed.
pub(super) fn release(modules: &[Module]) -> Release {
    let shows = |&(_, path, word, is_new): &(Release, &str, &str, bool)| {
        modules.iter().find(|module| module.path == path).is_none_or(|module| module.mentions(word) == is_new)
    };
    SIGNS.into_iter().filter(shows).map(|(behaviour, ..)| behaviour).collect()
}

pub(super) fn is_manuals(path: &str) -> bool {
    FILES.contains(&path) || OTHER_FILES.contains(&path)
}

/// Reports each part of a module that no release has. A function that was added and is never used does no harm.
pub(super) fn check(module: &Module, all: &[Module], findings: &mut Problems) {
    for part in parts(module).into_iter().filter(|part| STOCK.binary_search(&part.fingerprint).is_err()) {
        let is_unused = |name: &str| {
            !BUNDLED_FUNCTIONS.contains(&name) && all.iter().map(|module| module.count(name)).sum::<usize>() == 1
        };
        let what = match part.first.defined() {
            Some(name) if part.is_function && is_unused(name) => continue,
            Some(name) => format!("`{name}` is edited, or is from an unknown release of Manual"),
            None => {
                "the code outside this file's functions is edited, or is from an unknown release of Manual".to_owned()
            }
        };
        findings.push(finding(module, part.first, &what));
    }
    for (statement, paths) in module.relative_imports() {
        if !paths
            .iter()
            .any(|path| is_manuals(path) || path != hooks::FILES[0] && hooks::FILES.contains(&path.as_str()))
            && !matches!(statement.tokens[..], ["from", ".", "import", "ManualWorld"])
        {
            findings.push(finding(module, statement, "Manual's code is edited to use a module of the game's own"));
        }
    }
}

/// The functions of a module that no release has.
pub(super) fn added_functions<'a>(module: &Module<'a>) -> impl Iterator<Item = &'a str> {
    let is_added = |statement: &&Statement| matches!(statement.tokens[..], ["def", ..]) && !is_stock(statement);
    module.statements.iter().filter(is_added).filter_map(Statement::defined)
}

pub(super) fn is_stock(function: &Statement) -> bool {
    STOCK.binary_search(&Fingerprint::of([function])).is_ok()
}

/// A function, a method, a class without the bodies of its methods, or the rest of a module.
struct Part<'a> {
    first: &'a Statement<'a>,
    fingerprint: u64,
    is_function: bool,
}

fn parts<'a>(module: &'a Module) -> Vec<Part<'a>> {
    let matters = |statement: &&Statement| {
        !is_skipped(statement) && statement.defined().is_none_or(|name| !OTHER_DEFINITIONS.contains(&name))
    };
    let function = |first, is_function| Part { first, fingerprint: Fingerprint::of([first]), is_function };
    let (mut parts, mut rest) = (Vec::new(), Vec::new());
    for statement in module.statements.iter().filter(matters) {
        match statement.tokens[..] {
            ["def", ..] => parts.push(function(statement, true)),
            ["class", ..] => {
                let mut outline = Fingerprint::new();
                outline.add_tokens(&statement.tokens);
                for member in statement.body.iter().filter(matters) {
                    if let Some(method) = member.defined() {
                        outline.add_tokens(&[method]);
                        parts.push(function(member, false));
                    } else {
                        outline.add(member);
                    }
                }
                parts.push(Part { first: statement, fingerprint: outline.0, is_function: false });
            }
            _ => rest.push(statement),
        }
    }
    parts.extend(rest.first().map(|first| Part {
        first,
        fingerprint: Fingerprint::of(rest.clone()),
        is_function: false,
    }));
    parts
}

fn is_skipped(statement: &Statement) -> bool {
    statement.is_blank() || statement.is_import()
}

/// FNV-1a of tokens and blocks, so comments, docstrings, layout and the kind of quotes make no difference.
struct Fingerprint(u64);

impl Fingerprint {
    fn new() -> Self {
        Self(0xCBF2_9CE4_8422_2325)
    }

    fn of<'a>(statements: impl IntoIterator<Item = &'a Statement<'a>>) -> u64 {
        let mut fingerprint = Self::new();
        statements.into_iter().for_each(|statement| fingerprint.add(statement));
        fingerprint.0
    }

    fn add(&mut self, statement: &Statement) {
        self.add_tokens(&statement.tokens);
        self.add_tokens(&["\n{"]);
        statement.body.iter().filter(|inner| !is_skipped(inner)).for_each(|inner| self.add(inner));
        self.add_tokens(&["\n}"]);
    }

    fn add_tokens(&mut self, tokens: &[&str]) {
        for byte in tokens.iter().flat_map(|token| unquoted(token).bytes().chain([0])) {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::process::Command;

    use tombolo_options::yaml::Source;

    use super::*;

    #[test]
    fn the_fingerprints_are_sorted_and_every_behaviour_has_a_sign() {
        assert!(!STOCK.is_empty() && STOCK.is_sorted());
        assert_eq!(SIGNS.into_iter().map(|(behaviour, ..)| behaviour).collect::<Release>(), Release::all());
    }

    /// When it fails, it writes the new list. Keep that only once [`SIGNS`] covers what the new commits change.
    #[test]
    #[ignore = "needs a git clone of Manual, named by MANUAL_REPOSITORY"]
    fn the_fingerprints_cover_manuals_history() {
        let repository = std::env::var("MANUAL_REPOSITORY").unwrap();
        let git = |arguments: &[&str]| {
            Command::new("git").arg("-C").arg(&repository).args(arguments).output().unwrap().stdout
        };
        let log =
            git(&["log", "--first-parent", "--raw", "--no-abbrev", "--no-renames", "--format=", "HEAD", "--tags"]);
        let mut fingerprints = BTreeSet::new();
        for line in String::from_utf8(log).unwrap().lines() {
            let [_, _, _, blob, _, path] = line.split_whitespace().collect::<Vec<_>>()[..] else { continue };
            let path = path.trim_start_matches("src/");
            if FILES.contains(&path) || path == super::super::RULE_HOOKS {
                let source = Source::decode(path, &git(&["cat-file", "blob", blob])).unwrap();
                let module = Module::parse(path, &source).unwrap();
                let is_bundled =
                    |part: &Part| part.first.defined().is_some_and(|name| BUNDLED_FUNCTIONS.contains(&name));
                let parts = parts(&module).into_iter().filter(|part| FILES.contains(&path) || is_bundled(part));
                fingerprints.extend(parts.map(|part| part.fingerprint));
            }
        }
        let fingerprints = Vec::from_iter(fingerprints);
        if fingerprints != *STOCK {
            let line =
                |row: &[u64]| row.iter().map(|value| format!("{value:016x}")).collect::<Vec<_>>().join(" ") + "\n";
            let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/manual/python/fingerprints.txt");
            std::fs::write(path, fingerprints.chunks(7).map(line).collect::<String>()).unwrap();
            panic!("{path} was out of date and has been rewritten");
        }
    }
}
