//! The loading zones as entrances of Tombolo's entrance shuffle.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use tombolo_fill::entrances::{Inventory, Shuffle};
use tombolo_logic::{Graph, GraphError, ItemTable, RegionIdx, Rule};
use tombolo_protocol::ItemId;

use super::logic::{Map, Place, Way};
use crate::error::{Error, Result};
use crate::seed::Numbers;

/// How many layouts are tried in search of one that can be played without starting over.
const ATTEMPTS: usize = 200;

/// Each shuffled zone, with the zone whose destination it gets.
pub(super) fn shuffle(map: &Map, numbers: &mut Numbers) -> Result<Vec<(usize, usize)>> {
    let fails = |problem: String| Error::mistake("", format!("no shuffle fits the logic: {problem}"));
    let (mut graph, inventory, regions) = graph(map).map_err(|error| fails(error.to_string()))?;
    let backs = doors(&map.ways);
    // By the name of each place to come out, the way whose destination that is.
    let (mut shuffle, mut sources, mut entrances) = (Shuffle::new(), BTreeMap::new(), BTreeMap::new());
    for (index, way) in map.ways.iter().enumerate() {
        let name = format!("way {index} out of {}", map.rooms[way.from.room]);
        let entrance = graph.add_entrance(&*name, regions[way.from.room], regions[way.to], rule(way.from));
        let entrance = entrance.map_err(|error| fails(error.to_string()))?;
        entrances.insert(entrance, index);
        match (way.zone, backs[index]) {
            (None, _) => {}
            (Some(_), Some(back)) => {
                shuffle.two_way(entrance, "doors");
                sources.insert(name, back);
            }
            (Some(_), None) => {
                let arrival = format!("end of {name}");
                shuffle.one_way(entrance, "drops").arrival(&*arrival, regions[way.to], "drops");
                sources.insert(arrival, index);
            }
        }
    }
    for _ in 0..ATTEMPTS {
        let layout = shuffle.run(&mut graph.clone(), &inventory, numbers).map_err(|error| fails(error.to_string()))?;
        let (mut ways, mut links) = (map.ways.clone(), Vec::new());
        for link in &layout.links {
            let (way, source) = (&mut ways[entrances[&link.entrance]], map.ways[sources[&*link.exit]]);
            way.to = source.to;
            links.extend(way.zone.zip(source.zone));
        }
        if can_be_walked(map, &ways) {
            return Ok(links);
        }
    }
    Err(fails(format!("in all {ATTEMPTS} layouts, something that the goal needs lies where there is no way back from")))
}

fn rule(place: Place) -> Rule {
    Rule::all(place.needs.iter().map(|need| Rule::has(&**need)))
}

/// The rooms, items and goal, without the ways.
fn graph(map: &Map) -> Result<(Graph, Inventory, Vec<RegionIdx>), GraphError> {
    let mut graph = Graph::new(ItemTable::new([("", ItemId(0)); 0]), map.rooms[0]);
    let (mut regions, mut inventory) = (vec![Graph::ORIGIN], Inventory::default());
    for &room in &map.rooms[1..] {
        regions.push(graph.add_region(room)?);
    }
    for (index, &(item, place)) in map.items.iter().enumerate() {
        let location = graph.add_location(format!("items[{index}]"), regions[place.room], None, rule(place))?;
        inventory.placed.push((location, graph.add_event(item)));
    }
    graph.goal = Rule::Region(map.rooms[map.goal.room].into()) & rule(map.goal);
    Ok((graph, inventory, regions))
}

/// For each shuffled way, the one that leads straight back. Between the same two rooms they pair up in their order.
fn doors(ways: &[Way]) -> Vec<Option<usize>> {
    let (mut backs, mut waiting) = (vec![None; ways.len()], BTreeMap::<_, VecDeque<usize>>::new());
    for (index, way) in ways.iter().enumerate().filter(|(_, way)| way.zone.is_some() && way.from.room != way.to) {
        match waiting.get_mut(&(way.to, way.from.room)).and_then(VecDeque::pop_front) {
            Some(back) => (backs[index], backs[back]) = (Some(back), Some(index)),
            None => waiting.entry((way.from.room, way.to)).or_default().push_back(index),
        }
    }
    backs
}

/// The entrance shuffle takes it that a player can always return to the start, and these games do not offer that.
/// So an item counts here only if there is a way back from it, or once the player has moved on for good to its part of
/// the map.
fn can_be_walked(map: &Map, ways: &[Way]) -> bool {
    let (mut held, mut here) = (BTreeSet::new(), 0);
    loop {
        let is_open = |place: &Place| place.needs.iter().all(|need| held.contains(&**need));
        let steps: Vec<_> = ways.iter().filter(|way| is_open(&way.from)).map(|way| (way.from.room, way.to)).collect();
        let onward = reach(here, steps.iter().copied());
        if is_open(&map.goal) && onward.contains(&map.goal.room) {
            return true;
        }
        let homeward = reach(here, steps.iter().map(|&(from, to)| (to, from)));
        let is_new =
            |(item, place): &&(&str, Place)| !held.contains(item) && is_open(place) && onward.contains(&place.room);
        // `onward` is in order of distance, and the nearest item burns the fewest bridges.
        let cost = |(_, place): &&(&str, Place)| {
            (!homeward.contains(&place.room), onward.iter().position(|&room| room == place.room))
        };
        let Some(&(item, place)) = map.items.iter().filter(is_new).min_by_key(cost) else { return false };
        held.insert(item);
        here = place.room;
    }
}

/// The rooms that these steps lead to from `start`, the nearest first.
fn reach(start: usize, steps: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut exits = BTreeMap::<_, Vec<_>>::new();
    steps.for_each(|(from, to)| exits.entry(from).or_default().push(to));
    let (mut rooms, mut seen, mut next) = (vec![start], BTreeSet::from([start]), 0);
    while let Some(room) = rooms.get(next) {
        rooms.extend(exits.get(room).into_iter().flatten().filter(|&&to| seen.insert(to)));
        next += 1;
    }
    rooms
}
