"""What Tombolo is told of a Python world beside its items: its player's wishes, and whether its rules have changed."""

from typing import Any

from BaseClasses import MultiWorld

from .ledger import Ledger


def locality(multiworld: MultiWorld, player: int) -> dict[str, list[str]]:
    if group := multiworld.groups.get(player):
        is_everyone = len(group["players"]) == multiworld.players
        local, non_local = ((), ()) if is_everyone else (group["local_items"], group["non_local_items"])
    else:
        options = multiworld.worlds[player].options
        is_alone = multiworld.players == 1
        local, non_local = ((), ()) if is_alone else (options.local_items.value, options.non_local_items.value)
    return {"local": sorted(local), "non_local": sorted(non_local)}


def wishes(multiworld: MultiWorld, player: int) -> dict[str, Any]:
    options = multiworld.worlds[player].options
    return {
        "early": _counts(multiworld.early_items.get(player, {})),
        "local_early": _counts(multiworld.local_early_items.get(player, {})),
        "accessibility": options.accessibility.current_key,
        "balancing": 0 if player in multiworld.groups else min(max(int(options.progression_balancing.value), 0), 99),
    }


def _counts(counts: dict[str, int]) -> dict[str, int]:
    return {name: int(count) for name, count in counts.items() if count > 0}


def owned_items(ledger: Ledger) -> dict[int, set[tuple[str, bool]]]:
    """By owner: the kind of each item that exists anywhere, and whether it counts in logic."""
    owned: dict[int, set[tuple[str, bool]]] = {player: set() for player in ledger.multiworld.worlds}
    for item in ledger.items():
        owned[item.player].add((ledger.variants.kind(item), bool(int(item.classification) & 1)))
    return owned


class Shape:
    """What a world's compiled rules were made from."""

    def __init__(self, multiworld: MultiWorld, player: int, items: set[tuple[str, bool]]) -> None:
        locations, entrances = list(multiworld.get_locations(player)), list(multiworld.get_entrances(player))
        self.items = items
        self._parts = [
            locations,
            [location.access_rule for location in locations],
            [location.item_rule for location in locations],
            [entrance.access_rule for entrance in entrances],
            [entrance.connected_region for entrance in entrances],
            multiworld.completion_condition.get(player),
        ]

    def covers(self, later: "Shape") -> bool:
        # An item that has stopped counting in logic needs no new rules.
        is_known = all((name, True) in self.items for name, _ in later.items - self.items)
        return is_known and self._parts == later._parts


def without_rules(multiworld: MultiWorld, player: int, shape: Shape) -> dict[str, Any]:
    """A world's names and ids alone, for when Archipelago does the fill."""
    locations = multiworld.get_locations(player)
    return {
        "locations": [[spot.name, spot.address if type(spot.address) is int else None] for spot in locations],
        "items": sorted({name for name, _ in shape.items}),
    }
