"""Keeps Archipelago's items and locations in step with Tombolo's.

Between the two, an item is its owner, name and classification, and a location is its position in its world. A copy that
counts differently from the others goes by the name of its variant.
"""

from collections import defaultdict
from itertools import chain
from typing import Any

from BaseClasses import Item, ItemClassification, Location, LocationProgressType, MultiWorld

from .rules import Variants

Key = tuple[int, str, int]
Place = tuple[int, int]
KNOWN_CLASSES = 0b11111


class Ledger:
    def __init__(self, multiworld: MultiWorld) -> None:
        self.multiworld = multiworld
        self.locations: dict[int, list[Location]] = {}
        """As Tombolo last heard of them."""
        self.unplaced: list[Item] = []
        """What Tombolo may place. Archipelago's own pool keeps its items after the main fill."""
        self.placed_by_tombolo: list[Location] = []
        self.variants = Variants()

    def key(self, item: Item) -> Key:
        return item.player, self.variants.kind(item), int(item.classification) & KNOWN_CLASSES

    def items(self) -> list[Item]:
        """Those that wait, those that are placed, and those held from the start."""
        placed = [location.item for location in self.multiworld.get_locations() if location.item is not None]
        return [*self.unplaced, *placed, *chain(*self.multiworld.precollected_items.values())]

    def list_locations(self, player: int) -> list[Location]:
        self.locations[player] = list(self.multiworld.get_locations(player))
        return self.locations[player]

    def unplaced_by_owner(self) -> dict[int, list[Item]]:
        pools = defaultdict(list)
        for item in self.unplaced:
            pools[item.player].append(item)
        return pools

    def contents(self, player: int, pool: list[Item], start: list[Item]) -> dict[str, Any]:
        locations = self.locations[player]
        weights = [location.progress_type for location in locations]
        priority, excluded = LocationProgressType.PRIORITY, LocationProgressType.EXCLUDED
        return {
            "placed": [None if location.item is None else self.key(location.item) for location in locations],
            "locked": [position for position, location in enumerate(locations) if location.locked],
            "priority": [position for position, weight in enumerate(weights) if weight == priority],
            "excluded": [position for position, weight in enumerate(weights) if weight == excluded],
            "pool": [self.key(item) for item in pool],
            "start": [self.key(item) for item in start],
        }

    def snapshot(self) -> list[Key]:
        return [self.key(item) for item in self.items()]

    def set_contents(self, player: int, contents: dict[str, Any]) -> None:
        """Gives a stand-in its items."""
        locations = self.list_locations(player)
        for location, item in zip(locations, contents["placed"], strict=True):
            if item:
                self.multiworld.push_item(location, self.create(*item), False)
        for position in contents["locked"]:
            locations[position].locked = True
        for position in contents["priority"]:
            locations[position].progress_type = LocationProgressType.PRIORITY
        for position in contents["excluded"]:
            locations[position].progress_type = LocationProgressType.EXCLUDED
        self.multiworld.itempool += [self.create(*item) for item in contents["pool"]]
        for item in contents["start"]:
            self.multiworld.push_precollected(self.create(*item))

    def apply(self, moves: list[tuple[int, int, list[Any], bool]], start: list[list[Any]]) -> None:
        """Puts items where Tombolo has put them. They are the worlds' own objects, which may carry more than a name."""
        loose = defaultdict(list)
        changed = [self.locations[player][position] for player, position, _, _ in moves]
        for item in self.unplaced + [location.item for location in changed if location.item is not None]:
            loose[self.key(item)].append(item)

        def take(wanted: list[Any]) -> Item:
            copies = loose.get((wanted[0], wanted[1], wanted[2]))
            return copies.pop() if copies else self.create(*wanted)

        for location, (_, _, wanted, locked) in zip(changed, moves, strict=True):
            item = take(wanted)
            location.item, item.location, location.locked = item, location, locked
        for wanted in start:
            self.multiworld.push_precollected(take(wanted))
        self.placed_by_tombolo += changed
        self.unplaced = []

    def create(self, owner: int, name: str, classification: int) -> Item:
        item = self.multiworld.worlds[owner].create_item(self.variants.originals.get(name, name))
        item.classification = ItemClassification(classification)
        return item
