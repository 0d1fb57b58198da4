//! Chat, the players' `!` commands and the host's `/` commands.

mod admin;
mod hint;
mod host;
mod player;
mod reports;
mod words;

use tombolo_protocol::server::{MessageKind, PrintJson};

use self::words::{first_word, split};
use crate::error::{Handled, Invalid};
use crate::messages::{about, message};
use crate::packets::Caller;
use crate::{Room, limits, text};

/// What to tell whoever gave a command, one message each. An error is a single message that ends the command early.
type Reply = Result<Vec<String>, String>;

/// One row of a table of commands. `C` is who gives it.
struct Command<C> {
    name: &'static str,
    /// Its arguments, as help shows them.
    usage: &'static str,
    help: &'static str,
    takes: Takes,
    run: fn(&mut Room, C, &[String]) -> Reply,
}

/// How the text after a command's name becomes its arguments.
#[derive(Clone, Copy)]
enum Takes {
    /// Between so many words, which quotes can join.
    Words(usize, usize),
    /// The text as it is, which may be empty.
    Text,
    /// The text as it is, which must not be empty.
    SomeText,
}

/// A command may take a fuzzy search or a walk over all slots, so a frame gets to run only so many.
const COMMANDS_PER_FRAME: usize = 256;

fn said(text: impl Into<String>) -> Reply {
    Ok(vec![text.into()])
}

fn silent() -> Reply {
    Ok(Vec::new())
}

/// Runs `line` if it begins with `marker`.
fn run<C>(room: &mut Room, table: &[Command<C>], marker: char, line: &str, caller: C) -> Option<Vec<String>> {
    let (word, rest) = first_word(line);
    let name = word.strip_prefix(marker)?;
    let Some(command) = table.iter().find(|command| command.name.eq_ignore_ascii_case(name)) else {
        let names: Vec<_> = table.iter().map(|command| command.name).collect();
        return Some(vec![format!("There is no such command. The commands are: {}.", names.join(", "))]);
    };
    let arguments = match command.takes {
        Takes::Words(least, most) => Some(split(rest)).filter(|words| (least..=most).contains(&words.len())),
        Takes::SomeText if rest.is_empty() => None,
        Takes::Text | Takes::SomeText => Some(vec![rest.to_owned()]),
    };
    let reply = match arguments {
        Some(arguments) => (command.run)(room, caller, &arguments),
        None => Err(format!("Usage: {}", command.synopsis(marker))),
    };
    Some(reply.unwrap_or_else(|error| vec![error]))
}

impl<C> Command<C> {
    fn synopsis(&self, marker: char) -> String {
        format!("{marker}{} {}", self.name, self.usage).trim_end().to_owned()
    }
}

fn help<C>(table: &[Command<C>], marker: char) -> Reply {
    let entries: Vec<_> =
        table.iter().map(|command| format!("{}\n    {}", command.synopsis(marker), command.help)).collect();
    said(entries.join("\n"))
}

fn license<C>(_: &mut Room, _: C, _: &[String]) -> Reply {
    said(concat!("This server is Tombolo ", env!("CARGO_PKG_VERSION"), ", free software under the MIT licence."))
}

impl Room {
    pub(crate) fn say(&mut self, caller: Caller, line: &str) -> Handled {
        if line.len() > limits::CHAT_BYTES {
            return Err(Invalid::arguments(format!("`text` is longer than {} bytes", limits::CHAT_BYTES)));
        }
        if let Some(character) = line.chars().find(|&character| !text::is_printable(character)) {
            return Err(Invalid::arguments(format!("`text` has the unprintable character U+{:04X}", character as u32)));
        }
        if line.trim_start().starts_with('!') {
            self.budget.charge(self.options.limits.frame_work / COMMANDS_PER_FRAME);
        }
        // The speaker gets each reply right after the line that it answers.
        self.outbox.detach(caller.connection);
        if let Some(shown) = admin::public_form(line) {
            let text = format!("{}: {shown}", self.shown_name(caller.slot));
            self.announce(&PrintJson { message: Some(shown), ..about(caller.slot, MessageKind::Chat, text) });
        }
        for reply in run(self, player::COMMANDS, '!', line, caller).unwrap_or_default() {
            self.tell(caller.connection, &message(MessageKind::CommandResult, reply));
        }
        self.send_owed_items(caller.slot);
        Ok(())
    }

    /// Runs a line from the console or from `!admin`. Both hear the reply, whichever of them asked.
    pub(crate) fn run_host_line(&mut self, line: &str) {
        if line.is_empty() {
            return;
        }
        let Some(replies) = run(self, host::COMMANDS, '/', line, ()) else {
            let line = admin::masked(line);
            let packet = message(MessageKind::ServerChat, format!("[Server]: {line}"));
            return self.announce(&PrintJson { message: Some(line), ..packet });
        };
        for reply in replies {
            self.output.console.extend(reply.lines().map(text::for_terminal));
            if let Some(admin) = self.admin {
                self.tell(admin, &message(MessageKind::AdminCommandResult, reply));
            }
        }
    }

    fn countdown_command(&mut self, arguments: &[String]) -> Reply {
        const LONGEST: i64 = 60 * 60;
        // As in Archipelago, what is not a number means the usual ten seconds.
        match arguments.first().and_then(|seconds| seconds.parse().ok()).unwrap_or(10) {
            seconds @ ..=LONGEST => self.start_countdown(seconds),
            _ => return Err(format!("A countdown lasts at most {LONGEST} seconds.")),
        }
        silent()
    }
}
