"""One slot's places and items, in the order in which the engine numbers them."""

from collections.abc import Iterable
from typing import Any

from .variants import Variants


class Slot:
    """`owned` is every item of this slot in the pool or at a location."""

    def __init__(self, multiworld: Any, player: int, owned: list[Any], variants: Variants) -> None:
        self.multiworld = multiworld
        self.player = player
        self.world = multiworld.worlds[player]
        self.locations: list[Any] = list(multiworld.get_locations(player))
        self.regions: list[Any] = []
        self.entrances: list[Any] = []
        self.positions: dict[int, int] = {}
        """By the `id` of a region: its place in `regions`."""
        self._find_regions()
        self.names: dict[int, str] = {}
        """By the `id` of a place: a name that no other of its kind has."""
        for places in (self.regions, self.entrances, self.locations):
            self._name(places)

        precollected = multiworld.precollected_items.get(player, ())  # An item link has no entry.
        self.kind = variants.kind
        self.item_names = sorted({item.name for item in (*precollected, *owned)})
        self.start = [item for item in precollected if item.advancement]
        self.idle_start = [item for item in precollected if not item.advancement]
        """The engine does not count these, but Archipelago shows them to `collect`."""
        self.findable = [item for item in owned if item.advancement]
        self.items: dict[str, list[Any]] = {}
        """By kind: every copy that counts in logic, those held from the start first."""
        for item in (*self.start, *self.findable):
            self.items.setdefault(self.kind(item), []).append(item)
        self.variants = sorted((kind, copies[0].name) for kind, copies in self.items.items() if kind != copies[0].name)
        """Each kind that is not an item's own name, with that name."""

    def exits(self) -> list[tuple[Any, Any]]:
        """Each of `entrances`, after the region that it leaves."""
        return [(region, entrance) for region in self.regions for entrance in region.exits]

    def _find_regions(self) -> None:
        """Worlds also use regions that they never register. An item link with nothing to share has none at all."""
        registered = list(self.multiworld.get_regions(self.player))
        self._add(region for region in registered if region.name == self.world.origin_region_name)
        self.has_origin = bool(self.regions)
        self._add(registered)
        self._add(location.parent_region for location in self.locations)
        for region in self.regions:
            exits = list(region.exits)
            self.entrances += exits
            self._add([entrance.connected_region for entrance in exits])

    def _add(self, regions: Iterable[Any]) -> None:
        for region in regions:
            if region is not None and id(region) not in self.positions:
                self.positions[id(region)] = len(self.regions)
                self.regions.append(region)

    def _name(self, places: list[Any]) -> None:
        taken: set[str] = set()
        for place in places:
            name = place.name if type(place.name) is str else plain(place.name)
            while name in taken:
                name += "'"
            taken.add(name)
            self.names[id(place)] = name


def plain(name: Any) -> str:
    """Some worlds name things with members of a `str` enum, whose `str()` is not their text."""
    return str.__str__(name) if isinstance(name, str) else str(name)
