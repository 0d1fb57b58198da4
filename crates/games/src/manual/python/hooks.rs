//! Showing that hooks change nothing. Whatever is not plainly harmless is taken to do something.

use tombolo_options::Problems;

use super::finding;
use super::syntax::{Module, Statement, is_name, is_string};

/// The files of hooks that some release imports.
pub(super) const FILES: [&str; 9] = [
    "hooks/__init__.py",
    "hooks/Data.py",
    "hooks/Helpers.py",
    "hooks/Items.py",
    "hooks/Locations.py",
    "hooks/Options.py",
    "hooks/Regions.py",
    "hooks/Rules.py",
    "hooks/World.py",
];
/// What hooks run before or after, in any release.
const STAGES: &str = "load_game_file load_item_file load_progressive_item_file load_location_file load_event_file \
    load_region_file load_category_file load_option_file load_meta_file item_table_processed \
    progressive_item_table_processed location_table_processed region_table_processed is_category_enabled \
    is_item_enabled is_location_enabled is_event_enabled options_defined option_groups_created generate_early \
    create_regions create_items create_items_all create_items_starting create_items_place_items create_items_filler \
    create_item set_rules generate_basic pre_fill collect_item remove_item fill_slot_data write_spoiler \
    extend_hint_information";
const FILLER_HOOK: &str = "hook_get_filler_item_name";
/// Calls that leave the game as it is, and words after which a bracket is no call.
const HARMLESS: &str = "list set dict tuple frozenset len range sorted str int bool hasattr isinstance print \
    get_option_value is_option_enabled multiworld.clear_location_cache re.compile logging.getLogger logging.debug \
    logging.info logging.warning if elif in not and or else return";

/// Reports each hook of a module that does something, and code that runs when the module is loaded.
pub(super) fn check(module: &Module, is_called: &impl Fn(&str) -> bool, findings: &mut Problems) {
    let is_hook = |name: &str| {
        let stage = name.strip_prefix("before_").or_else(|| name.strip_prefix("after_"));
        (name == FILLER_HOOK || stage.is_some_and(|stage| STAGES.split(' ').any(|known| known == stage)))
            && is_called(name)
    };
    check_top(module, &module.statements, &is_hook, findings);
}

fn check_top(module: &Module, statements: &[Statement], is_hook: &impl Fn(&str) -> bool, findings: &mut Problems) {
    let mut decorator = None;
    for statement in statements {
        let tokens = &statement.tokens[..];
        let hook = match tokens {
            ["async", "def", name, ..] => Some(*name),
            ["def" | "class" | "from", ..] | [_, "=" | ":", ..] => {
                statement.bound_names().into_iter().find(|name| is_hook(name))
            }
            _ => None,
        };
        let culprit = match (hook.filter(|name| is_hook(name)), tokens) {
            (Some(name), ["def", ..]) => decorator.or_else(|| Body::of(name, tokens).effect(&statement.body, true)),
            // The module that it comes from is checked in its turn.
            (Some(_), ["from", ".", ..]) if !tokens.contains(&"as") => None,
            (Some(_), _) => Some(statement),
            (None, ["def" | "class" | "async" | "@", ..]) => None,
            (None, ["if" | "elif" | "else" | "try" | "except" | "finally", ..]) if is_harmless(tokens) => {
                check_top(module, &statement.body, is_hook, findings);
                None
            }
            (None, _) => Body::default().effect(std::slice::from_ref(statement), true),
        };
        if let Some(culprit) = culprit {
            let what = match hook {
                Some(name) => format!("the hook `{name}` has Python of the game's own"),
                None => "Python of the game's own runs when this file is loaded".to_owned(),
            };
            findings.push(finding(module, culprit, &what));
        }
        decorator = matches!(tokens, ["@", ..]).then_some(statement);
    }
}

/// What is known inside one hook.
#[derive(Default)]
struct Body<'a> {
    /// Its parameters and the words in their annotations, none of which may be rebound.
    signature: &'a [&'a str],
    /// What it may return besides `None`.
    neutral: Option<&'a str>,
    /// Variables that hold an empty list for good. The stock hooks loop over such lists.
    empty: Vec<&'a str>,
}

impl<'a> Body<'a> {
    fn of(hook: &str, signature: &'a [&'a str]) -> Self {
        let neutral = match hook {
            FILLER_HOOK => Some("False"),
            _ if hook.starts_with("before_is_") => None,
            _ => signature.get(3).copied(),
        };
        Self { signature, neutral, empty: Vec::new() }
    }

    /// The first statement that may do something. `is_certain` says that the block is sure to run.
    fn effect<'s>(&mut self, block: &'s [Statement<'a>], is_certain: bool) -> Option<&'s Statement<'a>> {
        for statement in block {
            let tokens = &statement.tokens[..];
            let is_idle = match tokens {
                _ if statement.is_blank() => true,
                ["import" | "from", rest @ ..] => !rest.iter().any(|name| self.empty.contains(name)),
                ["def", name, ..] => self.is_free(name),
                ["return"] | ["return", "None"] => true,
                ["return", value] => Some(*value) == self.neutral,
                ["for", _, "in", list] if self.empty.contains(list) => true,
                ["if", subject @ .., "in", list] if self.empty.contains(list) && is_path(subject) => true,
                ["for", name, "in", ..] if !self.is_free(name) => false,
                ["for", _, "in", ..] | ["if" | "elif" | "else", ..] if is_harmless(tokens) => {
                    match self.effect(&statement.body, false) {
                        None => true,
                        inner => return inner,
                    }
                }
                [name, "=" | ":", rest @ ..] => {
                    let value = tokens.iter().position(|token| *token == "=").map_or(&[][..], |at| &tokens[at + 1..]);
                    let is_idle = self.is_free(name) && is_harmless(rest) && !assigns(value);
                    self.empty.extend((is_certain && value == ["[", "]"]).then_some(name));
                    is_idle
                }
                ["print", "(", ..] | ["logging" | "multiworld", ".", _, "(", ..] => {
                    is_harmless(tokens) && !assigns(tokens)
                }
                _ => false,
            };
            if !is_idle {
                return Some(statement);
            }
            if is_certain && tokens.first() == Some(&"return") {
                break;
            }
        }
        None
    }

    /// Whether a name can be given a value without anything else noticing.
    fn is_free(&self, name: &str) -> bool {
        let is_relied_on = HARMLESS.split([' ', '.']).any(|word| word == name);
        is_name(name) && !is_relied_on && !self.signature.contains(&name) && !self.empty.contains(&name)
    }
}

/// Whether it is a name with attributes, such as `location.name`.
fn is_path(tokens: &[&str]) -> bool {
    tokens.split(|token| *token == ".").all(|part| matches!(part, [name] if is_name(name)))
}

/// Whether there is an assignment outside all brackets.
fn assigns(tokens: &[&str]) -> bool {
    let mut depth = 0_isize;
    tokens.iter().any(|token| {
        depth += isize::from(matches!(*token, "(" | "[" | "{")) - isize::from(matches!(*token, ")" | "]" | "}"));
        depth <= 0 && token.ends_with('=') && !matches!(*token, "==" | "!=" | "<=" | ">=")
    })
}

/// Whether evaluating it calls only what is known to change nothing.
fn is_harmless(tokens: &[&str]) -> bool {
    tokens.iter().enumerate().all(|(position, token)| match (*token, &tokens[..position]) {
        (":=" | "yield" | "await", _) => false,
        ("(", [.., ")" | "]"]) => false,
        ("(", [.., owner, ".", name]) => HARMLESS.split(' ').any(|known| known.split_once('.') == Some((owner, name))),
        ("(", [.., name]) => !is_name(name) || HARMLESS.split(' ').any(|known| known == *name),
        // An f-string can call anything.
        _ => !(is_string(token) && !token.starts_with(['"', '\'']) && token.contains('{') && token.contains('(')),
    })
}
