"""Traces every rule of one slot."""

import sys
from collections.abc import Callable
from typing import Any

from BaseClasses import Entrance, Location, Region

from . import placements
from .effects import Effects, LearnedEffects
from .errors import ReadsAnotherSlot, Untraceable
from .formula import ASKED, TRUE, Node
from .oracle import Oracle
from .questions import Questions
from .slot import Slot
from .states import BlankStates
from .tracer import Shared, Tracer
from .values import Algebra
from .variants import counts_its_own_way, overrides

_RECURSION_LIMIT = 4_000
"""The machine recurses at each branch, with a few frames of Python's for each of the rule's."""


class TracedWorld:
    def __init__(self, slot: Slot, shared: Shared, states: BlankStates) -> None:
        self.slot = slot
        self.oracle = Oracle(slot, states)
        self.reasons: list[str] = []
        """For each of the oracle's questions: why its rule was not traced."""
        self.rules = 0
        """How many places have a rule, the goal included."""
        self.refusal: str | None = None
        """Why the engine cannot fill this world."""
        self._formulas = shared.formulas
        self._obstacle = _obstacle(slot)
        shared.formulas.budget.begin_world()
        algebra = Algebra(shared.formulas, shared.monotone, {name: len(copies) for name, copies in slot.items.items()})
        effects = Effects(algebra)
        if self._obstacle is None and counts_its_own_way(slot.world):
            try:
                effects = LearnedEffects(algebra, slot, states.take(slot.player))
            except Exception as error:
                self._obstacle = f"collecting the world's items one by one raised {error!r}"
        self.is_opaque = self._obstacle is not None
        """Whether its entrances are all left open, and all its locations to the oracle."""
        self._tracer = Tracer(shared, algebra, slot.multiworld, Questions(slot, algebra, effects))

        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
        try:
            with placements.watching() as seen:
                self.entrances = [TRUE if self._obstacle else self._place(way, Entrance) for way in slot.entrances]
                self.locations = [self._place(location, Location) for location in slot.locations]
                goal = slot.multiworld.completion_condition.get(slot.player)
                self.goal = TRUE if goal is None else self._rule("the goal", goal, goal, self._obstacle)
        finally:
            sys.setrecursionlimit(limit)
        self.reads_placements = bool(seen or self.reasons)
        """Whether its rules may change with what is placed. Nobody knows what the oracle's rules look at."""
        self._tracer.forget()

    def _place(self, place: Any, base: Any) -> Node:
        obstacle = self._obstacle
        if type(place).can_reach is not base.can_reach:
            obstacle = "its class has its own `can_reach`"
        elif obstacle is None and place.access_rule is base.access_rule:
            return TRUE
        return self._rule(place.name, place.access_rule, place.can_reach, obstacle)

    def _rule(self, place: str, rule: Any, decide: Callable[[Any], object], obstacle: str | None) -> Node:
        self.rules += 1
        if obstacle is None:
            try:
                return self._tracer.trace(rule)
            except Untraceable as error:
                obstacle = str(error)
                if isinstance(error, ReadsAnotherSlot):
                    self.refusal = self.refusal or f"the rule of {place} reads another slot's state"
        self.reasons.append(obstacle)
        self.oracle.questions.append((place, decide))
        return self._formulas.atom(ASKED, len(self.reasons) - 1)


def _obstacle(slot: Slot) -> str | None:
    """Why the world's regions do not mean what the engine's do. Every location is then a question for the oracle."""
    if any(kind.can_reach is not Region.can_reach for kind in {type(region) for region in slot.regions}):
        return "the world's regions have their own `can_reach`"
    if overrides(slot.world, "reached_region"):
        return "the world has its own `reached_region`"
    return None
