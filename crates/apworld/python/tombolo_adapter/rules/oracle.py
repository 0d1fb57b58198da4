"""Answers for the rules that could not be traced, on a real state that follows the engine's."""

from collections.abc import Callable, Sequence
from typing import Any

from .slot import Slot
from .states import BlankStates


class Oracle:
    def __init__(self, slot: Slot, states: BlankStates) -> None:
        self.questions: list[tuple[str, Callable[[Any], object]]] = []
        """For each: the place that it is about, and what decides it."""
        self._slot, self._states = slot, states
        self._copies = list(slot.items.values())
        self._state: Any = None
        self._held: list[int] = []

    def answer(self, counts: Sequence[int], questions: Sequence[int]) -> list[bool]:
        """`counts` goes by the order of the slot's `items`."""
        state = self.state_with(counts)
        answers = []
        for question in questions:
            place, decide = self.questions[question]
            try:
                answers.append(bool(decide(state)))
            except Exception as error:
                self._state = None
                error.add_note(f"in the rule of {place}")
                raise
        return answers

    def state_with(self, counts: Sequence[int]) -> Any:
        """Starts afresh to lose an item, as Archipelago's fill does: few worlds' `remove` is as well tried."""
        if self._state is None or any(count < held for count, held in zip(counts, self._held, strict=True)):
            self._state, self._held = self._states.take(self._slot.player), [0] * len(counts)
            for item in self._slot.idle_start:
                self._state.collect(item, True)
        for copies, held, count in zip(self._copies, self._held, counts, strict=True):
            for copy in range(held, count):
                self._state.collect(copies[min(copy, len(copies) - 1)], True)
        self._held = list(counts)
        return self._state
