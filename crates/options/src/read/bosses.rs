//! Boss plando: `location-boss;location-boss;mode`.

use super::{Reading, plain_text};
use crate::problem::quoted;
use crate::yaml::Node;
use crate::{Bosses, OptionValue, Plando, Problem};

impl Reading<'_> {
    pub(super) fn bosses(&mut self, known: &Bosses, node: &Node, default: &Node) -> Result<OptionValue, Problem> {
        if let Ok(mode) = self.choice(&known.modes, node) {
            return Ok(mode);
        }
        let text = plain_text(node).to_lowercase();
        let mut placements: Vec<&str> = text.split(';').map(str::trim).filter(|part| !part.is_empty()).collect();
        let written_mode = placements.pop_if(|last| is_mode(known, last));
        check_placements(known, &placements).map_err(|problem| problem.at(node.span()))?;
        let mode = match (written_mode, placements.as_slice()) {
            (Some(mode), _) => mode.into(),
            (None, [boss]) if !boss.contains('-') => "singularity".into(),
            (None, _) => default.clone(),
        };
        let mode = self.choice(&known.modes, &mode.at(node.span().clone()))?;
        match &mode {
            OptionValue::Choice { name, .. } if !placements.is_empty() && self.allows(Plando::BOSSES, node) => {
                Ok(OptionValue::Text(format!("{};{name}", placements.join(";"))))
            }
            _ => Ok(mode),
        }
    }
}

fn is_mode(known: &Bosses, word: &str) -> bool {
    word == "random" || known.modes.number(word).is_some()
}

fn check_placements(known: &Bosses, placements: &[&str]) -> Result<(), Problem> {
    let listed = |name: &str, names: &[String], what: &str| {
        if names.iter().any(|listed| listed.to_lowercase() == name) {
            return Ok(());
        }
        Err(Problem::error(format!("{} is not {what}", quoted(name))).suggest(name, names))
    };
    let mut placed: Vec<(&str, &str)> = Vec::new();
    for &placement in placements {
        if is_mode(known, placement) {
            return Err(Problem::error(format!("the mode {} must come last", quoted(placement))));
        }
        let Some((location, boss)) = placement.split_once('-') else {
            if known.allows_duplicates && listed(placement, &known.bosses, "a boss").is_ok() {
                continue;
            }
            let modes = known.modes.values.iter().map(|(name, _)| name);
            let problem = Problem::error(format!("{} is neither a mode nor `location-boss`", quoted(placement)));
            return Err(
                problem.suggest(placement, modes.chain(known.bosses.iter().filter(|_| known.allows_duplicates)))
            );
        };
        listed(location, &known.locations, "a boss location")?;
        listed(boss, &known.bosses, "a boss")?;
        if known.forbidden.iter().any(|pair| pair.0.to_lowercase() == location && pair.1.to_lowercase() == boss) {
            return Err(Problem::error(format!("{} cannot be placed at {}", quoted(boss), quoted(location))));
        }
        if placed.iter().any(|earlier| earlier.0 == location) {
            return Err(Problem::error(format!("{} is given two bosses", quoted(location))));
        }
        if !known.allows_duplicates && placed.iter().any(|earlier| earlier.1 == boss) {
            return Err(Problem::error(format!("{} is placed twice", quoted(boss))));
        }
        placed.push((location, boss));
    }
    Ok(())
}
