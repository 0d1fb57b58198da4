"""The questions that a rule can ask of a `CollectionState`, answered with symbolic values."""

from collections.abc import Iterable, Mapping
from typing import Any, Final

from BaseClasses import Entrance, Location, Region

from .effects import Effects
from .errors import NeedsRealState, ReadsAnotherSlot
from .formula import ENTRANCE, LOCATION, REGION, Node
from .slot import Slot
from .values import GRAIN, Algebra, Condition, Count, condition, number

Answer = Condition | bool

_PLACES: Final = {Region.can_reach: REGION, Entrance.can_reach: ENTRANCE, Location.can_reach: LOCATION}


class Questions:
    """Each public method stands for the state's method of that name, and has its parameters."""

    def __init__(self, slot: Slot, algebra: Algebra, effects: Effects) -> None:
        self._slot, self._player = slot, slot.player
        self._algebra, self._formulas, self._effects = algebra, algebra.formulas, effects

    def has(self, item: str, player: int, count: int = 1) -> Answer:
        if player != self._player:
            raise ReadsAnotherSlot(player)
        return condition(self._effects.at_least(item, count if type(count) is int else number(count)))

    def count(self, item: str, player: int) -> Count:
        if player != self._player:
            raise ReadsAnotherSlot(player)
        return self._effects.count(item)

    def has_all(self, items: Iterable[str], player: int) -> Answer:
        nodes = self._held(items, player)
        return condition(self._formulas.quorum(len(nodes), nodes))

    def has_any(self, items: Iterable[str], player: int) -> Answer:
        return condition(self._formulas.quorum(1, self._held(items, player)))

    def has_all_counts(self, item_counts: Mapping[str, int], player: int) -> Answer:
        nodes = [self._algebra.truth(self.has(item, player, count)) for item, count in item_counts.items()]
        return condition(self._formulas.quorum(len(nodes), nodes))

    def has_any_count(self, item_counts: Mapping[str, int], player: int) -> Answer:
        nodes = [self._algebra.truth(self.has(item, player, count)) for item, count in item_counts.items()]
        return condition(self._formulas.quorum(1, nodes))

    def count_from_list(self, items: Iterable[str], player: int) -> Count:
        counts = [self.count(item, player) for item in items]
        return Count(sum([count.base for count in counts]), tuple([term for count in counts for term in count.terms]))

    def count_from_list_unique(self, items: Iterable[str], player: int) -> Count:
        nodes = self._held(items, player)
        return Count(nodes.count(True), tuple([(node, 1) for node in nodes if node > 1]))

    # Archipelago's answer for an empty list is no, even where the count asked for is 0.
    def has_from_list(self, items: Iterable[str], player: int, count: int) -> Answer:
        items = list(items)
        return bool(items) and condition(self._algebra.at_least(self.count_from_list(items, player), number(count)))

    def has_from_list_unique(self, items: Iterable[str], player: int, count: int) -> Answer:
        items = list(items)
        total = self.count_from_list_unique(items, player)
        return bool(items) and condition(self._algebra.at_least(total, number(count)))

    def has_group(self, item_name_group: str, player: int, count: int = 1) -> Answer:
        return self.has_from_list(self._group(item_name_group, player), player, count)

    def has_group_unique(self, item_name_group: str, player: int, count: int = 1) -> Answer:
        return self.has_from_list_unique(self._group(item_name_group, player), player, count)

    def count_group(self, item_name_group: str, player: int) -> Count:
        return self.count_from_list(self._group(item_name_group, player), player)

    def count_group_unique(self, item_name_group: str, player: int) -> Count:
        return self.count_from_list_unique(self._group(item_name_group, player), player)

    def can_reach(self, spot: Any, resolution_hint: str | None = None, player: int | None = None) -> Answer:
        if isinstance(spot, str):
            multiworld = self._slot.multiworld
            if resolution_hint == "Location":
                spot = multiworld.get_location(spot, player)
            elif resolution_hint == "Entrance":
                spot = multiworld.get_entrance(spot, player)
            else:
                spot = multiworld.get_region(spot, player)
        if spot.player != self._player:
            raise ReadsAnotherSlot(spot.player)
        kind, name = _PLACES.get(type(spot).can_reach), self._slot.names.get(id(spot))
        if kind is None or (name is None and kind is not REGION):
            raise NeedsRealState(f"it asks for {spot.name!r}, which is no ordinary place of the world")
        return name is not None and Condition(self._formulas.atom(kind, name))

    def can_reach_location(self, spot: str, player: int) -> Answer:
        return self.can_reach(spot, "Location", player)

    def can_reach_entrance(self, spot: str, player: int) -> Answer:
        return self.can_reach(spot, "Entrance", player)

    def can_reach_region(self, spot: str, player: int) -> Answer:
        return self.can_reach(spot, "Region", player)

    def _held(self, items: Iterable[str], player: int) -> list[Node]:
        if player != self._player:
            raise ReadsAnotherSlot(player)
        at_least = self._effects.at_least
        return [at_least(item, GRAIN) for item in items]

    def _group(self, name: str, player: int) -> list[str]:
        return sorted(self._slot.multiworld.worlds[player].item_name_groups[name])


NAMES: Final = tuple(name for name in vars(Questions) if not name.startswith("_"))
