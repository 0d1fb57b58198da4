//! `!admin`, and keeping its password out of chat.

use super::words::first_word;
use super::{Reply, said, silent};
use crate::Room;
use crate::guesses::{Door, Verdict};
use crate::packets::Caller;
use crate::text::MASK;

/// What everyone is shown of a player's line, if anything.
pub(super) fn public_form(line: &str) -> Option<String> {
    match first_word(line) {
        ("!admin", rest) => Some(masked(&format!("!admin {rest}"))),
        // Probably `!admin` run together with a password. Archipelago shows nothing either.
        (word, _) if word.to_lowercase().starts_with("!admin") && !word.eq_ignore_ascii_case("!admin") => None,
        _ => Some(masked(line)),
    }
}

/// Hides what follows `login` or `option …password` in anything that looks like an attempt at those commands.
/// It goes by the form alone: hiding text for being the password would let anyone test guesses.
pub(super) fn masked(line: &str) -> String {
    let bare = |word: &str| word.trim_matches(['!', '/', '"', '\'']).to_lowercase();
    let words: Vec<_> = line.split_whitespace().take(4).collect();
    let Some(&first) = words.first() else { return line.into() };
    let addressed = first.starts_with(['!', '/']) || matches!(bare(first).as_str(), "admin" | "option");
    let secret_follows = |index: usize| {
        let word = bare(words[index]);
        let after_admin = index > 0 && strsim::damerau_levenshtein(&bare(words[index - 1]), "admin") <= 2;
        let logs_in = (after_admin && (word.starts_with("login") || strsim::damerau_levenshtein(&word, "login") <= 1))
            || (index == 0 && word == "login");
        let sets = index > 0 && bare(words[index - 1]).starts_with("opt") && word.contains("pass");
        if logs_in {
            Some("login")
        } else {
            sets.then_some(if word.contains("server") { "server_password" } else { "password" })
        }
    };
    match (0..words.len()).filter(|_| addressed).find_map(|index| Some((index, secret_follows(index)?))) {
        Some((index, keyword)) => [&words[..index], &[keyword, MASK]].concat().join(" "),
        None => line.into(),
    }
}

pub(super) fn admin(room: &mut Room, caller: Caller, arguments: &[String]) -> Reply {
    let password = room.options.server_password.as_ref().ok_or("This room has no admin password, so !admin is off.")?;
    let (line, logged_in) = (arguments[0].as_str(), room.admin == Some(caller.connection));
    let (word, guess) = first_word(line);
    if word.eq_ignore_ascii_case("login") {
        let address = room.peers.get(&caller.connection).ok_or("You are not connected.")?.address;
        return match room.guesses.judge(Door::Admin, address, guess, password, room.now) {
            Verdict::Right => {
                room.admin = Some(caller.connection);
                said("Login successful. !admin /help lists the host's commands.")
            }
            Verdict::Wrong => said("Password incorrect."),
            Verdict::Locked => {
                said("Too many wrong passwords have come from your address. Wait a minute and try again.")
            }
        };
    }
    match line.trim_end() {
        _ if !logged_in => said("Log in first: !admin login PASSWORD"),
        "" => said("Usage: !admin /COMMAND, or !admin logout. !admin /help lists the commands."),
        "logout" => {
            room.admin = None;
            said("You are no longer the admin.")
        }
        // Said as the host, this would show everyone what chat has just hidden.
        line if !line.starts_with('/') && masked(&format!("!admin {line}")).ends_with(MASK) => {
            said("That looks like a mistyped command with a password, so it was not said.")
        }
        line => {
            room.run_host_line(line);
            silent()
        }
    }
}
