"""What collecting does to `state.prog_items`, for worlds that override `collect` or `collect_item`.

Each kind of item is collected alone, copy by copy, on a real state. Most keys are then the sum of those effects,
which collecting everything in three orders confirms. The other keys are tried against a few more shapes.
"""

import itertools
import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, Final

from .errors import NeedsRealState
from .formula import FALSE, Node
from .slot import Slot
from .values import Algebra, Count, Terms, is_grained

_CHECKS_IN_AN_ORDER: Final = 8
_FITTING_ORDERS: Final = 12
_LARGEST_TABLE: Final = 512

Ladder = list[tuple[int, Node]]
"""Rising values of a key, each with the condition for its having reached that value."""
Walk = list[tuple[str, Any]]
"""For each item of an order, its kind and the value of one key after it."""


class Effects:
    """A world in which every item counts under its own name, and nothing else counts.

    No more copies are ever held than the slot has. Some rules are monotone only because of that.
    """

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra

    def count(self, key: str) -> Count:
        return Count(0, ((key, 1),) if key in self._algebra.copies else ())

    def at_least(self, key: str, value: float) -> Node:
        if value <= self._algebra.copies.get(key, 0):
            return self._algebra.formulas.has(key, math.ceil(value))
        return FALSE


class LearnedEffects(Effects):
    """`state` is a real state whose entry for this slot may be spoiled."""

    def __init__(self, algebra: Algebra, slot: Slot, state: Any) -> None:
        super().__init__(algebra)
        self._slot, self._state = slot, state
        self._random = random.Random(0)
        for item in slot.idle_start:
            slot.world.collect(state, item)
        self._base: dict[str, Any] = dict(state.prog_items[slot.player])
        self._gains: dict[str, list[dict[str, Any]]] = {kind: self._probe(kind) for kind in slot.items}
        """By kind and copy: what it adds to each key."""
        self._sources: dict[str, dict[str, list[Any]]] = {}
        """By key and kind: what each copy adds."""
        for kind, gains in self._gains.items():
            for copy, gain in enumerate(gains):
                for key, amount in gain.items():
                    self._sources.setdefault(key, {}).setdefault(kind, [0] * len(gains))[copy] = amount
        # The first two put every kind before and after every other. The third mixes the copies of different kinds.
        grouped = sorted(slot.findable, key=slot.kind)
        orders = (grouped, grouped[::-1], self._random.sample(grouped, len(grouped)))
        self._irregular = {key for order in orders for key in self._surprises(self._order(order))}
        self._ladders: dict[str, Ladder | None] = {}
        self._counts: dict[str, Count] = {}

    def count(self, key: str) -> Count:
        count = self._counts.get(key)
        if count is None:
            base = self._base.get(key, 0)
            terms = self._climb(key, base) if key in self._irregular else self._sum(key)
            if not is_grained(base) or not all(is_grained(weight) and weight > 0 for _, weight in terms):
                raise NeedsRealState(f"collecting does not simply raise {key!r}")
            count = self._counts[key] = Count(base, terms)
        return count

    def at_least(self, key: str, value: float) -> Node:
        count = self.count(key)
        if key in self._irregular and value > count.base:
            return next((node for reached, node in self._ladder(key) if reached >= value), FALSE)
        return self._algebra.at_least(count, value)

    def _collect(self, items: Sequence[Any]) -> Iterator[Counter[str]]:
        """Yields the slot's `prog_items` after each item, starting from none."""
        state, player, collect = self._state, self._slot.player, self._slot.world.collect
        state.prog_items[player] = Counter(self._base)
        for item in items:
            collect(state, item)
            yield state.prog_items[player]

    def _probe(self, kind: str) -> list[dict[str, Any]]:
        """Copies of one kind may still differ by where they lie. Those that give most are taken to come first."""
        copies = self._slot.items[kind]
        gains = self._gains_of(copies)
        if gains.count(gains[0]) == len(gains):
            return gains
        copies.sort(key=lambda item: -sum(self._gains_of([item])[0].values()))
        return self._gains_of(copies)

    def _gains_of(self, items: Sequence[Any]) -> list[dict[str, Any]]:
        gains, before = [], self._base
        for held in self._collect(items):
            after = dict(held)
            gains.append({key: gain for key, value in after.items() if (gain := value - before.get(key, 0))})
            before = after
        return gains

    def _order(self, found: list[Any]) -> list[Any]:
        """The starting items and then `found`, with the copies of each kind in the engine's order."""
        copies = {kind: iter(items) for kind, items in self._slot.items.items()}
        return [next(copies[self._slot.kind(item)]) for item in (*self._slot.start, *found)]

    def _surprises(self, order: list[Any]) -> Iterator[str]:
        """The keys that, in this order, are not the sum of what each item does alone."""
        expected, gains = dict(self._base), {kind: iter(gains) for kind, gains in self._gains.items()}
        stride = len(order) // _CHECKS_IN_AN_ORDER + 1
        for step, (item, held) in enumerate(zip(order, self._collect(order), strict=True), 1 - len(order)):
            for key, amount in next(gains[self._slot.kind(item)]).items():
                expected[key] = expected.get(key, 0) + amount
            if step % stride == 0 and not dict.__eq__(held, expected):
                yield from (key for key in {*held, *expected} if held[key] != expected.get(key, 0))

    def _sum(self, key: str) -> Terms:
        terms: list[tuple[str | Node, int]] = []
        for kind, gains in self._sources.get(key, {}).items():
            if gains.count(gains[0]) == len(gains):
                terms.append((kind, gains[0]))
            else:
                terms += [(self._algebra.formulas.has(kind, n + 1), gain) for n, gain in enumerate(gains) if gain]
        return tuple(terms)

    def _climb(self, key: str, base: float) -> Terms:
        ladder = self._ladder(key)
        below = [base] + [value for value, _ in ladder]
        return tuple((node, value - lower) for (value, node), lower in zip(ladder, below, strict=False))

    def _ladder(self, key: str) -> Ladder:
        if key not in self._ladders:
            walks = []
            for _ in range(_FITTING_ORDERS):
                order = self._order(self._random.sample(self._slot.findable, len(self._slot.findable)))
                values = [held[key] for held in self._collect(order)]
                walks.append(list(zip(map(self._slot.kind, order), values, strict=True)))
            self._ladders[key] = (
                self._as_table(key, walks) or self._as_maximum(key, walks) or self._as_function(key, walks)
            )
        ladder = self._ladders[key]
        if ladder is None:
            raise NeedsRealState(f"what collecting does to {key!r} fits no known shape")
        return ladder

    def _movers(self, key: str, walks: list[Walk]) -> list[str]:
        movers = set(self._sources.get(key, ()))
        for walk in walks:
            before = [self._base.get(key, 0)] + [value for _, value in walk]
            movers.update(kind for (kind, value), earlier in zip(walk, before, strict=False) if value != earlier)
        return sorted(movers)

    def _as_table(self, key: str, walks: list[Walk]) -> Ladder | None:
        """The key depends on so few items that every combination can be tried."""
        slot, formulas, base = self._slot, self._algebra.formulas, self._base.get(key, 0)
        kinds = self._movers(key, walks)
        if math.prod(len(slot.items[kind]) + 1 for kind in kinds) > _LARGEST_TABLE:
            return None
        starting = {id(item) for item in slot.start}
        table: dict[tuple[int, ...], Any] = {}
        for row in itertools.product(*(range(len(slot.items[kind]) + 1) for kind in kinds)):
            items = [item for kind, copies in zip(kinds, row, strict=True) for item in slot.items[kind][:copies]]
            items.sort(key=lambda item: id(item) not in starting)
            table[row] = [base, *(held[key] for held in self._collect(items))][-1]
        for walk in walks:
            counts: Counter[str] = Counter()
            for kind, value in walk:
                counts[kind] += 1
                if table[tuple(counts[mover] for mover in kinds)] != value:
                    return None
        rises: list[tuple[int, Node]] = []
        for row, value in table.items():
            below = max((table[(*row[:n], row[n] - 1, *row[n + 1 :])] for n in range(len(row)) if row[n]), default=base)
            if value < below:
                return None
            if value > below:
                rises.append((value, formulas.quorum(len(kinds), map(formulas.has, kinds, row))))
        return self._from_rises(rises)

    def _as_maximum(self, key: str, walks: list[Walk]) -> Ladder | None:
        """The key is the greatest of what each kind makes it alone."""
        base = self._base.get(key, 0)
        alone = {kind: list(itertools.accumulate(gains)) for kind, gains in self._sources.get(key, {}).items()}
        if any(values != sorted(values) for values in alone.values()):
            return None
        for walk in walks:
            most, values = 0, {kind: iter(values) for kind, values in alone.items()}
            for kind, value in walk:
                most = max(most, next(values[kind])) if kind in values else most
                if value != base + most:
                    return None
        has = self._algebra.formulas.has
        return self._from_rises(
            [(base + value, has(kind, n + 1)) for kind in alone for n, value in enumerate(alone[kind]) if value > 0]
        )

    def _as_function(self, key: str, walks: list[Walk]) -> Ladder | None:
        """The key follows from another that counts items one by one, as a percentage does."""
        movers, base = set(self._movers(key, walks)), self._base.get(key, 0)
        for other, sources in self._sources.items():
            if other in self._irregular or not movers <= sources.keys():
                continue
            if any(gain not in (0, 1) for gains in sources.values() for gain in gains):
                continue
            courses = {_course(walk, sources) for walk in walks}
            course = [base, *courses.pop()]
            if not courses and course == sorted(course):
                counted = Count(0, self._sum(other))
                rises = [n for n in range(1, len(course)) if course[n] > course[n - 1]]
                return [(course[n], self._algebra.at_least(counted, n)) for n in rises]
        return None

    def _from_rises(self, rises: list[tuple[int, Node]]) -> Ladder:
        """From conditions that each lift the key to a value."""
        quorum = self._algebra.formulas.quorum
        levels = sorted({value for value, _ in rises})
        return [(level, quorum(1, [node for value, node in rises if value >= level])) for level in levels]


def _course(walk: Walk, sources: dict[str, list[Any]]) -> tuple[Any, ...]:
    """The values of a walk at those steps at which `sources` give something."""
    gains = {kind: iter(gains) for kind, gains in sources.items()}
    return tuple(value for kind, value in walk if kind in gains and next(gains[kind]))
