//! The spoiler as text, in the layout that tools written for Archipelago's read.

use std::fmt::{self, Display, Formatter};

use tombolo_fill::Playthrough;
use tombolo_logic::{Item, Spot, World, WorldIdx};
use tombolo_protocol::Version;

use super::Spoiler;

impl Display for Spoiler<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.header(f)?;
        self.entrances(f)?;
        self.sections.iter().flatten().try_for_each(|section| write!(f, "\n\n{}", section.trim_end()))?;
        f.write_str(&self.python.middle)?;
        list(f, "Starting Items", self.worlds.iter().flat_map(|world| &world.start).map(|&item| self.item(item)))?;
        list(f, "Locations", self.worlds.spots().filter(|&spot| self.shows(spot)).map(|spot| self.find(spot)))?;
        f.write_str("\n\nPlaythrough:\n\n")?;
        self.playthrough.iter().try_for_each(|playthrough| self.playthrough(f, playthrough))?;
        writeln!(f, "{}", self.python.end)
    }
}

impl Spoiler<'_> {
    fn header(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let field = |f: &mut Formatter<'_>, name: &str, value: &dyn Display| {
            writeln!(f, "{name}:{:pad$}{value}", "", pad = 32usize.saturating_sub(name.chars().count()))
        };
        let locations =
            |world: &World| world.graph().locations().filter(|&location| world.graph()[location].id.is_some()).count();
        write!(f, "\u{feff}Archipelago Version {}  -  Seed: {}\n\n", Version::CURRENT, self.settings.seed())?;
        field(f, "Generator", &concat!("Tombolo ", env!("CARGO_PKG_VERSION")))?;
        field(f, "Filling Algorithm", &"balanced")?;
        field(f, "Players", &self.sections.len())?;
        if !self.is_solo() {
            field(f, "Total Location Count", &self.worlds.iter().map(locations).sum::<usize>())?;
        }
        field(f, "Plando Options", &self.settings.rolling.plando)?;
        f.write_str(&self.python.top)?;
        for (world, slot) in self.players() {
            if !self.is_solo() {
                write!(f, "\nPlayer {}: {}\n", slot.context.index.slot(), world.name)?;
            }
            field(f, "Game", &slot.context.game().info().name())?;
            field(f, "Location Count", &locations(world))?;
            let python = self.python_slot(slot.context.index);
            let options: Vec<_> = match python {
                Some(python) => python.options.iter().map(|(name, value)| (name.as_str(), value.clone())).collect(),
                None => slot.context.options.for_spoiler().map(|(name, value)| (name, value.to_string())).collect(),
            };
            for (name, value) in options {
                // Free text stays on its line, so that it cannot pass for part of the spoiler.
                field(f, name, &value.replace(char::is_control, " "))?;
            }
            python.iter().try_for_each(|python| f.write_str(&python.header))?;
        }
        Ok(())
    }

    fn entrances(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let connections =
            self.players().flat_map(|(world, slot)| slot.connections.iter().map(move |joined| (world, joined)));
        let lines = connections.map(|(world, joined)| {
            let owner = if self.is_solo() { String::new() } else { format!("{}: ", world.name) };
            format!("{owner}{} {} {}", joined.entrance, if joined.two_way { "<=>" } else { "=>" }, joined.exit)
        });
        list(f, "Entrances", lines)
    }

    fn playthrough(&self, f: &mut Formatter<'_>, playthrough: &Playthrough) -> fmt::Result {
        let mut start: Vec<_> = playthrough.start.iter().map(|&item| format!("  {}", self.item(item))).collect();
        start.sort_unstable();
        write!(f, "0: {{\n{}\n}}", start.join("\n"))?;
        for (sphere, number) in playthrough.spheres.iter().zip(1..) {
            writeln!(f, "\n{number}: {{")?;
            sphere.iter().try_for_each(|&spot| writeln!(f, "  {}", self.find(spot)))?;
            f.write_str("}")?;
        }
        let lost = playthrough.unreachable.iter().filter_map(|&spot| Some((self.worlds[spot].item?, spot)));
        list(
            f,
            "Unreachable Progression Items",
            lost.map(|(item, spot)| format!("{}: {}", self.item(item), self.spot(spot))),
        )?;

        let mut spots: Vec<Spot> =
            playthrough.spheres.iter().flatten().copied().filter(|&spot| self.has_path(spot)).collect();
        spots.sort_by_key(|&spot| (self.worlds.spot_name(spot), spot.world));
        list(f, "Paths", spots.into_iter().map(|spot| self.path(playthrough, spot)))
    }

    fn path(&self, playthrough: &Playthrough, spot: Spot) -> impl Display {
        fmt::from_fn(move |f| {
            let graph = self.worlds[spot.world].graph();
            write!(f, "{}\n        ", self.spot(spot))?;
            for entrance in playthrough.path(self.worlds, spot) {
                write!(
                    f,
                    "{} -> {}\n   =>   ",
                    graph.region_name(graph[entrance].from),
                    graph.entrance_name(entrance)
                )?;
            }
            f.write_str(graph.region_name(graph[spot.location].region))
        })
    }

    fn find(&self, spot: Spot) -> impl Display {
        fmt::from_fn(move |f| {
            self.spot(spot).fmt(f)?;
            f.write_str(": ")?;
            match self.worlds[spot].item {
                Some(item) => self.item(item).fmt(f),
                None => f.write_str("Nothing"),
            }
        })
    }

    fn spot(&self, spot: Spot) -> impl Display {
        self.owned(self.worlds.spot_name(spot), spot.world)
    }

    fn item(&self, item: Item) -> impl Display {
        self.owned(self.worlds.item_name(item), item.owner)
    }

    fn owned(&self, name: &str, owner: WorldIdx) -> impl Display {
        fmt::from_fn(move |f| match self.is_solo() {
            true => f.write_str(name),
            false => [name, " (", &self.worlds[owner].name, ")"].into_iter().try_for_each(|part| f.write_str(part)),
        })
    }

    fn shows(&self, spot: Spot) -> bool {
        self.python_slot(spot.world).is_none_or(|slot| !slot.hidden.contains(&spot.location.get()))
    }

    fn is_solo(&self) -> bool {
        self.sections.len() == 1
    }
}

/// A section with one entry a line, unless there are none.
fn list(f: &mut Formatter<'_>, title: &str, entries: impl Iterator<Item = impl Display>) -> fmt::Result {
    for (position, entry) in entries.enumerate() {
        if position == 0 {
            write!(f, "\n\n{title}:\n")?;
        }
        f.write_str("\n")?;
        entry.fmt(f)?;
    }
    Ok(())
}
