//! How a run ends, and what makes two failures the same.

use std::error::Error;

use serde::{Deserialize, Serialize};
use tombolo_fill::FillError;
use tombolo_games::GameError;
use tombolo_generate::GenerateError;
use tombolo_options::{Player, Problems};

/// How a run is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// A multiworld was made.
    Success,
    /// Options that the game accepts gave none.
    Failure,
    /// The run was ended when its time was up.
    Timeout,
    /// The options were refused, as a player would be told.
    Ignored,
}

/// What went wrong, by the type of the error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultKind {
    /// A value, a combination of options or a forced plando block was refused.
    Options,
    /// A game failed in one of its stages, or its Python did.
    Game,
    /// No shuffle could fill these worlds.
    Impossible,
    /// Every attempt ran into a dead end.
    DeadEnd,
    /// The final check refused the placement, which is the generator's fault.
    Unsound,
    /// Rust code panicked.
    Panic,
    /// The process ended, as by an abort or a stack overflow.
    Crash,
    /// A hook objected.
    Hook,
    /// The time was up.
    Timeout,
}

/// Why a run was no success.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// Its type.
    pub kind: FaultKind,
    /// One line without the names and numbers that change from run to run.
    pub cause: String,
    /// All that was said.
    pub message: String,
}

impl Fault {
    pub(crate) fn new(kind: FaultKind, cause: impl Into<String>, message: impl Into<String>) -> Self {
        Self { kind, cause: cause.into(), message: message.into() }
    }

    pub(crate) fn of_rolling(problems: &Problems) -> Self {
        let errors = || problems.iter().filter(|problem| problem.is_error());
        let cause = errors().next().map(|problem| masked(gist(problem.message())));
        let lines: Vec<_> = errors().map(ToString::to_string).collect();
        Self::new(FaultKind::Options, cause.unwrap_or_default(), lines.join("\n"))
    }

    pub(crate) fn of_generating(error: &GenerateError, players: &[Player]) -> Self {
        let (kind, cause) = classify(error, players);
        Self::new(kind, cause, with_sources(error))
    }

    pub(crate) fn of_hook(hook: &str, objection: &str, players: &[Player]) -> Self {
        let cause = masked(&by_game(gist(objection), players));
        Self::new(FaultKind::Hook, format!("{hook}: {cause}"), format!("{hook}: {objection}"))
    }

    /// Worlds that cannot be filled are a failure: a game should refuse such options itself, and say which.
    pub(crate) fn outcome(&self) -> Outcome {
        match self.kind {
            FaultKind::Options => Outcome::Ignored,
            FaultKind::Timeout => Outcome::Timeout,
            _ => Outcome::Failure,
        }
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && self.cause == other.cause
    }
}

fn classify(error: &GenerateError, players: &[Player]) -> (FaultKind, String) {
    let general = |text: &str| masked(&by_game(text, players));
    match error {
        GenerateError::GaveUp { last, .. } => classify(last, players),
        GenerateError::Game { game, stage, cause, .. } => {
            let kind = match cause {
                GameError::Options(_) => FaultKind::Options,
                GameError::Unlucky(_) => FaultKind::DeadEnd,
                _ => FaultKind::Game,
            };
            let text = cause.to_string();
            let place = innermost_frame(&text).map(|frame| format!(" ({frame})")).unwrap_or_default();
            (kind, format!("{game}, {stage}: {}{place}", general(gist(&text))))
        }
        GenerateError::Plando { .. } => (FaultKind::Options, "a forced plando block cannot be placed".into()),
        GenerateError::Fill(FillError::Impossible(text)) => {
            let need = missing(text).map(|need| format!(": {need}")).unwrap_or_default();
            (FaultKind::Impossible, general(&format!("{}{need}", gist(text))))
        }
        GenerateError::Fill(FillError::Stuck(text)) => {
            (FaultKind::DeadEnd, general(gist(text).split(". Of the ").next().unwrap_or(text)))
        }
        GenerateError::Fill(_) => (FaultKind::Unsound, general(gist(&error.to_string()))),
        _ => (FaultKind::Game, general(gist(&with_sources(error)))),
    }
}

/// What the first slot lacks at the end of its explanation, which tells one mistake in a game from another.
fn missing(text: &str) -> Option<&str> {
    let explanation = text.lines().skip(1).map_while(|line| line.strip_prefix("  "));
    explanation.filter_map(|line| Some(line.split_once(", and ")?.0)).last()
}

fn with_sources(error: &dyn Error) -> String {
    let sources = std::iter::successors(Some(error), |&error| error.source());
    sources.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

fn is_frame(line: &str) -> bool {
    line.starts_with("  File \"")
}

/// The first line, or the exception of a Python traceback.
fn gist(text: &str) -> &str {
    let lines: Vec<_> = text.lines().collect();
    let after_frames = &lines[lines.iter().rposition(|line| is_frame(line)).unwrap_or(0)..];
    after_frames.iter().find(|line| !line.starts_with(' ')).or(lines.first()).unwrap_or(&"")
}

/// `rules.py:12`, from a Python traceback.
fn innermost_frame(text: &str) -> Option<String> {
    let (path, rest) = text.lines().rfind(|line| is_frame(line))?.split_once("\", line ")?;
    Some(format!("{}:{}", path.rsplit(['/', '\\', '"']).next()?, rest.split(',').next()?))
}

/// Puts each slot's game in place of its name.
fn by_game(text: &str, players: &[Player]) -> String {
    let (mut result, mut rest, mut in_word) = (String::new(), text, false);
    while let Some(next) = rest.chars().next() {
        let starts_here = |player: &&Player| {
            rest.strip_prefix(&player.name).is_some_and(|after| !after.starts_with(char::is_alphanumeric))
        };
        let (taken, given) = match players.iter().filter(|_| !in_word).find(starts_here) {
            Some(player) => (player.name.len(), player.game()),
            None => (next.len_utf8(), &rest[..next.len_utf8()]),
        };
        result.push_str(given);
        (rest, in_word) = (&rest[taken..], next.is_alphanumeric());
    }
    result
}

/// Replaces numbers with `N`, and quotations and lists of any length with `…`.
pub(crate) fn masked(text: &str) -> String {
    const LONGEST: usize = 200;
    let (mut result, mut rest) = (String::new(), text);
    while let Some(next) = rest.chars().next() {
        let after = &rest[next.len_utf8()..];
        let in_word = result.ends_with(|c: char| c.is_alphanumeric() || c == '…');
        // The 3 of `Sonic3` is part of a name, and that of `x3` is not.
        let in_name = result.chars().rev().take_while(|c| c.is_alphanumeric()).nth(1).is_some();
        let closing = match next {
            '"' => closing_quote(after),
            '\'' if !in_word => after.find('\''),
            '[' => after.find(']'),
            '{' => after.find('}'),
            _ => None,
        };
        let (given, left) = match closing {
            Some(end) => ('…', &after[end + 1..]),
            None if rest.starts_with("0x") => ('N', rest[2..].trim_start_matches(|c: char| c.is_ascii_hexdigit())),
            None if next.is_ascii_digit() && !in_name => ('N', after.trim_start_matches(|c: char| c.is_ascii_digit())),
            None => (next, after),
        };
        result.push(given);
        rest = left;
        if result.ends_with("…, …") {
            result.truncate(result.len() - ", …".len());
        }
    }
    let result = result.replace("… and N more", "…");
    let singular = |text: String, noun| text.replace(&format!("{noun}s …"), &format!("{noun} …"));
    ["location", "item", "slot"].into_iter().fold(result, singular).chars().take(LONGEST).collect()
}

fn closing_quote(text: &str) -> Option<usize> {
    text.match_indices('"').map(|(at, _)| at).find(|&at| !text[..at].ends_with('\\'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_of_any_length_are_one_cause() {
        let one = masked(r#"Ada's "Key" cannot reach location "A \"1\"", with 3 items"#);
        let many = masked(r#"Ada's "Lamp" cannot reach locations "B", "C", "D" and 14 more, with 120 items"#);
        assert_eq!(one, "Ada's … cannot reach location …, with N items");
        assert_eq!(one, many);
    }

    #[test]
    fn a_traceback_is_known_by_its_exception_and_innermost_frame() {
        let text = "Traceback (most recent call last):\n  File \"/a/b.py\", line 1, in f\n    g()\n  \
                    File \"/a/rules.py\", line 12, in g\n    x[k]\nKeyError: 'Sword'\nmore";
        assert_eq!(masked(gist(text)), "KeyError: …");
        assert_eq!(innermost_frame(text).as_deref(), Some("rules.py:12"));
    }
}
