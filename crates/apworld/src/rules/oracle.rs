//! Asks Python about the rules that were not traced, unless an earlier answer settles the matter.
//!
//! Rules are monotone: a yes holds for every larger inventory, and a no for every smaller one.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use serde_json::json;
use tombolo_logic::{ItemIdx, Name, Oracle, QuestionIdx};

use super::line::Line;

/// How many inventories are remembered for a world.
const MEMORY: usize = 1024;

pub(super) struct PythonOracle {
    line: Arc<Line>,
    slot: Name,
    id: u32,
    /// The items that Python counts, in its order.
    kinds: Vec<ItemIdx>,
    /// The latest first.
    memory: Mutex<VecDeque<Record>>,
}

struct Record {
    counts: Box<[u16]>,
    yes: Questions,
    no: Questions,
}

#[derive(Default)]
struct Questions(Vec<u64>);

impl Questions {
    fn contains(&self, question: usize) -> bool {
        self.0.get(question / 64).is_some_and(|word| word >> (question % 64) & 1 == 1)
    }

    fn insert(&mut self, question: usize) {
        self.0.resize(self.0.len().max(question / 64 + 1), 0);
        self.0[question / 64] |= 1 << (question % 64);
    }

    fn add_all(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }
}

impl PythonOracle {
    pub fn new(line: Arc<Line>, slot: Name, id: u32, kinds: Vec<ItemIdx>) -> Self {
        Self { line, slot, id, kinds, memory: Mutex::default() }
    }
}

impl Oracle for PythonOracle {
    fn answer(&self, counts: &[u32], questions: &[QuestionIdx]) -> Vec<bool> {
        let counts = self.kinds.iter().map(|kind| counts[kind.get()].try_into().unwrap_or(u16::MAX)).collect();
        let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        let mut record = Record { counts, yes: Questions::default(), no: Questions::default() };
        for earlier in memory.iter() {
            if is_within(&earlier.counts, &record.counts) {
                record.yes.add_all(&earlier.yes);
            }
            if is_within(&record.counts, &earlier.counts) {
                record.no.add_all(&earlier.no);
            }
        }
        let is_open = |&question: &usize| !record.yes.contains(question) && !record.no.contains(question);
        let open: Vec<usize> = questions.iter().map(|question| question.get()).filter(is_open).collect();
        if !open.is_empty() {
            let question = json!({"about": "access", "oracle": self.id, "counts": record.counts, "questions": open});
            let replies: Option<Vec<bool>> = self.line.ask(question, || format!("a rule of {}", self.slot));
            for (&question, holds) in open.iter().zip(replies.unwrap_or_default()) {
                if holds { &mut record.yes } else { &mut record.no }.insert(question);
            }
        }
        let answers = questions.iter().map(|question| record.yes.contains(question.get())).collect();
        if !open.is_empty() {
            memory.truncate(MEMORY - 1);
            memory.push_front(record);
        }
        answers
    }
}

fn is_within(less: &[u16], more: &[u16]) -> bool {
    // Within a chunk there is no early exit, so that the comparison is vectorised.
    let mut chunks = less.chunks(64).zip(more.chunks(64));
    chunks.all(|(less, more)| less.iter().zip(more).fold(true, |so_far, (less, more)| so_far & (less <= more)))
}
