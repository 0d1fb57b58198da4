//! The organiser's part of a form. Its fields are those of Archipelago's `/generate`.

use maud::{Markup, html};
use tombolo_options::Plando;

use super::upload::Fields;
use crate::shell::Problem;
use crate::worker::Rules;

const PLANDO: [(Plando, &str); 4] = [
    (Plando::ITEMS, "items"),
    (Plando::CONNECTIONS, "connections"),
    (Plando::TEXTS, "texts"),
    (Plando::BOSSES, "bosses"),
];
const SPOILERS: [&str; 4] = ["None", "Placements", "With the playthrough", "With the playthrough and paths"];
const PASSWORDS: [&str; 2] = ["password", "server_password"];
const MAX_VALUE: usize = 200;

/// A room's option with its label and its values, the default first.
type Mode = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const AT_WILL: &[(&str, &str)] = &[
    ("auto", "By itself at the goal"),
    ("goal", "On request, after the goal"),
    ("auto-enabled", "At the goal, or on request"),
    ("enabled", "On request"),
    ("disabled", "Never"),
];
const MODES: [Mode; 4] = [
    ("release_mode", "Release a world’s items", AT_WILL),
    ("collect_mode", "Collect one’s own items", AT_WILL),
    (
        "remaining_mode",
        "List the remaining items",
        &[("goal", "After the goal"), ("enabled", "Always"), ("disabled", "Never")],
    ),
    (
        "countdown_mode",
        "Players’ countdowns",
        &[("auto", "Below 30 slots"), ("enabled", "Always"), ("disabled", "Never")],
    ),
];

/// Reads the fields that are given, on top of `rules`.
pub(super) fn read(fields: &Fields, mut rules: Rules) -> Result<Rules, Problem> {
    let switch = |name: &str| match fields.get(name).map(str::to_lowercase).as_deref() {
        None => Ok(None),
        Some("" | "0" | "false" | "off" | "no") => Ok(Some(false)),
        // Archipelago's form sends a kind of plando as its own name.
        Some(word) if matches!(word, "1" | "true" | "on" | "yes") || name.strip_prefix("plando_") == Some(word) => {
            Ok(Some(true))
        }
        Some(_) => Err(Problem::bad_request(format!("{name} must be 1 or 0."))),
    };
    rules.race = switch("race")?.unwrap_or(rules.race);
    if let Some(level) = fields.get("spoiler") {
        let level = level.parse().ok().filter(|&level| usize::from(level) < SPOILERS.len());
        rules.spoiler = level.ok_or_else(|| Problem::bad_request("spoiler must be 0, 1, 2 or 3."))?;
    }
    let mut plando = rules.plando();
    for (kind, name) in PLANDO {
        plando.set(kind, switch(&format!("plando_{name}"))?.unwrap_or(plando.contains(kind)));
    }
    rules.plando = plando.to_string();

    if let Some(on) = switch("item_cheat")? {
        rules.room.insert("item_cheat".into(), if on { "on" } else { "off" }.into());
    }
    for name in MODES.map(|(name, ..)| name).into_iter().chain(PASSWORDS).chain(["hint_cost"]) {
        let Some(value) = fields.get(name).map(str::trim) else { continue };
        if value.len() > MAX_VALUE || value.contains(char::is_control) {
            return Err(Problem::bad_request(format!("{name} must be one short line.")));
        }
        if value.is_empty() {
            rules.room.remove(name);
            continue;
        }
        let tried = tombolo_room::Options::default().set(name, &value.into());
        tried.map_err(|error| Problem::bad_request(format!("{error}.")))?;
        rules.room.insert(name.into(), value.into());
    }
    Ok(rules)
}

/// The fields. Plando can be locked, because files are checked against it as they arrive.
pub(super) fn fields(rules: &Rules, lock_plando: bool) -> Markup {
    let room = |name: &str| rules.room.get(name).map(String::as_str);
    html! {
        div.stack {
            (tick("race", "Race: no spoiler, no logic in trackers, no cheats", rules.race))
            (tick("item_cheat", "Players may give themselves items", room("item_cheat") != Some("off")))
            div.fields {
                label.field {
                    span { "Spoiler" }
                    select name="spoiler" {
                        @for (label, level) in SPOILERS.iter().zip(0..) {
                            option value=(level) selected[level == rules.spoiler] { (label) }
                        }
                    }
                }
                label.field {
                    span { "Hint cost, in % of a slot’s checks" }
                    input type="number" name="hint_cost" min="0" max="1000" value=(room("hint_cost").unwrap_or("10"));
                }
                @for (name, label, values) in MODES {
                    label.field {
                        span { (label) }
                        select name=(name) {
                            @for (value, label) in values {
                                option value=(value) selected[room(name) == Some(value)] { (label) }
                            }
                        }
                    }
                }
                @for (name, label) in PASSWORDS.into_iter().zip(["Password to join", "Password for !admin"]) {
                    label.field {
                        span { (label) }
                        input type="text" name=(name) value=[room(name)] placeholder="None" autocomplete="off";
                    }
                }
            }
            fieldset disabled[lock_plando] {
                legend { "Plando: what players may place by hand" }
                div.row.ticks {
                    @for (kind, name) in PLANDO {
                        (tick(&format!("plando_{name}"), name, rules.plando().contains(kind)))
                    }
                }
                @if lock_plando { small.muted { "Fixed while the lobby holds files." } }
            }
        }
    }
}

fn tick(name: &str, label: &str, checked: bool) -> Markup {
    html! {
        label.tick {
            input type="hidden" name=(name) value="0";
            input type="checkbox" name=(name) value="1" checked[checked];
            (label)
        }
    }
}
