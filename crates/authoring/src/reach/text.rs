//! Listings and explanations as text for a terminal.

use std::fmt::{self, Display, Formatter};
use tombolo_protocol::printable;

use super::{Explanation, Listing, Missing, Step};
use crate::words::counted;

/// The alternate form, `{:#}`, lists the locations that are out of logic too.
impl Display for Listing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let total = counted(self.in_logic.len() + self.out_of_logic.len(), "location");
        let lists = [("In logic", &self.in_logic), ("Out of logic", &self.out_of_logic)];
        for (title, places) in lists.into_iter().take(if f.alternate() { 2 } else { 1 }) {
            writeln!(f, "{title}: {} of {total}", places.len())?;
            for region in places.chunk_by(|a, b| a.region == b.region) {
                writeln!(f, "  {}", printable(&region[0].region))?;
                region.iter().try_for_each(|place| writeln!(f, "    {}", printable(&place.name)))?;
            }
        }
        if !self.events.is_empty() {
            writeln!(f, "Events: {}", printable(&self.events.join(", ")))?;
        }
        self.goal.verdict(f)
    }
}

impl Explanation {
    fn verdict(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = printable(&self.name);
        match self.missing.as_deref() {
            Some([]) => writeln!(f, "{name} is in logic."),
            Some(missing) => {
                let items: Vec<_> = missing.iter().map(Missing::to_string).collect();
                let doubt = if self.is_cheapest { "" } else { " (the cheapest way found)" };
                writeln!(f, "{name} still needs: {}{doubt}", items.join(", "))
            }
            None => {
                writeln!(f, "{name} cannot be reached, even with every item:")?;
                self.obstacles.iter().try_for_each(|obstacle| writeln!(f, "  {}", printable(obstacle)))
            }
        }
    }
}

impl Display for Explanation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.verdict(f)?;
        self.way.iter().try_for_each(|step| writeln!(f, "  {step}"))
    }
}

impl Display for Missing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let item = printable(&self.item);
        match (self.count, self.held) {
            (1, 0) => f.write_str(&item),
            (count, 0) => write!(f, "{item} x{count}"),
            (count, _) => write!(f, "{count} more {item}"),
        }
    }
}

impl Display for Step {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}  {}", if self.in_logic { "open" } else { "shut" }, printable(&self.name))?;
        if let Some(to) = self.to.as_ref().filter(|to| !self.name.ends_with(&**to)) {
            write!(f, " -> {}", printable(to))?;
        }
        self.rule.as_ref().map_or(Ok(()), |rule| write!(f, ": {}", printable(rule)))
    }
}
