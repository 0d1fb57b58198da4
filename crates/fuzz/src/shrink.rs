//! Takes a failing case apart, for as long as it fails in the same way.
//!
//! This is delta debugging, level by level: slots, then options, then what is inside an option. An option that is left
//! out has its default.

use std::time::{Duration, Instant};

use tombolo_options::yaml::Node;

use crate::case::{Case, PlayerFile, is_heading};
use crate::worker::Worker;
use crate::{Fault, FaultKind, FuzzError, Shrinking};

/// Files, their own keys, options, their entries, the keys of a plando block or link, and the names in those.
const LEVELS: usize = 6;
/// On how many other seeds a case must fail for its failure to count as independent of the seed.
const SEEDS_TO_TELL: u32 = 4;
/// How many seeds a smaller case gets if it is not: taking anything out changes every later draw.
const SEEDS_TO_TRY: u32 = 24;

pub(crate) struct Shrunk {
    pub case: Case,
    pub fault: Fault,
    pub state: Shrinking,
}

pub(crate) fn shrink(case: Case, fault: Fault, time: Duration, worker: &mut Worker) -> Result<Shrunk, FuzzError> {
    let best = Shrunk { case, fault, state: Shrinking::Complete };
    let mut search = Search { worker, began: Instant::now(), time, seeds: 1, best };
    match search.run() {
        Ok(()) => {}
        Err(Halt::Unfinished) => search.best.state = Shrinking::Unfinished,
        Err(Halt::Error(error)) => return Err(error),
    }
    Ok(search.best)
}

enum Halt {
    Unfinished,
    Error(FuzzError),
}

struct Search<'a, 'w> {
    worker: &'a mut Worker<'w>,
    began: Instant,
    time: Duration,
    seeds: u32,
    best: Shrunk,
}

impl Search<'_, '_> {
    fn run(&mut self) -> Result<(), Halt> {
        // Each such check of a hang would cost the whole time limit.
        if self.best.fault.kind != FaultKind::Timeout {
            self.worker.renew();
            if self.fails(&self.best.case.clone())?.is_none() {
                self.best.state = Shrinking::NotRepeated;
                return Ok(());
            }
            if self.depends_on_seed()? {
                self.seeds = SEEDS_TO_TRY;
            }
        }
        loop {
            let mut is_smaller = false;
            for level in 0..LEVELS {
                is_smaller |= self.thin(level)?;
            }
            if !is_smaller {
                return Ok(());
            }
        }
    }

    fn depends_on_seed(&mut self) -> Result<bool, Halt> {
        for step in 1..=SEEDS_TO_TELL {
            if self.fails(&reseeded(&self.best.case, step))?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes out runs of the parts at one level: all of them, then halves, and at last each alone.
    fn thin(&mut self, level: usize) -> Result<bool, Halt> {
        let count = |case: &Case| Cut::apply(case, level, 0..0).1;
        let (before, mut size) = (count(&self.best.case), count(&self.best.case));
        while size > 0 {
            let mut start = 0;
            while start < count(&self.best.case) {
                let (smaller, _) = Cut::apply(&self.best.case, level, start..start + size);
                if smaller.files.is_empty() || !self.adopt(&smaller)? {
                    start += size;
                }
            }
            size = if size == 1 { 0 } else { size.div_ceil(2).min(count(&self.best.case)) };
        }
        Ok(count(&self.best.case) < before)
    }

    fn adopt(&mut self, smaller: &Case) -> Result<bool, Halt> {
        for step in 0..self.seeds {
            let case = reseeded(smaller, step);
            if let Some(fault) = self.fails(&case)? {
                (self.best.case, self.best.fault) = (case, fault);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn fails(&mut self, case: &Case) -> Result<Option<Fault>, Halt> {
        if self.began.elapsed() > self.time {
            return Err(Halt::Unfinished);
        }
        let finding = self.worker.run(case).map_err(Halt::Error)?.ok_or(Halt::Unfinished)?;
        Ok(finding.fault.filter(|fault| fault.is_like(&self.best.fault)))
    }
}

fn reseeded(case: &Case, step: u32) -> Case {
    Case { seed: case.seed.wrapping_add(step), ..case.clone() }
}

/// Walks the parts of one level in order, and leaves out those with certain numbers.
struct Cut {
    dropped: std::ops::Range<usize>,
    seen: usize,
}

impl Cut {
    /// What is left, and how many parts the level had.
    fn apply(case: &Case, level: usize, dropped: std::ops::Range<usize>) -> (Case, usize) {
        let mut cut = Self { dropped, seen: 0 };
        let file = |file: &PlayerFile| match file {
            _ if level == 0 => cut.keeps().then(|| file.clone()),
            PlayerFile::Static(_) => Some(file.clone()),
            PlayerFile::Document(root) => Some(PlayerFile::Document(cut.document(root, level - 1))),
        };
        let files = case.files.iter().filter_map(file).collect();
        (Case { files, seed: case.seed, subject: case.subject.clone() }, cut.seen)
    }

    fn keeps(&mut self) -> bool {
        self.seen += 1;
        !self.dropped.contains(&(self.seen - 1))
    }

    fn document(&mut self, root: &Node, depth: usize) -> Node {
        let entry = |(key, value): &(Node, Node)| {
            let is_needed = is_heading(key) || (depth == 0 && root.get("game") == Some(key));
            Some((key.clone(), if is_needed { value.clone() } else { self.part(value, depth)? }))
        };
        Node::map(root.as_map().unwrap_or_default().iter().filter_map(entry))
    }

    fn part(&mut self, node: &Node, depth: usize) -> Option<Node> {
        let Some(depth) = depth.checked_sub(1) else { return self.keeps().then(|| node.clone()) };
        Some(match (node.as_list(), node.as_map()) {
            (Some(items), _) => Node::list(items.iter().filter_map(|item| self.part(item, depth))),
            (_, Some(entries)) => {
                Node::map(entries.iter().filter_map(|(key, value)| Some((key.clone(), self.part(value, depth)?))))
            }
            _ => node.clone(),
        })
    }
}
