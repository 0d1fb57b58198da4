//! Steering a session by typed lines.

use super::{Session, State};
use crate::Error;

const HELP: &str = "type `MOD enabled`, `MOD code-disabled`, `MOD disabled`, `MOD/GROUP on`, `MOD/GROUP off`, \
                    `VARIABLE = NUMBER`, or `? PLACE`";

/// A whole number in decimal or after `0x`, or a float if it has a point.
fn word(text: &str) -> Option<u32> {
    match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None if text.contains('.') => text.parse().ok().map(f32::to_bits),
        None => text.parse().ok().or_else(|| text.parse().ok().map(i32::cast_unsigned)),
    }
}

impl Session {
    /// Carries out a line that a user typed, and gives the answer.
    ///
    /// | Line | Does |
    /// |---|---|
    /// | `MOD enabled`, `MOD code-disabled`, `MOD disabled` | Sets a mod's state |
    /// | `MOD/GROUP on`, `MOD/GROUP off` | Switches a code group |
    /// | `VARIABLE = NUMBER` | Sets a variable's first word |
    /// | `? PLACE` | Shows the word at a place |
    pub fn command(&mut self, line: &str) -> Result<String, Error> {
        let line = line.trim();
        if let Some(place) = line.strip_prefix('?').map(str::trim) {
            let address = self.shared.book.find(&place.parse()?, &mut *self.shared.memory)?;
            let address = address.ok_or_else(|| Error::Unreachable(place.into()))?;
            let value = self.shared.memory.read_u32(address)?;
            return Ok(format!("{address}  {value:08x} ({})", value.cast_signed()));
        }
        if let Some((name, value)) = line.split_once('=') {
            let value = word(value.trim()).ok_or(Error::BadCommand("write a number such as 12, -3, 0x1f or 1.5"))?;
            self.shared.set_variable(name.trim(), &value.to_be_bytes())?;
            return Ok("ok".into());
        }
        let (subject, setting) = line.rsplit_once(' ').ok_or(Error::BadCommand(HELP))?;
        match (State::from_name(setting), subject.trim().split_once('/'), setting) {
            (Some(state), ..) => self.set_state(subject.trim(), state)?,
            (None, Some((name, group)), "on" | "off") => self.set_group(name, group, setting == "on")?,
            _ => return Err(Error::BadCommand(HELP)),
        }
        Ok("ok".into())
    }
}
