"""Turns built Python worlds into rules that the engine evaluates. docs/python-rules.md explains how."""

from collections import Counter
from typing import Any

from .compare import disagreements
from .item_rules import ItemRules
from .oracle import Oracle
from .slot import Slot
from .states import BlankStates
from .tracer import Shared
from .variants import Variants
from .wire import Wire
from .world import TracedWorld

__all__ = ["Rules", "Variants"]


class Rules:
    """The Python half of one `Lowering`."""

    def __init__(self, multiworld: Any, variants: Variants) -> None:
        self._multiworld, self._variants = multiworld, variants
        self._shared = Shared()
        self._wire = Wire(self._shared.formulas)
        self._states = BlankStates(multiworld)
        self._oracles: list[Oracle] = []
        self._item_rules: list[ItemRules] = []
        self._owned: dict[int, list[Any]] = {}

    def compile_world(self, player: int) -> dict[str, Any]:
        """One slot as it is now. Every result must reach the engine, in order: later ones build on earlier ones."""
        traced = self._trace(player, self._shared)
        encoded = self._wire.encode(traced, len(self._oracles))
        if traced.oracle.questions:
            self._oracles.append(traced.oracle)
        return encoded

    def items_changed(self) -> None:
        """To be called before tracing again, if items were made or dropped since the last trace."""
        self._owned = {}

    def answer(self, question: dict[str, Any]) -> Any:
        """The reply to a question from the engine's side."""
        match question:
            case {"about": "access", "oracle": int(oracle), "counts": counts, "questions": questions}:
                return self._oracles[oracle].answer(counts, questions)
            case {"about": "item_rules"}:
                self._item_rules.append(ItemRules(self._multiworld, self._variants))
                return {"id": len(self._item_rules) - 1, **self._item_rules[-1].compile()}
            case {"about": "item", "rules": int(rules), "live": live, "item": item, "contents": contents}:
                return self._item_rules[rules].admits(live, item, contents)
        raise ValueError(f"unknown question: {question!r}")

    def compare(self, player: int, trials: int, seed: int) -> dict[str, Any]:
        """How many of a slot's rules are traced, why the others are not, and which differ from Python's."""
        # What an earlier trace has worked out would let this one get further than that did.
        shared = Shared()
        traced = self._trace(player, shared)
        return {
            "rules": traced.rules,
            "compiled": traced.rules - len(traced.reasons),
            "reasons": dict(Counter(traced.reasons).most_common()),
            "disagreements": disagreements(traced, shared.formulas, self._states, trials, seed),
        }

    def _trace(self, player: int, shared: Shared) -> TracedWorld:
        # One pass over all items serves every slot once. A slot that comes again has changed.
        if player not in self._owned:
            multiworld = self._multiworld
            self._owned = {slot: [] for slot in multiworld.get_all_ids()}
            placed = [location.item for location in multiworld.get_locations() if location.item is not None]
            for item in {id(item): item for item in (*multiworld.itempool, *placed)}.values():
                self._owned[item.player].append(item)
        slot = Slot(self._multiworld, player, self._owned.pop(player), self._variants)
        return TracedWorld(slot, shared, self._states)
