//! What a typed line does.

use tombolo_client::{Invitation, Reply};
use tombolo_protocol::{ClientStatus, LocationId};
use tombolo_tracking::Reach;

use crate::Table;
use crate::reports::NO_LOGIC;
use crate::text::{BAD, FAINT, GOOD, HEADING, Line, PLAIN};

pub(crate) const COMMANDS: &[(&str, &str, &str)] = &[
    ("/check", "LOCATION", "Check a location, by its name or id"),
    ("/goal", "", "Say that the goal is reached; this cannot be undone"),
    ("/logic", "", "List the unchecked locations that are in logic"),
    ("/why", "[LOCATION]", "Say what a location, or the goal, still needs"),
    ("/missing", "[TEXT]", "List the unchecked locations"),
    ("/checked", "[TEXT]", "List the checked locations"),
    ("/items", "[TEXT]", "Count the items that you hold"),
    ("/received", "[TEXT]", "List your items in order, with their finders"),
    ("/hints", "[TEXT]", "List your hints"),
    ("/players", "[TEXT]", "List the slots and their games"),
    ("/ready", "", "Tell the room that you are ready to start"),
    ("/deathlink", "on|off", "Join or leave DeathLink"),
    ("/die", "[CAUSE]", "Send a DeathLink"),
    ("/connect", "ADDRESS", "Follow the room to another address"),
    ("/help", "", "List these commands"),
    ("/exit", "", "Leave"),
];

pub(crate) enum Outcome {
    Shown(Vec<Line>),
    /// The server has yet to take it.
    Sent(Reply<()>),
    Failed(Line),
    Exit,
}

impl Table {
    pub(crate) fn run(&mut self, line: &str) -> Outcome {
        let line = line.trim();
        let (command, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let outcome = match command {
            "" => Ok(Outcome::Shown(Vec::new())),
            _ if command.starts_with('/') => self.command(&command.to_lowercase(), argument.trim()),
            _ => Ok(Outcome::Sent(self.client.say(line))),
        };
        outcome.unwrap_or_else(|problem| Outcome::Failed(Line::new(problem, BAD)))
    }

    fn command(&mut self, command: &str, argument: &str) -> Result<Outcome, String> {
        let usage = COMMANDS.iter().find(|(name, ..)| *name == command).map(|(_, usage, _)| *usage);
        let misuse = || format!("Type it as: {command} {}", usage.unwrap_or_default()).trim_end().to_owned();
        if usage.is_some_and(|usage| !usage.starts_with('[') && usage.is_empty() != argument.is_empty()) {
            return Err(misuse());
        }
        let said = |text: &str| vec![Line::new(text, GOOD)];
        Ok(Outcome::Shown(match command {
            "/check" => self.check(self.find_location(argument)?),
            "/goal" => {
                self.client.goal();
                self.remarks(self.tracker.as_ref().map(|tracker| tracker.explain().goal()), "The goal")
            }
            "/logic" => self.tracker.as_ref().map(|_| self.in_logic()).ok_or(NO_LOGIC)?,
            "/why" => vec![self.why(argument)?],
            "/missing" => filtered(self.missing(), 1, argument),
            "/checked" => filtered(self.checked(), 1, argument),
            "/items" => filtered(self.items(), 1, argument),
            "/received" => filtered(self.received(), 1, argument),
            "/hints" => filtered(self.hints(), 1, argument),
            "/players" => filtered(self.players(), 0, argument),
            "/ready" => {
                self.client.set_status(ClientStatus::Ready);
                said("You are ready.")
            }
            "/deathlink" => {
                let joined = [("on", true), ("off", false)].into_iter().find(|(word, _)| *word == argument);
                self.client.set_death_link(joined.ok_or_else(misuse)?.1);
                said(&format!("DeathLink is {argument}."))
            }
            "/die" => {
                return Ok(Outcome::Sent(self.client.send_death(Some(argument).filter(|cause| !cause.is_empty()))));
            }
            "/connect" => {
                let invitation: Invitation =
                    argument.parse().map_err(|error| format!("That is no address: {error}"))?;
                let lines = said(&format!("Connecting to {}.", invitation.address));
                self.password = invitation.password.or(self.password.take());
                self.client.reconnect(invitation.address, self.password.clone());
                lines
            }
            "/help" => help(),
            "/exit" | "/quit" => return Ok(Outcome::Exit),
            _ => return Err(format!("There is no command {command}. /help lists them; the room's own begin with !.")),
        }))
    }

    fn check(&self, location: LocationId) -> Vec<Line> {
        let name = self.location_name(location);
        if self.room.checked.contains(&location) {
            return vec![Line::new(format!("{name} is checked already."), FAINT)];
        }
        self.client.check([location]);
        let closed = self.tracker.as_ref().filter(|tracker| !tracker.reaches(location));
        self.remarks(closed.map(|tracker| tracker.explain().location(location)), &name)
    }

    /// Players know tricks that logic does not, so being out of logic is worth a remark and no more.
    fn remarks(&self, reach: Option<Reach>, subject: &str) -> Vec<Line> {
        let early = reach.filter(|reach| *reach != Reach::Open);
        let early = early.map(|reach| format!("{subject} was out of logic: {reach}."));
        let offline = (!self.client.is_connected()).then(|| format!("{subject} will be sent once you are connected."));
        early.into_iter().chain(offline).map(|remark| Line::new(remark, FAINT)).collect()
    }

    fn why(&self, typed: &str) -> Result<Line, String> {
        let tracker = self.tracker.as_ref().ok_or(NO_LOGIC)?;
        if typed.is_empty() {
            return Ok(Line::new(format!("Goal: {}", tracker.explain().goal()), PLAIN));
        }
        let location = self.find_location(typed)?;
        let region = tracker.logic().region_of(location).map(|region| format!(" (in {region})")).unwrap_or_default();
        let reach = tracker.explain().location(location);
        Ok(Line::new(self.location_name(location), PLAIN).and(region, FAINT).and(format!(": {reach}"), PLAIN))
    }

    /// A check cannot be taken back, so a near miss is only suggested.
    fn find_location(&self, typed: &str) -> Result<LocationId, String> {
        let all = self.room.missing.iter().chain(&self.room.checked);
        let named: Vec<_> = all.map(|&id| (self.location_name(id), id)).collect();
        let lower = typed.to_lowercase();
        let exact = named.iter().find(|(name, _)| name == typed);
        let found = exact.or_else(|| named.iter().find(|(name, _)| name.trim().to_lowercase() == lower));
        if let Some((_, id)) = found.or_else(|| named.iter().find(|(_, id)| typed.parse() == Ok(id.0))) {
            return Ok(*id);
        }
        let likeness = |name: &str| match name.to_lowercase() {
            name if name.contains(&lower) => 1.0,
            name => strsim::normalized_damerau_levenshtein(&name, &lower),
        };
        let mut near: Vec<_> = named.iter().map(|(name, _)| (likeness(name), name)).filter(|it| it.0 > 0.5).collect();
        near.sort_by(|a, b| b.0.total_cmp(&a.0));
        let near: Vec<_> = near.into_iter().take(3).map(|(_, name)| format!("\"{name}\"")).collect();
        let advice = if near.is_empty() {
            "/missing lists them.".into()
        } else {
            format!("Did you mean {}?", near.join(" or "))
        };
        Err(format!("You have no location called \"{typed}\". {advice}"))
    }
}

fn filtered(lines: Vec<Line>, headings: usize, text: &str) -> Vec<Line> {
    let text = text.to_lowercase();
    let is_kept =
        |(position, line): &(usize, Line)| *position < headings || line.to_string().to_lowercase().contains(&text);
    lines.into_iter().enumerate().filter(is_kept).map(|(_, line)| line).collect()
}

fn help() -> Vec<Line> {
    let listed = COMMANDS.iter().map(|(name, usage, effect)| {
        Line::new(format!("{:<20}", format!("{name} {usage}")), HEADING).and(effect, PLAIN)
    });
    listed
        .chain([Line::new("Any other line is chat. !help lists the room's commands, such as !hint.", FAINT)])
        .collect()
}
