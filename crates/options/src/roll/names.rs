//! Slot names: placeholders, the limit of 16 characters, and uniqueness.

use std::collections::HashMap;
use std::path::Path;

use crate::problem::quoted;
use crate::read::cut_name;
use crate::yaml::{Node, Span};
use crate::{GameSchema, ItemLink, Problem, Problems};

/// The name that was written, or else the file's; slots from the weights file are `Player` and their number.
pub(super) fn or_default(written: Option<Node>, document: &Node, is_from_weights: bool) -> Node {
    written.filter(|name| !name.is_null()).unwrap_or_else(|| {
        let stem = document.span().source().and_then(|source| Path::new(source.name()).file_stem()?.to_str());
        Node::from(stem.filter(|_| !is_from_weights).unwrap_or("Player{player}")).at(document.span().clone())
    })
}

/// The names that are taken so far, of slots and of item links.
#[derive(Default)]
pub(super) struct Roster {
    /// How often each name, in lower case and before its placeholders are filled, has been written.
    uses: HashMap<String, usize>,
    /// By final name in lower case.
    taken: HashMap<String, (String, Span)>,
    links: Vec<Link>,
}

struct Link {
    name: String,
    slot: usize,
    game: String,
    place: Span,
}

impl Roster {
    /// Gives the slot its final name.
    pub fn admit(&mut self, written: &Node, slot: usize, found: &mut Problems) -> Option<String> {
        let name = self.preview(written, slot, found);
        *self.uses.entry(written.as_name()?.to_lowercase()).or_default() += 1;
        let name = name?;
        if let Some(problem) = self.clash(&name, written) {
            found.push(problem);
            return None;
        }
        self.taken.insert(name.to_lowercase(), (name.clone(), written.span().clone()));
        Some(name)
    }

    /// The name that the slot would get, if it is a valid one.
    pub fn preview(&self, written: &Node, slot: usize, found: &mut Problems) -> Option<String> {
        let template = found.keep(written.to_text().map_err(|problem| problem.about("name")))?;
        let number = self.uses.get(&template.to_lowercase()).unwrap_or(&0) + 1;
        let full = fill_placeholders(&template, slot, number);
        let name = cut_name(&full);
        let refusal = match name {
            "" => "the name is blank",
            "Archipelago" => "the name `Archipelago` belongs to the server",
            _ if name.contains(char::is_control) => "the name contains a line break or another control character",
            _ => {
                if name != full.trim() {
                    let message = format!("the name {} will be cut to {}", quoted(full.trim()), quoted(name));
                    found.push(written.warning(message).with_help("names have at most 16 characters"));
                }
                return Some(name.to_owned());
            }
        };
        found.push(written.error(refusal).with_help("choose another name, of 1 to 16 characters"));
        None
    }

    /// The error for a name that an earlier slot has.
    pub fn clash(&self, name: &str, written: &Node) -> Option<Problem> {
        let (_, earlier) = self.taken.get(&name.to_lowercase())?;
        let help = "names must differ in their first 16 characters, ignoring case; `{number}` in a name numbers them";
        Some(written.error(format!("the name {} is already used at {earlier}", quoted(name))).with_help(help))
    }

    pub fn note_links(&mut self, links: &[ItemLink], slot: usize, game: &GameSchema, section: &Node) {
        for link in links {
            let place = section.get("item_links").unwrap_or(section).span().clone();
            self.links.push(Link { name: link.name.clone(), slot, game: game.name.clone(), place });
        }
    }

    /// A link becomes a slot of its own, so it needs one game and a name that no player has.
    pub fn check_links(&self, found: &mut Problems) {
        let mut first_of_name = HashMap::new();
        for link in &self.links {
            let first = *first_of_name.entry(&link.name).or_insert(link);
            let conflict = match self.taken.get(&link.name.to_lowercase()) {
                Some((player, place)) if *player == link.name => format!("has the name of the player at {place}"),
                _ if first.game != link.game && first.slot != link.slot => {
                    format!("is for {}, but at {} it is for {}", link.game, first.place, first.game)
                }
                _ => continue,
            };
            let problem = Problem::error(format!("the item link {} {conflict}", quoted(&link.name)));
            found.push(problem.at(&link.place).with_help("give the link another name"));
        }
    }
}

fn fill_placeholders(template: &str, slot: usize, number: usize) -> String {
    // The spellings with `%` are older; `%%` is a percent sign.
    let parts = template.split("%%").map(|part| part.replace("%number%", "{number}").replace("%player%", "{player}"));
    let template = parts.collect::<Vec<_>>().join("%");
    let (mut name, mut rest) = (String::new(), template.as_str());
    while let Some(at) = rest.find(['{', '}']) {
        name.push_str(&rest[..at]);
        let (brace, after) = rest[at..].split_at(1);
        let field = after.find(['{', '}']).filter(|&end| brace == "{" && after[end..].starts_with('}'));
        if let Some((text, end)) = field.and_then(|end| Some((placeholder(&after[..end], slot, number)?, end))) {
            name.push_str(&text);
            rest = &after[end + 1..];
        } else {
            name.push_str(brace);
            rest = after.strip_prefix(brace).unwrap_or(after);
        }
    }
    name + rest
}

/// `number`, `NUMBER`, `player` or `PLAYER`, perhaps padded as in `number:03`.
fn placeholder(field: &str, slot: usize, number: usize) -> Option<String> {
    let (key, format) = field.split_once(':').unwrap_or((field, ""));
    let value = match key {
        "player" | "PLAYER" => slot,
        "number" | "NUMBER" => number,
        _ => return None,
    };
    let digits = format.trim_end_matches('d').replacen('>', "", 1);
    let width = usize::from(if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()? });
    Some(match value {
        1 if key.starts_with(char::is_uppercase) => String::new(),
        _ if digits.starts_with('0') => format!("{value:0width$}"),
        _ => format!("{value:width$}"),
    })
}
