"""Tombolo's rules as the functions that Archipelago expects."""

from collections.abc import Callable
from typing import Any

from BaseClasses import CollectionState, Item

AccessRule = Callable[[CollectionState], bool]


class AccessRules:
    """The rules of one stand-in world."""

    def __init__(self, player: int, named: dict[str, Any]) -> None:
        self._player = player
        self._named = {name: self._guarded(self.build(rule)) for name, rule in named.items()}

    def build(self, rule: Any) -> AccessRule:
        player = self._player
        match rule:
            case bool():
                return lambda _: rule
            case ["has", item, count]:
                return lambda state: state.has(item, player, count)
            case ["sum", terms, least]:
                return lambda state: (
                    sum(min(state.count(item, player), cap) * weight for item, weight, cap in terms) >= least
                )
            case ["at_least", count, inner]:
                return _at_least(count, [self.build(part) for part in inner])
            case ["region", name]:
                return lambda state: state.can_reach_region(name, player)
            case ["entrance", name]:
                return self._guarded(lambda state: state.can_reach_entrance(name, player))
            case ["location", name]:
                return self._guarded(lambda state: state.can_reach_location(name, player))
            case ["named", name]:
                return lambda state: self._named[name](state)
        raise ValueError(f"{rule} is not a rule")

    @staticmethod
    def _guarded(rule: AccessRule) -> AccessRule:
        """Tombolo's rules may refer to themselves, and such a circle opens nothing."""
        asking: set[int] = set()

        def holds(state: CollectionState) -> bool:
            if id(state) in asking:
                return False
            asking.add(id(state))
            try:
                return rule(state)
            finally:
                asking.remove(id(state))

        return holds


def _at_least(count: int, rules: list[AccessRule]) -> AccessRule:
    if count == 1:
        return lambda state: any(rule(state) for rule in rules)
    if count == len(rules):
        return lambda state: all(rule(state) for rule in rules)
    return lambda state: sum(rule(state) for rule in rules) >= count


def item_rule(player: int, rule: Any) -> Callable[[Item], bool]:
    def admits(rule: Any, item: Item) -> bool:
        match rule:
            case ["own"]:
                return bool(item.player == player)
            case ["own", names]:
                return item.player == player and item.name in names
            case ["class", bits]:
                return bool(item.classification & bits)
            case ["not", inner]:
                return not admits(inner, item)
            case ["all", inner]:
                return all(admits(part, item) for part in inner)
            case ["any", inner]:
                return any(admits(part, item) for part in inner)
        raise ValueError(f"{rule} is not an item rule")

    return lambda item: admits(rule, item)
