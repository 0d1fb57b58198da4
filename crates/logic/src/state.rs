//! What one world can reach, kept up to date as items come and go.

use std::sync::Arc;

use crate::compile::{ALWAYS, FIRST_REGION, Gate, Tally};
use crate::{EntranceIdx, ItemIdx, LocationIdx, Logic, QuestionIdx, RegionIdx};

/// One world's items and all that they open. Collecting and undoing cost only what changes.
///
/// Where the world has an [`Oracle`](crate::Oracle), what it would open stays closed until [`State::settle`].
#[derive(Clone, Debug)]
pub struct State {
    logic: Arc<Logic>,
    signals: Signals,
    steps: Vec<Step>,
    /// Whether the oracle may have something to add.
    unsettled: bool,
}

/// A moment in the history of a [`State`]. It is good until the state is taken back past it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    steps: u32,
    fired: u32,
    unsettled: bool,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Collect(ItemIdx),
    Force(Gate),
}

#[derive(Clone, Debug)]
struct Signals {
    tallies: Vec<u64>,
    /// By gate: the inputs that it still lacks. At zero or below, it has fired.
    lacking: Vec<i32>,
    /// Gates in the order that they fired: the work queue and the undo trail in one.
    fired: Vec<Gate>,
}

impl Signals {
    #[inline]
    fn signal(&mut self, gate: Gate) {
        let lacking = &mut self.lacking[gate as usize];
        *lacking -= 1;
        if *lacking == 0 {
            self.fired.push(gate);
        }
    }

    #[inline]
    fn raise(&mut self, logic: &Logic, tally: Tally, amount: u32) {
        let before = self.tallies[tally as usize];
        self.tallies[tally as usize] += u64::from(amount);
        crossed(logic, tally, before, amount).for_each(|gate| self.signal(gate));
    }

    #[inline]
    fn lower(&mut self, logic: &Logic, tally: Tally, amount: u32) {
        self.tallies[tally as usize] -= u64::from(amount);
        crossed(logic, tally, self.tallies[tally as usize], amount).for_each(|gate| self.lacking[gate as usize] += 1);
    }

    fn propagate(&mut self, logic: &Logic, mut next: usize) {
        while let Some(&gate) = self.fired.get(next) {
            logic.outputs.row(gate).iter().for_each(|&output| self.signal(output));
            next += 1;
        }
    }
}

/// The gates whose thresholds lie above `low`, by at most `amount`.
#[inline]
fn crossed(logic: &Logic, tally: Tally, low: u64, amount: u32) -> impl Iterator<Item = Gate> {
    let thresholds = logic.thresholds.row(tally);
    let above = &thresholds[thresholds.partition_point(|&(value, _)| u64::from(value) <= low)..];
    above.iter().take_while(move |&&(value, _)| u64::from(value) <= low + u64::from(amount)).map(|&(_, gate)| gate)
}

impl State {
    /// A world with no items.
    pub fn new(logic: Arc<Logic>) -> Self {
        let mut signals = Signals { tallies: vec![0; logic.tallies], lacking: logic.needs.clone(), fired: Vec::new() };
        signals.signal(ALWAYS);
        signals.propagate(&logic, 0);
        Self { unsettled: !logic.questions.is_empty(), logic, signals, steps: Vec::new() }
    }

    /// The rules that it follows.
    pub fn logic(&self) -> &Arc<Logic> {
        &self.logic
    }

    /// Gives the world one copy of an item.
    pub fn collect(&mut self, item: ItemIdx) {
        let (logic, signals) = (&*self.logic, &mut self.signals);
        let next = signals.fired.len();
        signals.raise(logic, item.get() as Tally, 1);
        let copies = signals.tallies[item.get()];
        for feed in logic.feeds.row(item.get() as u32).iter().filter(|feed| copies <= u64::from(feed.cap)) {
            signals.raise(logic, feed.tally, feed.weight);
        }
        signals.propagate(logic, next);
        self.steps.push(Step::Collect(item));
        self.unsettled = !logic.questions.is_empty();
    }

    /// Asks the oracle about all that lies in open regions, until it opens no more.
    pub fn settle(&mut self) {
        if !std::mem::take(&mut self.unsettled) {
            return;
        }
        let logic = self.logic.clone();
        let Some(oracle) = logic.graph().oracle() else { return };
        let counts: Vec<u32> = logic.graph().items().map(|item| self.count(item)).collect();
        let mut waiting: Vec<_> = logic.questions.iter().filter(|question| !self.has_fired(question.gate)).collect();
        loop {
            let due: Vec<_> = waiting.extract_if(.., |question| self.has_fired(question.guard)).collect();
            if due.is_empty() {
                return;
            }
            let answers = oracle.answer(&counts, &due.iter().map(|question| question.index).collect::<Vec<_>>());
            due.iter().zip(answers).filter(|&(_, yes)| yes).for_each(|(question, _)| self.force(question.gate));
        }
    }

    /// Whether [`State::settle`] has nothing to do.
    #[inline]
    pub fn is_settled(&self) -> bool {
        !self.unsettled
    }

    /// Puts the player in a region, whatever leads there. An entrance shuffle tries out connections this way.
    pub fn enter(&mut self, region: RegionIdx) {
        self.force(FIRST_REGION + region.get() as Gate);
        self.unsettled = !self.logic.questions.is_empty();
    }

    fn force(&mut self, gate: Gate) {
        let next = self.signals.fired.len();
        self.signals.signal(gate);
        self.signals.propagate(&self.logic, next);
        self.steps.push(Step::Force(gate));
    }

    /// The present moment.
    pub fn mark(&self) -> Mark {
        Mark { steps: self.steps.len() as u32, fired: self.signals.fired.len() as u32, unsettled: self.unsettled }
    }

    /// Takes back everything since `mark`.
    pub fn undo(&mut self, mark: Mark) {
        self.unsettled = mark.unsettled;
        let (logic, signals) = (&*self.logic, &mut self.signals);
        for gate in signals.fired.drain(mark.fired as usize..) {
            logic.outputs.row(gate).iter().for_each(|&output| signals.lacking[output as usize] += 1);
        }
        for step in self.steps.drain(mark.steps as usize..) {
            match step {
                Step::Force(gate) => signals.lacking[gate as usize] += 1,
                Step::Collect(item) => {
                    let copies = signals.tallies[item.get()];
                    for feed in logic.feeds.row(item.get() as u32).iter().filter(|feed| copies <= u64::from(feed.cap)) {
                        signals.lower(logic, feed.tally, feed.weight);
                    }
                    signals.lower(logic, item.get() as Tally, 1);
                }
            }
        }
    }

    /// How many of an item the world holds.
    pub fn count(&self, item: ItemIdx) -> u32 {
        self.signals.tallies[item.get()] as u32
    }

    /// Whether a location can be checked.
    #[inline]
    pub fn reaches(&self, location: LocationIdx) -> bool {
        self.has_fired(self.logic.locations[location.get()])
    }

    /// Whether a region can be reached.
    pub fn reaches_region(&self, region: RegionIdx) -> bool {
        self.has_fired(FIRST_REGION + region.get() as Gate)
    }

    /// Whether an entrance can be taken.
    pub fn reaches_entrance(&self, entrance: EntranceIdx) -> bool {
        self.has_fired(self.logic.entrances[entrance.get()])
    }

    /// Whether the goal holds.
    pub fn is_finished(&self) -> bool {
        self.has_fired(self.logic.goal)
    }

    /// The locations that have opened since `mark`. The default mark gives all that are open.
    pub fn opened_since(&self, mark: Mark) -> impl Iterator<Item = LocationIdx> {
        self.signals.fired[mark.fired as usize..].iter().flat_map(|&gate| self.logic.opens.row(gate)).copied()
    }

    /// By region: the entrance through which it was first reached. The origin has none.
    pub fn ways_in(&self) -> Vec<Option<EntranceIdx>> {
        let mut order = vec![usize::MAX; self.logic.needs.len()];
        for (position, &gate) in self.signals.fired.iter().enumerate() {
            order[gate as usize] = position;
        }
        let graph = self.logic.graph();
        let mut earliest: Vec<_> = graph.regions().map(|region| order[FIRST_REGION as usize + region.get()]).collect();
        let mut ways = vec![None; earliest.len()];
        for (entrance, &gate) in graph.entrances().zip(&self.logic.entrances) {
            if let Some(to) = graph[entrance].to.filter(|to| order[gate as usize] < earliest[to.get()]) {
                (earliest[to.get()], ways[to.get()]) = (order[gate as usize], Some(entrance));
            }
        }
        ways
    }

    /// Whether the oracle has said yes to this.
    pub(crate) fn is_granted(&self, index: QuestionIdx) -> bool {
        self.logic.questions.iter().any(|question| question.index == index && self.has_fired(question.gate))
    }

    #[inline]
    fn has_fired(&self, gate: Gate) -> bool {
        self.signals.lacking[gate as usize] <= 0
    }
}
