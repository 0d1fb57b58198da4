//! Rules that are not data: someone else decides them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Decides the [`Rule::Asked`](crate::Rule::Asked) rules of one world.
///
/// An answer must depend on the item counts alone, and a further item must never turn a yes into a no. Asking may be
/// slow, so the engine asks only once nothing else can open, and only about places whose region is open.
///
/// ```
/// use std::sync::Arc;
/// use tombolo_logic::{Graph, ItemTable, Logic, Oracle, QuestionIdx, Rule, State};
///
/// struct SquareAboveThree;
///
/// impl Oracle for SquareAboveThree {
///     fn answer(&self, counts: &[u32], questions: &[QuestionIdx]) -> Vec<bool> {
///         vec![counts[0].pow(2) > 3; questions.len()]
///     }
/// }
///
/// let mut graph = Graph::new(ItemTable::new([("Coin", tombolo_protocol::ItemId(1))]), "Square");
/// graph.goal = Rule::Asked(QuestionIdx::new(0));
/// graph.set_oracle(Arc::new(SquareAboveThree));
/// let coin = graph.item("Coin")?;
///
/// let mut state = State::new(Logic::compile(graph)?);
/// state.collect(coin);
/// state.collect(coin);
/// state.settle();
/// assert!(state.is_finished());
/// # Ok::<(), tombolo_logic::GraphError>(())
/// ```
pub trait Oracle: Send + Sync {
    /// For each question, whether its rule holds for one who has `counts` of each item, by [`ItemIdx`](crate::ItemIdx).
    fn answer(&self, counts: &[u32], questions: &[crate::QuestionIdx]) -> Vec<bool>;
}

/// An oracle that equals only itself, so that worlds with different ones never share their logic.
#[derive(Clone)]
pub(crate) struct SharedOracle(pub Arc<dyn Oracle>);

impl fmt::Debug for SharedOracle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Oracle")
    }
}

impl PartialEq for SharedOracle {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SharedOracle {}

impl Hash for SharedOracle {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
