//! Encoded warps, and which one each leads to.

use rustc_hash::FxHashMap;
use tombolo_options::{Problem, Problems};

use super::Patterns;
use crate::data::definition::Label;

/// The game picks this destination while it runs, so logic cannot count on it.
const DYNAMIC: &str = "MAP_DYNAMIC";

/// `MAP_HOUSE:0,1/MAP_TOWN:4`, with `!` after it if the destination does not lead back.
pub(super) struct Warp {
    pub label: Label,
    /// The position of the region that claims it.
    pub region: usize,
    pub from: Tiles,
    to: Tiles,
    is_one_way: bool,
}

/// Adjacent warp events of one map that act as one.
pub(super) struct Tiles {
    pub map: String,
    ids: Vec<i64>,
}

/// Where a warp leads, by the position of the warp there.
#[derive(Clone, Copy)]
pub(super) enum Link {
    Nowhere,
    OneWay(usize),
    TwoWay(usize),
}

impl Tiles {
    fn parse(text: &str) -> Option<Self> {
        let (map, ids) = text.split_once(':').filter(|(map, _)| !map.trim().is_empty())?;
        let ids = ids.split(',').map(|id| id.trim().parse().ok()).collect::<Option<_>>()?;
        Some(Self { map: map.trim().to_owned(), ids })
    }
}

impl Warp {
    pub fn parse(label: Label, region: usize) -> Result<Self, Problem> {
        let marked = label.name.strip_suffix('!');
        let ends = marked.unwrap_or(&label.name).split_once('/');
        let Some((from, to)) = ends.and_then(|(from, to)| Tiles::parse(from).zip(Tiles::parse(to))) else {
            let problem = label.error(format!("`{}` is not a warp", label.name));
            return Err(problem
                .with_help("write `MAP:ids/MAP:ids`, as `MAP_HOUSE:0,1/MAP_TOWN:4`, and `!` after a one-way warp"));
        };
        Ok(Self { is_one_way: marked.is_some(), label, region, from, to })
    }

    fn leads_to(&self, other: &Self) -> bool {
        self.to.map == other.from.map && self.to.ids.iter().all(|id| other.from.ids.contains(id))
    }
}

/// Where each warp leads. One that is `ignored` may lead nowhere, or one way, without saying so.
pub(super) fn link(warps: &[Warp], ignored: &Patterns, problems: &mut Problems) -> Vec<Link> {
    let owners = owners(warps, problems);
    let link = |(position, warp): (usize, &Warp)| {
        let (label, is_excused) = (&warp.label, ignored.matches(&warp.label.name));
        let owner = warp.to.ids.first().and_then(|&id| owners.get(&(&*warp.to.map, id)));
        let Some(&far) = owner.filter(|&&far| warp.leads_to(&warps[far])) else {
            if !is_excused && warp.to.map != DYNAMIC {
                problems.push(no_destination(warp, warps));
            }
            return Link::Nowhere;
        };
        let (leads_back, other) = (warps[far].leads_to(warp), &warps[far].label);
        if !is_excused && warp.is_one_way == leads_back {
            problems.push(if leads_back {
                let message = format!("`{}` is marked one-way, but `{}` leads back to it", label.name, other.name);
                label.error(message).into_warning().with_help("remove the `!`")
            } else {
                let message = format!("`{}` is one-way, since it leads to `{}`", label.name, other.name);
                label.error(message).with_help("put `!` after it, or correct one of the two")
            });
        }
        let is_door = leads_back && far != position && !warp.is_one_way && !warps[far].is_one_way;
        if is_door { Link::TwoWay(far) } else { Link::OneWay(far) }
    };
    warps.iter().enumerate().map(link).collect()
}

/// The warp that each tile belongs to.
fn owners<'a>(warps: &'a [Warp], problems: &mut Problems) -> FxHashMap<(&'a str, i64), usize> {
    let mut owners = FxHashMap::default();
    for (position, Warp { label, from, .. }) in warps.iter().enumerate() {
        if !from.ids.is_sorted_by(|a, b| a < b) {
            problems
                .push(label.error(format!("the ids of `{}` are not in ascending order", label.name)).into_warning());
        }
        for &id in &from.ids {
            let owner = *owners.entry((&*from.map, id)).or_insert(position);
            if owner != position {
                let Label { name, span } = &warps[owner].label;
                let problem =
                    label.error(format!("`{}:{id}` is already part of the warp `{name}` at {span}", from.map));
                problems.push(problem.with_help("each tile belongs to one warp"));
            }
        }
    }
    owners
}

fn no_destination(warp: &Warp, warps: &[Warp]) -> Problem {
    let problem = warp.label.error(format!("no region claims the destination of the warp `{}`", warp.label.name));
    match warps.iter().find(|other| other.leads_to(warp)) {
        Some(back) => problem.with_help(format!("`{}` at {} leads here", back.label.name, back.label.span)),
        None => problem.with_help("add the far warp to its region, or list this one under `region_data: ignore`"),
    }
}
