//! Games that read their options' values themselves. Weights and triggers are still rolled here.

use std::fmt::Debug;

use super::Reader;
use crate::yaml::Node;
use crate::{Kind, OptionDef, OptionValue, Options, Plando, Problem, Problems};

/// A game's own way from what a file says to a value. See [`GameSchema::reader`](crate::GameSchema::reader).
pub trait OptionReader: Debug + Send + Sync {
    /// One verdict for each of the values, in order; or why the game could not be asked.
    fn read(&self, chosen: &Chosen) -> Result<Vec<Verdict>, Problem>;
}

/// Values as their file spells them, after the weights are rolled. Equal ones must be read to equal results.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chosen {
    /// Options by name. One without a value has its default.
    pub values: Vec<(String, Option<Node>)>,
    /// The kinds of plando that the host allows.
    pub plando: Plando,
    /// For `random` and the like.
    pub seed: u32,
}

/// What a game makes of one value.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The value, or what is wrong with it.
    pub value: Result<OptionValue, String>,
    /// What is probably a mistake.
    pub warnings: Vec<String>,
}

impl Reader<'_> {
    pub(super) fn options_by_game(&mut self, game: &dyn OptionReader, section: &Node) -> Option<Options> {
        let (schema, errors) = (self.schema, self.problems.error_count());
        let options = schema.options().map(|def| (def, section.get(&def.name)));
        let picked: Vec<_> = options.map(|(def, written)| (def, self.choose(def, written).flatten().next())).collect();
        let (values, chosen) = self.ask(game, &picked, section)?;
        (self.problems.error_count() == errors).then(|| Options::new(schema.clone(), values, Some(chosen)))
    }

    /// Reports every problem of these values. Returns what they came to, if none is refused.
    pub(super) fn ask(
        &mut self,
        game: &dyn OptionReader,
        picked: &[(&OptionDef, Option<&Node>)],
        section: &Node,
    ) -> Option<(Vec<OptionValue>, Chosen)> {
        let values = picked.iter().map(|&(def, node)| (def.name.clone(), node.cloned())).collect();
        let chosen = Chosen { values, plando: self.plando, seed: self.dice.below(u32::MAX as usize) as u32 };
        let verdicts = self.problems.keep(game.read(&chosen).map_err(|problem| problem.at(section.span())))?;
        let mut values = Vec::with_capacity(picked.len());
        for (&(def, node), verdict) in picked.iter().zip(verdicts) {
            let place = node.unwrap_or(section);
            self.problems.extend(verdict.warnings.iter().map(|warning| place.warning(warning).about(&def.name)));
            let own = |this: &mut Self| this.own_reading(def, node.unwrap_or(&def.default));
            match verdict.value {
                // Links are compared between slots, whatever their games.
                Ok(value) if matches!(def.kind, Kind::ItemLinks) => values.push(own(self).0.unwrap_or(value)),
                Ok(value) => values.push(value),
                Err(cause) => {
                    // The game decides what is wrong, and the usual reading is better at saying where and why.
                    let usual: Vec<_> = own(self).1.into_iter().filter(Problem::is_error).collect();
                    self.problems.extend(usual.is_empty().then(|| place.error(cause).about(&def.name)));
                    self.problems.extend(usual);
                }
            }
        }
        (values.len() == picked.len()).then_some((values, chosen))
    }

    fn own_reading(&mut self, def: &OptionDef, node: &Node) -> (Option<OptionValue>, Problems) {
        let mut problems = Problems::default();
        let mut reader = Reader { schema: self.schema, plando: self.plando, dice: self.dice, problems: &mut problems };
        (reader.value(def, node), problems)
    }
}
