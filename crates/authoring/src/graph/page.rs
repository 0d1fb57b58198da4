//! The drawing as one HTML page. All its text is written here; the script only shows, hides and moves it.

use std::fmt::{self, Display, Formatter};

use tombolo_logic::{EntranceIdx, LocationIdx, RegionIdx, Rule};

use super::markup::Text;
use super::{Access, Drawing, svg};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub(super) fn page(drawing: &Drawing) -> String {
    let (title, summary) = (Text(drawing.title), svg::summary(drawing));
    let map = fmt::from_fn(|f| svg::inline(f, drawing));
    let overview = fmt::from_fn(|f| overview(f, drawing));
    let regions = fmt::from_fn(|f| drawing.world.graph().regions().try_for_each(|at| region(f, drawing, at)));
    format!(
        r##"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{title}</title>
<style>{STYLE}</style>
<header>
<h1><a href="#">{title}</a></h1><span>{summary}</span>
<button id="smaller" aria-label="Zoom out">−</button><button id="larger" aria-label="Zoom in">+</button>
<button id="fit">Whole map</button><button id="actual">100%</button>
<input id="search" type="search" placeholder="Region, location or item" aria-label="Search">
</header>
<main id="view" tabindex="0">{map}</main>
<aside>
<section id="results" hidden><h2 id="tally" aria-live="polite"></h2><ul id="hits"></ul></section>
{overview}{regions}</aside>
<script type="module">{SCRIPT}</script>
</html>
"##
    )
}

fn overview(f: &mut Formatter, drawing: &Drawing) -> fmt::Result {
    let graph = drawing.world.graph();
    writeln!(f, r#"<section id="overview"><h2>Goal</h2><p class="rule">{}</p><h2>Legend</h2><ul>"#, Text(&graph.goal))?;
    for access in Access::ALL {
        writeln!(f, r#"<li><span class="swatch {}"></span>{}</li>"#, access.class(), access.meaning())?;
    }
    writeln!(
        f,
        "</ul><p>Each region hangs from the one before it on the shortest way from the start. A line with an arrowhead \
         is one-way. A region's other exits are named in its box.</p><p>Click a region for its locations and rules. \
         Drag to move, and hold Ctrl and scroll to zoom.</p>"
    )?;
    list(f, "Named rules", graph.named_rules().map(|(name, rule)| format!("{}{}", Text(name), needs(rule))))?;
    writeln!(f, "</section>")
}

fn region(f: &mut Formatter, drawing: &Drawing, region: RegionIdx) -> fmt::Result {
    let (graph, at) = (drawing.world.graph(), region.get());
    let (name, access) = (Text(graph.region_name(region)), drawing.access[at]);
    writeln!(f, r#"<section data-region="r{at}" hidden><h2>{name}</h2>"#)?;
    writeln!(f, r#"<p><span class="swatch {}"></span>{}</p>"#, access.class(), access.meaning())?;
    for (heading, are_events) in [("Locations", false), ("Events", true)] {
        let places = drawing.locations[at].iter().filter(|&&place| graph[place].id.is_none() == are_events);
        let entry = |&place: &LocationIdx| {
            let (name, fixed) = (graph.location_name(place), drawing.world.sites[place.get()].item);
            let fixed = fixed.map(|item| graph.item_name(item.kind)).filter(|item| *item != name);
            let fixed = fixed.map(|item| format!(" <small>gives {}</small>", Text(item))).unwrap_or_default();
            format!("{}{fixed}{}", Text(name), needs(&graph[place].rule))
        };
        list(f, heading, places.map(entry))?;
    }
    let way = |entrance: EntranceIdx, other: RegionIdx| {
        let (name, other_name, way) = (graph.entrance_name(entrance), graph.region_name(other), &graph[entrance]);
        let is_plain =
            way.to.is_some_and(|to| **name == format!("{} -> {}", graph.region_name(way.from), graph.region_name(to)));
        let name = if is_plain { String::new() } else { format!(" <small>{}</small>", Text(name)) };
        format!(r##"<a href="#/r{}">{}</a>{name}{}"##, other.get(), Text(other_name), needs(&way.rule))
    };
    let node = &drawing.tree.nodes[at];
    list(f, "Exits", node.exits.iter().filter_map(|&exit| Some(way(exit, graph[exit].to?))))?;
    list(f, "Ways in", node.entries.iter().map(|&entry| way(entry, graph[entry].from)))?;
    writeln!(f, "</section>")
}

fn needs(rule: &Rule) -> String {
    if *rule == Rule::Always { String::new() } else { format!(r#" <span class="rule">{}</span>"#, Text(rule)) }
}

/// Its entries are markup. An empty list is left out.
fn list(f: &mut Formatter, heading: &str, entries: impl Iterator<Item = impl Display>) -> fmt::Result {
    let entries: String = entries.map(|entry| format!("<li>{entry}</li>\n")).collect();
    if entries.is_empty() {
        Ok(())
    } else {
        writeln!(f, r#"<h3>{heading}</h3><ul data-list="{heading}">{entries}</ul>"#)
    }
}
