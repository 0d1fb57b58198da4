//! Every kind of shuffle as one problem: loose ends to be joined in pairs.
//!
//! A coupled door is one end, which is both left and arrived at. An uncoupled door is two ends, one for each.

use rustc_hash::FxHashMap;
use tombolo_logic::{EntranceIdx, Graph, GraphError, Name, NameKind, RegionIdx};

use super::{Link, Pairing, Shuffle, ShuffleError};

pub(super) struct End {
    name: Name,
    /// The entrance that leaves through it.
    pub leaves: Option<EntranceIdx>,
    /// The region that arriving through it reaches.
    pub arrives: Option<RegionIdx>,
    /// The position of its [`Shape`].
    pub shape: usize,
    /// The other end of the same uncoupled door.
    twin: Option<usize>,
}

/// All that decides what an end may be joined to.
#[derive(Clone, PartialEq)]
struct Shape {
    group: Name,
    is_two_way: bool,
    leaves: bool,
    arrives: bool,
}

#[derive(Default)]
pub(super) struct Ends {
    pub all: Vec<End>,
    /// The pairs that were asked for.
    pub joined: Vec<(usize, usize)>,
    shapes: Vec<Shape>,
    /// By two shapes.
    fits: Vec<Vec<bool>>,
}

impl Ends {
    pub fn new(shuffle: &Shuffle, graph: &Graph) -> Result<Self, ShuffleError> {
        let mut ends = Self::default();
        for (door, group) in &shuffle.doors {
            let (name, region) = (graph.entrance_name(*door), graph[*door].from);
            if shuffle.is_coupled {
                ends.add(name, group, true, Some(*door), Some(region));
            } else {
                let out = ends.add(name, group, true, Some(*door), None);
                let back = ends.add(name, group, true, None, Some(region));
                (ends.all[out].twin, ends.all[back].twin) = (Some(back), Some(out));
            }
        }
        for (entrance, group) in &shuffle.departures {
            ends.add(graph.entrance_name(*entrance), group, false, Some(*entrance), None);
        }
        for (name, region, group) in &shuffle.arrivals {
            ends.add(name, group, false, None, Some(*region));
        }
        let row = |a| ends.shapes.iter().map(|b| fit(shuffle, a, b)).collect();
        ends.fits = ends.shapes.iter().map(row).collect();
        ends.joined = ends.resolve(&shuffle.joins)?;
        Ok(ends)
    }

    fn add(
        &mut self,
        name: &Name,
        group: &Name,
        is_two_way: bool,
        leaves: Option<EntranceIdx>,
        arrives: Option<RegionIdx>,
    ) -> usize {
        let shape = Shape { group: group.clone(), is_two_way, leaves: leaves.is_some(), arrives: arrives.is_some() };
        let shape = self.shapes.iter().position(|known| *known == shape).unwrap_or_else(|| {
            self.shapes.push(shape);
            self.shapes.len() - 1
        });
        self.all.push(End { name: name.clone(), leaves, arrives, shape, twin: None });
        self.all.len() - 1
    }

    fn by_name(&self, wanted: impl Fn(&End) -> bool) -> Result<FxHashMap<&Name, usize>, GraphError> {
        let mut positions = FxHashMap::default();
        for (position, end) in self.all.iter().enumerate().filter(|(_, end)| wanted(end)) {
            if positions.insert(&end.name, position).is_some() {
                return Err(GraphError::Duplicate(NameKind::Entrance, end.name.clone()));
            }
        }
        Ok(positions)
    }

    fn resolve(&self, joins: &[(Name, Name)]) -> Result<Vec<(usize, usize)>, ShuffleError> {
        let (ways_out, ways_in) =
            (self.by_name(|end| end.leaves.is_some())?, self.by_name(|end| end.arrives.is_some())?);
        let mut joined = Vec::new();
        for (entrance, exit) in joins {
            let refuse = |reason| ShuffleError::Join { entrance: entrance.clone(), exit: exit.clone(), reason };
            let &a = ways_out.get(entrance).ok_or_else(|| refuse(format!("{entrance:?} is not a shuffled way out")))?;
            let &b =
                ways_in.get(exit).ok_or_else(|| refuse(format!("{exit:?} is not a shuffled place to come out")))?;
            if joined.contains(&(a, b)) || joined.contains(&(b, a)) {
                continue;
            }
            if let Some(&(c, d)) = joined.iter().find(|&&(c, d)| [a, b].contains(&c) || [a, b].contains(&d)) {
                return Err(refuse(format!("{:?} already leads to {:?}", self.all[c].name, self.all[d].name)));
            }
            let (from, to) = (&self.shapes[self.all[a].shape], &self.shapes[self.all[b].shape]);
            if from.is_two_way != to.is_two_way {
                return Err(refuse("one of them is one-way and the other two-way".into()));
            } else if !self.shapes_fit(self.all[a].shape, self.all[b].shape) {
                return Err(refuse(format!("the groups {:?} and {:?} are never joined", from.group, to.group)));
            } else if !self.fit(a, b) {
                return Err(refuse("a door cannot lead to itself".into()));
            }
            joined.push((a, b));
        }
        Ok(joined)
    }

    pub fn shape_count(&self) -> usize {
        self.shapes.len()
    }

    pub fn shapes_fit(&self, a: usize, b: usize) -> bool {
        self.fits[a][b]
    }

    pub fn fit(&self, a: usize, b: usize) -> bool {
        a != b && self.all[a].twin != Some(b) && self.shapes_fit(self.all[a].shape, self.all[b].shape)
    }

    /// The regions that the shuffle must lead to, with repeats.
    pub fn regions(&self) -> impl Iterator<Item = RegionIdx> {
        self.all.iter().filter_map(|end| end.arrives)
    }

    /// Makes the map's entrances lead where these pairs say.
    pub fn lead(&self, graph: &mut Graph, pairs: impl Iterator<Item = (usize, usize)>) {
        for (from, to) in pairs.flat_map(|(a, b)| [(a, b), (b, a)]) {
            if let Some(entrance) = self.all[from].leaves {
                graph[entrance].to = self.all[to].arrives;
            }
        }
    }

    pub fn links(&self, pairing: &Pairing) -> Vec<Link> {
        let link = |(from, to): (usize, usize)| {
            let (from, to) = (&self.all[from], &self.all[to]);
            let returns = to.twin.filter(|&twin| pairing.partner(twin) == from.twin);
            let back = to.leaves.or_else(|| self.all[returns?].leaves);
            Some(Link { entrance: from.leaves?, exit: to.name.clone(), back })
        };
        pairing.pairs().filter_map(link).collect()
    }

    /// Says why no partner was left for an end.
    pub fn explain_spare(&self, spare: usize) -> String {
        let End { name, shape, .. } = &self.all[spare];
        let alike = self.all.iter().filter(|end| end.shape == *shape).count();
        let fitting = self.all.iter().filter(|end| self.shapes_fit(*shape, end.shape)).count();
        let Shape { group, is_two_way, leaves, .. } = &self.shapes[*shape];
        let kind = match (is_two_way, leaves) {
            (true, _) => "two-way entrances",
            (false, true) => "one-way entrances",
            (false, false) => "one-way arrivals",
        };
        let count = match self.shapes_fit(*shape, *shape) && alike == fitting {
            true => format!("an odd number ({alike}), and they are joined to each other"),
            false => format!("{alike}, and {fitting} that they may be joined to"),
        };
        format!("nothing is left for {name:?}. Of the {kind} in the group {group:?} there are {count}")
    }
}

fn fit(shuffle: &Shuffle, a: &Shape, b: &Shape) -> bool {
    let leads = |from: &Shape, to: &Shape| {
        let mut rules = shuffle.allowed.iter().filter(|(group, _)| *group == from.group).peekable();
        if rules.peek().is_none() { from.group == to.group } else { rules.any(|rule| rule.1.contains(&to.group)) }
    };
    a.is_two_way == b.is_two_way
        && (a.leaves, a.arrives) == (b.arrives, b.leaves)
        && (!a.leaves || leads(a, b))
        && (!b.leaves || leads(b, a))
}
