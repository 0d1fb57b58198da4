"""Checks a traced world against its Python rules, on random inventories."""

import random
from collections import Counter
from collections.abc import Iterator
from typing import Any

from .formula import ASKED, CONSTANT, ENTRANCE, HAS, LOCATION, OR, QUORUM, REGION, TALLY, Formulas, Node
from .states import BlankStates
from .world import TracedWorld


def disagreements(traced: TracedWorld, formulas: Formulas, states: BlankStates, trials: int, seed: int) -> list[str]:
    """Each traced rule is compared on its own, whether or not its region is open."""
    slot, chance = traced.slot, random.Random(seed)
    places = [*slot.entrances, *slot.locations]
    rules = [(place.name, place.access_rule) for place in places]
    rules.append(("the goal", slot.multiworld.completion_condition.get(slot.player, lambda _: True)))
    nodes = [*traced.entrances, *traced.locations, traced.goal]
    skipped = len(slot.entrances) if traced.is_opaque else 0
    found: dict[str, str] = {}
    for trial, items in enumerate(_inventories(traced, chance, trials)):
        state = states.take(slot.player)
        for item in (*slot.idle_start, *items):
            state.collect(item, True)
        reading = _Reading(traced, formulas, state, Counter(map(slot.kind, items)))
        for (name, rule), node in list(zip(rules, nodes, strict=True))[skipped:]:
            if formulas.shapes[node][0] is not ASKED and (expected := bool(rule(state))) != reading.holds(node):
                found.setdefault(name, f"{name}: Python says {expected} in trial {trial}")
    return list(found.values())


def _inventories(traced: TracedWorld, chance: random.Random, trials: int) -> Iterator[list[Any]]:
    """From nearly empty to nearly full, because a rule tells little where it is always true or always false."""
    findable = traced.slot.findable
    for trial in range(trials):
        share = (trial + chance.random()) / trials
        yield traced.slot.start + chance.sample(findable, round(share * len(findable)))


class _Reading:
    """Evaluates formulas, with the real state's word on what can be reached."""

    def __init__(self, traced: TracedWorld, formulas: Formulas, state: Any, counts: Counter[str]) -> None:
        slot = traced.slot
        self._formulas, self._state, self._counts = formulas, state, counts
        kinds = ((REGION, slot.regions), (ENTRANCE, slot.entrances), (LOCATION, slot.locations))
        self._places = {(kind, slot.names[id(place)]): place for kind, places in kinds for place in places}
        self._known: dict[Node, bool] = {}

    def holds(self, root: Node) -> bool:
        pending = [root]
        while pending:
            unknown = [operand for operand in self._formulas.operands(pending[-1]) if operand not in self._known]
            if unknown:
                pending += unknown
            elif (node := pending.pop()) not in self._known:
                self._known[node] = self._evaluate(node)
        return self._known[root]

    def _evaluate(self, node: Node) -> bool:
        shape, counts = self._formulas.shapes[node], self._counts
        kind = shape[0]
        if kind is CONSTANT:
            return bool(shape[1])
        if kind is HAS:
            return bool(counts[shape[1]] >= shape[2])
        if kind is TALLY:
            return bool(
                sum(min(counts[item], cap or counts[item]) * worth for item, worth, cap in shape[1]) >= shape[2]
            )
        if kind in (REGION, ENTRANCE, LOCATION):
            return bool(self._places[shape].can_reach(self._state))
        needed: int = shape[1] if kind is QUORUM else 1 if kind is OR else 2
        return sum(self._known[operand] for operand in self._formulas.operands(node)) >= needed
