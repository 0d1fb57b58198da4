//! Words each region's box, and gives it a place. The font is monospaced, so text can be measured here.

use indexmap::IndexSet;
use textwrap::core::display_width;
use tombolo_logic::{LocationIdx, RegionIdx, Rule};
use tombolo_protocol::printable;

use super::Drawing;
use crate::words::{counted, listed};

/// A little more than the widest of the usual monospaced fonts at 12 px.
const CHARACTER: f64 = 7.3;
pub(super) const LINE: usize = 15;
pub(super) const PADDING: usize = 7;
pub(super) const MARGIN: usize = 24;
/// From a column to the line that joins its regions to their children.
pub(super) const TRUNK: usize = 18;
const GAP: usize = 10;
const BOX_COLUMNS: usize = 56;
const LABEL_COLUMNS: usize = 26;
/// Of one rule or name. The whole is in the tooltip and the page.
const MAX_LINES: usize = 5;
const MAX_EXITS: usize = 24;

/// One line of text.
pub(super) struct Row {
    pub class: &'static str,
    pub text: String,
    pub link: Option<RegionIdx>,
}

/// A region's box.
#[derive(Default)]
pub(super) struct Card {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub rows: Vec<Row>,
    /// The rule of the entrance from its parent, written above that line, and of the way back, written below.
    pub rules: [Vec<Row>; 2],
}

pub(super) struct Layout {
    /// By region.
    pub cards: Vec<Card>,
    /// By depth: where the line that joins a region to its children runs.
    pub trunks: Vec<usize>,
    pub width: usize,
    pub height: usize,
}

impl Card {
    pub fn height(&self) -> usize {
        self.rows.len() * LINE + 2 * PADDING
    }

    /// The height at which the lines of the tree meet it.
    pub fn port(&self) -> usize {
        self.y + PADDING + LINE / 2
    }

    /// How far its rule stands above it.
    fn rise(&self) -> usize {
        self.rules[0].len().saturating_sub(1) * LINE
    }

    fn bottom(&self) -> usize {
        (self.y + self.height()).max(self.port() + self.rules[1].len() * LINE + 2)
    }
}

pub(super) fn width(rows: &[Row]) -> usize {
    (rows.iter().map(|row| display_width(&row.text)).max().unwrap_or(0) as f64 * CHARACTER).ceil() as usize
}

pub(super) fn wrapped(class: &'static str, text: &str, columns: usize, link: Option<RegionIdx>) -> Vec<Row> {
    let text = printable(text);
    let lines = textwrap::wrap(&text, textwrap::Options::new(columns).subsequent_indent("  "));
    let mut rows: Vec<_> =
        lines.iter().take(MAX_LINES).map(|line| Row { class, text: line.to_string(), link }).collect();
    if let Some(last) = rows.last_mut().filter(|_| lines.len() > MAX_LINES) {
        last.text.push('…');
    }
    rows
}

impl Drawing<'_> {
    /// Columns by depth, from `top` down. A region is level with its first child, and as high as its column allows.
    pub(super) fn layout(&self, top: usize) -> Layout {
        let nodes = &self.tree.nodes;
        let mut cards: Vec<_> = self.world.graph().regions().map(|region| self.card(region)).collect();
        let depths = nodes.iter().map(|node| node.depth + 1).max().unwrap_or(1);
        let (mut widths, mut gutters) = (vec![0; depths], vec![0; depths]);
        for (node, card) in nodes.iter().zip(&cards) {
            widths[node.depth] = card.width.max(widths[node.depth]);
            gutters[node.depth] = card.rules.iter().map(|rule| width(rule)).fold(gutters[node.depth], usize::max);
        }
        let (mut lefts, mut trunks) = (Vec::new(), Vec::<usize>::new());
        for (width, gutter) in widths.into_iter().zip(gutters) {
            let left = trunks.last().map_or(MARGIN, |trunk| trunk + gutter + 26);
            lefts.push(left);
            trunks.push(left + width + TRUNK);
        }

        let mut floors = vec![top; depths];
        let mut waiting: Vec<_> = self.tree.roots.iter().rev().copied().collect();
        while let Some(first) = waiting.pop() {
            let chain = std::iter::successors(Some(first), |region| nodes[region.get()].children.first().copied());
            let chain: Vec<_> = chain.map(RegionIdx::get).collect();
            let y = chain.iter().map(|&at| floors[nodes[at].depth] + cards[at].rise()).max().unwrap_or(top);
            for at in chain {
                (cards[at].x, cards[at].y) = (lefts[nodes[at].depth], y);
                floors[nodes[at].depth] = cards[at].bottom() + GAP;
                waiting.extend(nodes[at].children.iter().skip(1).rev());
            }
        }
        let width = trunks.last().map_or(0, |right| right + MARGIN);
        Layout { cards, trunks, width, height: floors.into_iter().fold(top, usize::max) }
    }

    fn card(&self, region: RegionIdx) -> Card {
        let graph = self.world.graph();
        let mut rows = wrapped("name", graph.region_name(region), BOX_COLUMNS, None);
        let mut add = |class, text: &str, link| rows.extend(wrapped(class, text, BOX_COLUMNS, link));
        let places = &self.locations[region.get()];
        if self.lists_locations {
            places.iter().for_each(|&place| add("place", &self.place_text(place), None));
        } else if !places.is_empty() {
            let events = places.iter().filter(|&&place| graph[place].id.is_none()).count();
            let counts =
                [(places.len() - events, "location"), (events, "event")].into_iter().filter(|count| count.0 > 0);
            add("count", &listed(counts.map(|(count, noun)| counted(count, noun)), 2, ", "), None);
        }
        let exits: IndexSet<_> =
            self.tree.other_exits(graph, region).map(|(exit, to)| (to, &graph[exit].rule)).collect();
        for &(to, rule) in exits.iter().take(MAX_EXITS) {
            add("exit", &with_rule(&format!("→ {}", graph.region_name(to)), rule), Some(to));
        }
        if exits.len() > MAX_EXITS {
            add("count", &counted(exits.len() - MAX_EXITS, "more exit"), None);
        }

        let mut rules = [Vec::new(), Vec::new()];
        if let Some((forth, back)) = self.tree.nodes[region.get()].way_in {
            for (rows, (way, prefix)) in rules.iter_mut().zip([(Some(forth), ""), (back, "back: ")]) {
                if let Some(rule) = way.map(|way| &graph[way].rule).filter(|rule| **rule != Rule::Always) {
                    *rows = wrapped("rule", &format!("{prefix}{rule}"), LABEL_COLUMNS, None);
                }
            }
        }
        Card { width: width(&rows) + 2 * PADDING, rows, rules, ..Card::default() }
    }

    pub(super) fn place_text(&self, place: LocationIdx) -> String {
        let graph = self.world.graph();
        let mark = if graph[place].id.is_some() { '·' } else { '*' };
        with_rule(&format!("{mark} {}", graph.location_name(place)), &graph[place].rule)
    }
}

pub(super) fn with_rule(name: &str, rule: &Rule) -> String {
    if *rule == Rule::Always { name.to_owned() } else { format!("{name}: {rule}") }
}
