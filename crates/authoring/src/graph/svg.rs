//! The drawing as SVG.

use std::fmt::{self, Formatter};

use indexmap::IndexSet;
use tombolo_logic::RegionIdx;

use super::layout::{Card, LINE, Layout, MARGIN, PADDING, Row, TRUNK, width, with_rule, wrapped};
use super::markup::Text;
use super::{Access, Drawing};
use crate::words::counted;

const STYLE: &str = include_str!("drawing.css");
const NOTE_COLUMNS: usize = 110;
/// With more ways than this outside the tree, their curves are left out until a region is chosen.
const MAX_CURVES: usize = 40;

/// A file of its own, with a heading, a legend and the named rules.
pub(super) fn file(drawing: &Drawing) -> String {
    let graph = drawing.world.graph();
    let note = |class, text: String| wrapped(class, &text, NOTE_COLUMNS, None);
    let mut heading = note("name", format!("{}: {}", drawing.title, summary(drawing)));
    heading.extend(note("rule", format!("Goal: {}", graph.goal)));
    let notes: Vec<_> = graph.named_rules().flat_map(|(name, rule)| note("rule", format!("{name} = {rule}"))).collect();
    let legend_top = MARGIN + heading.len() * LINE + PADDING;
    let layout = drawing.layout(legend_top + LINE + MARGIN);
    let width = layout.width.max(width(&heading).max(width(&notes)).max(820) + 2 * MARGIN);
    let svg = fmt::from_fn(|f| {
        open(f, drawing, width, layout.height + notes.len() * LINE + 2 * MARGIN)?;
        rows(f, &heading, MARGIN, MARGIN)?;
        legend(f, legend_top)?;
        map(f, drawing, &layout)?;
        rows(f, &notes, MARGIN, layout.height + MARGIN)?;
        writeln!(f, "</svg>")
    });
    svg.to_string()
}

/// The map alone, for the page.
pub(super) fn inline(f: &mut Formatter, drawing: &Drawing) -> fmt::Result {
    let layout = drawing.layout(MARGIN);
    open(f, drawing, layout.width, layout.height + MARGIN)?;
    map(f, drawing, &layout)?;
    writeln!(f, "</svg>")
}

pub(super) fn summary(drawing: &Drawing) -> String {
    let graph = drawing.world.graph();
    let locations = graph.locations().filter(|&location| graph[location].id.is_some()).count();
    let (regions, entrances) = (counted(graph.regions().len(), "region"), counted(graph.entrances().len(), "entrance"));
    format!("{regions}, {entrances}, {}", counted(locations, "location"))
}

fn open(f: &mut Formatter, drawing: &Drawing, width: usize, height: usize) -> fmt::Result {
    let (title, size) = (Text(drawing.title), format!(r#"width="{width}" height="{height}""#));
    writeln!(
        f,
        r#"<svg xmlns="http://www.w3.org/2000/svg" id="drawing" {size} viewBox="0 0 {width} {height}" aria-label="{title}">
<style>{STYLE}</style>
<marker id="arrow" refX="9" refY="4.5" markerWidth="9" markerHeight="9" markerUnits="userSpaceOnUse">
<path d="M0 0L9 4.5L0 9z"/></marker>
<rect class="paper" {size}/>"#
    )
}

fn legend(f: &mut Formatter, top: usize) -> fmt::Result {
    let mut x = MARGIN;
    for access in Access::ALL {
        writeln!(f, r#"<g class="{}"><rect x="{x}" y="{top}" width="14" height="14" rx="3"/></g>"#, access.class())?;
        let meaning = wrapped("count", access.meaning(), NOTE_COLUMNS, None);
        rows(f, &meaning, x + 20, top)?;
        x += width(&meaning) + 40;
    }
    rows(f, &wrapped("count", "arrowhead: one-way    → another exit", NOTE_COLUMNS, None), x, top)
}

fn rows(f: &mut Formatter, rows: &[Row], x: usize, top: usize) -> fmt::Result {
    for (Row { class, text, link }, line) in rows.iter().zip(1..) {
        let text = format!(r#"<text class="{class}" x="{x}" y="{}">{}</text>"#, top + line * LINE - 4, Text(text));
        match link {
            Some(region) => writeln!(f, r##"<a href="#r{}">{text}</a>"##, region.get())?,
            None => writeln!(f, "{text}")?,
        }
    }
    Ok(())
}

fn map(f: &mut Formatter, drawing: &Drawing, layout: &Layout) -> fmt::Result {
    let graph = drawing.world.graph();
    let others = graph.regions().flat_map(|from| drawing.tree.other_exits(graph, from).map(move |(_, to)| (from, to)));
    let pairs: IndexSet<_> =
        others.filter(|(from, to)| from != to).map(|(a, b)| (a.min(b).get(), a.max(b).get())).collect();
    writeln!(f, r#"<g class="{}">"#, if pairs.len() > MAX_CURVES { "many" } else { "few" })?;
    for (a, b) in pairs {
        writeln!(f, r#"<path class="curve r{a} r{b}" d="{}"/>"#, curve(&layout.cards[a], &layout.cards[b]))?;
    }
    writeln!(f, "</g>")?;
    graph.regions().try_for_each(|region| branch(f, drawing, layout, region))?;
    graph.regions().try_for_each(|region| card(f, drawing, &layout.cards[region.get()], region))
}

/// From the right side of one box to the nearer side of the other.
fn curve(a: &Card, b: &Card) -> String {
    let (a, b) = if a.x <= b.x { (a, b) } else { (b, a) };
    let foot = |card: &Card| card.y + card.height() - PADDING;
    let (x, y, far_y) = (a.x + a.width, foot(a), foot(b));
    if a.x == b.x {
        let bulge = x.max(b.x + b.width) + (TRUNK + y.abs_diff(far_y) / 6).min(50);
        format!("M{x} {y}C{bulge} {y} {bulge} {far_y} {} {far_y}", b.x + b.width)
    } else {
        let middle = x.midpoint(b.x);
        format!("M{x} {y}C{middle} {y} {middle} {far_y} {} {far_y}", b.x)
    }
}

/// The line from a region's parent, with its rules.
fn branch(f: &mut Formatter, drawing: &Drawing, layout: &Layout, region: RegionIdx) -> fmt::Result {
    let (graph, card) = (drawing.world.graph(), &layout.cards[region.get()]);
    let Some((forth, back)) = drawing.tree.nodes[region.get()].way_in else { return Ok(()) };
    let parent = graph[forth].from.get();
    let (from, trunk) = (&layout.cards[parent], layout.trunks[drawing.tree.nodes[parent].depth]);
    let class = format!("branch r{parent} r{}{}", region.get(), if back.is_none() { " one-way" } else { "" });
    let path = format!("M{} {}H{trunk}V{}H{}", from.x + from.width, from.port(), card.port(), card.x);
    write!(f, "<g><title>")?;
    for way in [forth].into_iter().chain(back) {
        writeln!(f, "{}", Text(with_rule(graph.entrance_name(way), &graph[way].rule)))?;
    }
    writeln!(f, r#"</title><path class="{class}" d="{path}"/>"#)?;
    rows(f, &card.rules[0], trunk + 8, card.port().saturating_sub(card.rules[0].len() * LINE + 1))?;
    rows(f, &card.rules[1], trunk + 8, card.port() + 2)?;
    writeln!(f, "</g>")
}

fn card(f: &mut Formatter, drawing: &Drawing, card: &Card, region: RegionIdx) -> fmt::Result {
    let (graph, at) = (drawing.world.graph(), region.get());
    let (class, name) = (drawing.access[at].class(), Text(graph.region_name(region)));
    writeln!(f, r#"<g id="r{at}" class="region {class}"><title>{name}"#)?;
    drawing.locations[at].iter().try_for_each(|&place| writeln!(f, "{}", Text(drawing.place_text(place))))?;
    for (exit, to) in drawing.tree.other_exits(graph, region) {
        writeln!(f, "→ {}", Text(with_rule(graph.region_name(to), &graph[exit].rule)))?;
    }
    let Card { x, y, width, .. } = card;
    writeln!(f, r#"</title><rect x="{x}" y="{y}" width="{width}" height="{}" rx="5"/>"#, card.height())?;
    rows(f, &card.rows, x + PADDING, y + PADDING)?;
    writeln!(f, "</g>")
}
