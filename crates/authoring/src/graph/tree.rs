//! Picks the entrances that the drawing hangs its regions from.

use std::collections::VecDeque;

use tombolo_logic::{EntranceIdx, Graph, RegionIdx, State};

/// A forest that holds every region. The origin is its first root.
pub(super) struct Tree {
    pub roots: Vec<RegionIdx>,
    /// By region.
    pub nodes: Vec<Node>,
}

#[derive(Clone, Default)]
pub(super) struct Node {
    pub depth: usize,
    pub children: Vec<RegionIdx>,
    /// The entrance from its parent, and the first that leads back.
    pub way_in: Option<(EntranceIdx, Option<EntranceIdx>)>,
    pub exits: Vec<EntranceIdx>,
    pub entries: Vec<EntranceIdx>,
}

impl Tree {
    /// Breadth first, by entrances that can be taken with everything before those that cannot.
    pub fn new(graph: &Graph, with_everything: &State) -> Self {
        let mut nodes = vec![Node::default(); graph.regions().len()];
        for entrance in graph.entrances() {
            nodes[graph[entrance].from.get()].exits.push(entrance);
            graph[entrance].to.inspect(|to| nodes[to.get()].entries.push(entrance));
        }
        let mut starts: Vec<_> = graph.regions().collect();
        starts.sort_by_key(|region| (*region != Graph::ORIGIN, !nodes[region.get()].entries.is_empty()));

        let (mut roots, mut is_placed, mut hung) = (Vec::new(), vec![false; nodes.len()], Vec::new());
        for root in starts {
            if std::mem::replace(&mut is_placed[root.get()], true) {
                continue;
            }
            roots.push(root);
            let (mut open, mut barred): (VecDeque<EntranceIdx>, VecDeque<_>) =
                nodes[root.get()].exits.iter().partition(|&&exit| with_everything.reaches_entrance(exit));
            while let Some(entrance) = open.pop_front().or_else(|| barred.pop_front()) {
                let (from, to) = (graph[entrance].from, graph[entrance].to);
                let Some(to) = to.filter(|to| !std::mem::replace(&mut is_placed[to.get()], true)) else { continue };
                nodes[from.get()].children.push(to);
                hung.push((from, to));
                let depth = nodes[from.get()].depth + 1;
                let node = &mut nodes[to.get()];
                let back = node.exits.iter().copied().find(|&exit| graph[exit].to == Some(from));
                (node.depth, node.way_in) = (depth, Some((entrance, back)));
                for &exit in &node.exits {
                    let queue = if with_everything.reaches_entrance(exit) { &mut open } else { &mut barred };
                    queue.push_back(exit);
                }
            }
        }
        // Small branches go first, which keeps a town's houses beside it and not beyond all that its roads lead to.
        let mut sizes = vec![1_usize; nodes.len()];
        hung.iter().rev().for_each(|(parent, child)| sizes[parent.get()] += sizes[child.get()]);
        nodes.iter_mut().for_each(|node| node.children.sort_by_key(|child| sizes[child.get()]));
        Self { roots, nodes }
    }

    /// The exits of a region that no line of the tree stands for.
    pub fn other_exits(&self, graph: &Graph, region: RegionIdx) -> impl Iterator<Item = (EntranceIdx, RegionIdx)> {
        let node = &self.nodes[region.get()];
        let back = node.way_in.and_then(|(_, back)| back);
        let exits = node.exits.iter().filter_map(|&exit| Some((exit, graph[exit].to?)));
        exits.filter(move |&(exit, to)| {
            Some(exit) != back && self.nodes[to.get()].way_in.is_none_or(|way| way.0 != exit)
        })
    }
}
