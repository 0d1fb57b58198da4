//! From the rules that the adapter has traced to worlds that the engine can fill.

mod filters;
mod line;
mod lower;
mod oracle;
#[cfg(test)]
mod tests;
mod wire;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombolo_logic::{GraphError, ItemTable, Logic, Name, World, Worlds};

pub(crate) use self::line::Ask;
use self::line::Line;
use self::oracle::PythonOracle;
pub(crate) use self::wire::Traced;
use self::wire::{Map, Node};

/// Why a world's rules cannot be followed.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum RulesError {
    #[error("the rules of {slot} are inconsistent: {cause}")]
    Graph { slot: Name, cause: GraphError },
    #[error("in {slot}, {reason}")]
    Refused { slot: Name, reason: String },
    #[error("the traced rules of {slot} are damaged or out of order")]
    Malformed { slot: Name },
    #[error("{subject} could not be evaluated: {cause}")]
    Unanswered { subject: String, cause: String },
}

/// The engine's half of one `Rules` object of the adapter.
pub(crate) struct Lowering {
    line: Arc<Line>,
    /// Every formula received so far.
    nodes: Vec<Node>,
    compiled: FxHashMap<Map, (ItemTable, Arc<Logic>)>,
}

impl Lowering {
    pub fn new(ask: Arc<dyn Ask>) -> Self {
        let nodes = vec![Node::Constant(false), Node::Constant(true)];
        Self { line: Arc::new(Line::new(ask)), nodes, compiled: FxHashMap::default() }
    }

    /// A world with its logic and nothing else. Traces must come in the order in which they were made.
    pub fn world(&mut self, name: impl Into<Name>, items: ItemTable, traced: Traced) -> Result<World, RulesError> {
        let slot: Name = name.into();
        if traced.first_node != self.nodes.len() {
            return Err(RulesError::Malformed { slot });
        }
        self.nodes.extend(traced.nodes);
        if let Some(reason) = traced.refusal {
            return Err(RulesError::Refused { slot, reason });
        }
        let known = self.compiled.get(&traced.map).filter(|(table, _)| traced.oracle.is_none() && *table == items);
        if let Some((_, logic)) = known {
            return Ok(World::new(slot, logic.clone()));
        }
        let inconsistent = |cause| RulesError::Graph { slot: slot.clone(), cause };
        let mut graph = lower::graph(&self.nodes, &traced.map, items.clone()).map_err(|fault| match fault {
            lower::Fault::Graph(cause) => inconsistent(cause),
            lower::Fault::Malformed => RulesError::Malformed { slot: slot.clone() },
        })?;
        if let Some(oracle) = &traced.oracle {
            let kinds = oracle.items.iter().map(|item| graph.item(item)).collect::<Result<_, _>>();
            let oracle = PythonOracle::new(self.line.clone(), slot.clone(), oracle.id, kinds.map_err(inconsistent)?);
            graph.set_oracle(Arc::new(oracle));
        }
        let logic = Logic::compile(graph).map_err(inconsistent)?;
        if traced.oracle.is_none() {
            self.compiled.insert(traced.map, (items, logic.clone()));
        }
        Ok(World::new(slot, logic))
    }

    /// Gives locations their item rules, as they are in Python now. All worlds must be in place.
    pub fn restrict(&self, worlds: &mut Worlds) {
        filters::restrict(&self.line, worlds);
    }

    /// The first question that Python failed to answer. Every later answer has been no, so no result can be trusted.
    pub fn fault(&self) -> Option<RulesError> {
        self.line.fault()
    }
}
