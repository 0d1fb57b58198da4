"""Copies of one item that a world's `collect` treats differently. The engine knows each sort under a name of its own.

Stardew Valley, for one, turns some copies into progression after the fill, and leaves them out of its percentage.
"""

import contextlib
from collections import Counter, defaultdict
from typing import Any

from worlds.AutoWorld import World

from .states import BlankStates


class Variants:
    def __init__(self) -> None:
        self._kinds: dict[int, tuple[str, Any]] = {}
        """By the `id` of a copy: its variant, and the copy itself, so that the `id` stays its own."""
        self.originals: dict[str, str] = {}
        """By variant: the name of its item."""

    def kind(self, item: Any) -> str:
        """The engine's name for this copy."""
        known = self._kinds.get(id(item))
        return known[0] if known else item.name

    def sort_out(self, multiworld: Any, items: list[Any]) -> None:
        """Looks at all the items afresh. The copies that give most keep the item's name."""
        counting = {player for player, world in multiworld.worlds.items() if counts_its_own_way(world)}
        copies: dict[tuple[int, str], list[Any]] = defaultdict(list)
        for item in items:
            if item.player in counting and item.advancement:
                copies[item.player, item.name].append(item)
        self._kinds, blank, states = {}, BlankStates(multiworld), {}
        for (player, name), alike in copies.items():
            if len(alike) == 1 or len(sorts := _by_fields(alike)) == 1:
                continue
            if player not in states:
                states[player] = blank.take(player)
            # A world that cannot collect an item alone has its rules left to the oracle.
            with contextlib.suppress(Exception):
                self._name(name, sorts, [_gain(multiworld.worlds[player], states[player], sort[0]) for sort in sorts])

    def _name(self, name: str, sorts: list[list[Any]], gains: list[dict[str, Any]]) -> None:
        distinct = [gain for position, gain in enumerate(gains) if gain not in gains[:position]]
        distinct.sort(key=lambda gain: -sum(gain.values()))
        for sort, gain in zip(sorts, gains, strict=True):
            if rank := distinct.index(gain):
                variant = name + f" (variant {rank + 1})"
                self.originals[variant] = name
                self._kinds.update({id(item): (variant, item) for item in sort})


def counts_its_own_way(world: Any) -> bool:
    """Whether collecting an item may do more than count its name."""
    return overrides(world, "collect") or overrides(world, "collect_item")


def overrides(world: Any, name: str) -> bool:
    """The rule builder's own overrides only keep its cache."""
    definers = [kind for kind in type(world).__mro__ if name in vars(kind) and kind is not World]
    return name in vars(world) or any(not kind.__module__.startswith("rule_builder.") for kind in definers)


def _by_fields(copies: list[Any]) -> list[list[Any]]:
    """Groups the copies that differ in nothing but where they lie."""
    sorts: list[tuple[object, list[Any]]] = []
    for item in copies:
        state: Any = object.__getstate__(item)
        parts = state if isinstance(state, tuple) else (state,)
        fields = {name: value for part in parts if part for name, value in part.items() if name != "location"}
        sort = next((sort for known, sort in sorts if known == (type(item), fields)), None)
        if sort is None:
            sorts.append(((type(item), fields), sort := []))
        sort.append(item)
    return [sort for _, sort in sorts]


def _gain(world: Any, state: Any, item: Any) -> dict[str, Any]:
    state.prog_items[item.player] = Counter()
    world.collect(state, item)
    return {key: value for key, value in state.prog_items[item.player].items() if value}
