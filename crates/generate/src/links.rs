//! Item links: one copy of an item, found once, goes to every member.
//!
//! A link is a world of its own. It owns the shared copies, and for each it has a hidden place per member, which opens
//! with that copy and holds the member's own. So nothing after this stage needs to know about links.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::SliceRandom;
use tombolo_games::{Context, Draft, GameError, Random};
use tombolo_logic::{Accessibility, Classification, Graph, Item, ItemIdx, Locality, Logic, Rule, WorldIdx, Worlds};
use tombolo_options::ItemLink;

use crate::settings::Stream;
use crate::slot::Slot;
use crate::{GenerateError, Settings};

/// A slot that names a link, with what it says of it.
type Member = (WorldIdx, ItemLink);

/// Adds a world and a slot for each link, in the order in which they are first named.
pub(crate) fn link_items(
    worlds: &mut Worlds,
    slots: &mut Vec<Slot>,
    settings: &Settings,
    attempt: u32,
    random: &mut Random,
) -> Result<(), GenerateError> {
    let mut links: Vec<Vec<Member>> = Vec::new();
    let mut by_name = BTreeMap::new();
    for slot in slots.iter().filter(|slot| !slot.is_python()) {
        for link in slot.context.options.item_links() {
            let position = *by_name.entry(&link.name).or_insert_with(|| {
                links.push(Vec::new());
                links.len() - 1
            });
            links[position].push((slot.context.index, link.clone()));
        }
    }
    for members in links.into_iter().filter(|members| members.len() > 1 || !members[0].1.skip_if_solo) {
        let (index, (first, link)) = (WorldIdx::new(worlds.len()), &members[0]);
        let (game, options) = (slots[first.get()].context.game().clone(), slots[first.get()].context.options.clone());
        let context =
            Context::new(game, index, link.name.as_str(), options, settings.random(attempt, Stream::Slot(index, 0)));
        let failed = |slots: &[Slot], cause| GenerateError::game(&slots[first.get()].context, "item_links", cause);
        let mut group = Draft::new(context);
        let joined = share(&mut group, members.clone(), worlds, slots, random).map_err(|cause| failed(slots, cause))?;
        let (mut world, slot) = Slot::split(group.build(Logic::compile).map_err(|cause| failed(slots, cause))?);
        (world.members, world.accessibility) = (joined, Accessibility::Items);
        worlds.push(world);
        slots.push(slot);
    }
    Ok(())
}

/// Moves the items that the members have in common to the group. Returns the members that take part.
fn share(
    group: &mut Draft,
    mut members: Vec<Member>,
    worlds: &mut Worlds,
    slots: &mut [Slot],
    random: &mut Random,
) -> Result<Vec<WorldIdx>, GameError> {
    let mut kinds = agreed(group, &members, |link| &link.item_pool);
    // A game counts on its confined items staying where it puts them.
    let confinements = members.iter().flat_map(|(member, _)| &slots[member.get()].confinements);
    confinements.flat_map(|confinement| &confinement.items).for_each(|kind| _ = kinds.remove(kind));
    for kind in agreed(group, &members, |link| &link.local_items) {
        group.set_locality(kind, Locality::Local);
    }
    let non_local = agreed(group, &members, |link| &link.non_local_items);
    if worlds.iter().filter(|world| !world.is_group()).count() > members.len() {
        non_local.into_iter().for_each(|kind| group.set_locality(kind, Locality::NonLocal));
    } else if !non_local.is_empty() {
        group.warn("this item link's non_local_items have no effect, because every player is a member");
    }
    let has_any = |(member, _): &Member| worlds[*member].pool.iter().any(|item| kinds.contains(&item.kind));
    if members.iter().any(has_any) {
        members.retain(has_any);
    } else {
        group.warn("the members of this item link have no item in common");
    }

    for kind in kinds {
        let copies_of = |(member, _): &Member| worlds[*member].pool.iter().filter(|item| item.kind == kind).count();
        let count = members.iter().map(copies_of).min().unwrap_or(0);
        let (name, mut class) = (group.graph.item_name(kind).clone(), Classification::FILLER);
        for &(member, _) in &members {
            let world = &mut worlds[member];
            world.pool.sort_by_key(|item| !item.is_progression());
            let mut left = count;
            let own = world
                .pool
                .extract_if(.., |item| item.kind == kind && left.checked_sub(1).inspect(|&less| left = less).is_some());
            for (item, number) in own.zip(1..) {
                let place = format!("Item Link: {name} -> {} {number}", world.name);
                let location =
                    group.graph.add_location(place, Graph::ORIGIN, None, Rule::count(name.clone(), number))?;
                group.site(location).lock(item);
                class |= item.class;
            }
        }
        let shared = Item::new(group.index, kind, class);
        group.pool.extend(std::iter::repeat_n(shared, count));
    }
    replace(group, &members, worlds, slots, random)?;
    Ok(members.into_iter().map(|(member, _)| member).collect())
}

/// The items that every member lists.
fn agreed(group: &Draft, members: &[Member], list: impl Fn(&ItemLink) -> &BTreeSet<String>) -> BTreeSet<ItemIdx> {
    let names = list(&members[0].1).iter().filter(|name| members.iter().all(|(_, link)| list(link).contains(*name)));
    names.filter_map(|name| group.graph.item(name).ok()).collect()
}

/// Fills the locations that sharing has freed, with each member's choice of item in turn.
fn replace(
    group: &mut Draft,
    members: &[Member],
    worlds: &mut Worlds,
    slots: &mut [Slot],
    random: &mut Random,
) -> Result<(), GameError> {
    let shared = members.iter().all(|(_, link)| link.link_replacement);
    let mut turns: Vec<&Member> = members.iter().collect();
    turns.shuffle(random);
    for (member, link) in turns.into_iter().cycle().take(group.pool.len() * (members.len() - 1)) {
        let kind = link.replacement_item.as_deref().map(|name| group.graph.item(name)).transpose()?;
        let owner: &mut Context = if shared { group } else { &mut slots[member.get()].context };
        let item = match kind {
            Some(kind) => owner.make_item(kind),
            None => owner.make_filler(),
        };
        if shared { &mut group.pool } else { &mut worlds[*member].pool }.push(item);
    }
    Ok(())
}
