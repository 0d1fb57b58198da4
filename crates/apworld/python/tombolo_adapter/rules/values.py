"""Values that depend on the state, and arithmetic on them."""

import itertools
import math
import numbers
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Final, NoReturn

from .errors import NeedsRealState, Untraceable
from .formula import FALSE, HAS, TALLY, TRUE, Formulas, Node
from .monotone import Monotone

_MOST_CASES: Final = 2_000
_MOST_VOTES: Final = 4_000
_GRAINS: Final = 64
GRAIN: Final = 1 / _GRAINS
"""Sums are kept in multiples of this. Floats add those exactly, and some worlds count in halves."""

Terms = tuple[tuple[str | Node, float], ...]
"""Positive weights, each on the count of an item or on a formula that counts as 0 or 1."""
Case = tuple[Node, Any]


class Symbolic:
    """Refuses to be looked at, so that native code which is handed one cannot come to a wrong conclusion."""

    __slots__ = ()

    def _refuse(self, *_: object) -> NoReturn:
        raise Untraceable("native code was handed a value that depends on the state")

    __bool__ = __eq__ = __ne__ = __hash__ = __repr__ = _refuse


class Condition(Symbolic):
    """A bool."""

    __slots__ = ("node",)

    def __init__(self, node: Node) -> None:
        self.node = node


class Count(Symbolic):
    """A number: a constant plus a weighted sum."""

    __slots__ = ("base", "terms")

    def __init__(self, base: float, terms: Terms) -> None:
        self.base = base
        self.terms = terms


class Cases(Symbolic):
    """Any value: exactly one of the formulas holds, and says which. No value is itself a `Cases`."""

    __slots__ = ("cases",)

    def __init__(self, cases: list[Case]) -> None:
        self.cases = cases


class Selection(Symbolic):
    """A list, each of whose entries is there only if its formula holds."""

    __slots__ = ("entries",)

    def __init__(self, entries: tuple[Case, ...]) -> None:
        self.entries = entries


SYMBOLIC: Final = frozenset({Condition, Count, Cases, Selection})
_MIRRORED: Final[Mapping[object, Callable[[Any, Any], Any]]] = {
    operator.lt: operator.gt,
    operator.le: operator.ge,
    operator.gt: operator.lt,
    operator.ge: operator.le,
    operator.eq: operator.eq,
    operator.ne: operator.ne,
}


def condition(node: Node) -> Condition | bool:
    return Condition(node) if node > TRUE else node == TRUE


def identity(value: Any) -> Hashable:
    """Equal only for values that can stand for each other. The value must outlive this."""
    kind = type(value)
    if kind is str:
        return str(value)
    if kind is int or kind is float:
        return (value,)
    return (value.base, value.terms) if kind is Count else id(value)


def number(value: Any) -> float:
    """Archipelago's options also pass for numbers."""
    return value if isinstance(value, float) else int(value) if isinstance(value, numbers.Integral) else float(value)


def is_grained(value: object) -> bool:
    return (value * _GRAINS).is_integer() if isinstance(value, float) else isinstance(value, (int, numbers.Integral))


class Algebra:
    """Operations on one slot's values, symbolic or not."""

    def __init__(self, formulas: Formulas, monotone: Monotone, copies: Mapping[str, int]) -> None:
        self._monotone = monotone
        self.formulas = formulas
        self.copies = copies
        """By item: how many the slot can come to hold."""
        self._thresholds: dict[tuple[Terms, float], Node] = {}

    def truth(self, value: Any) -> Node:
        if type(value) is Condition:
            return value.node
        if type(value) is Count:
            if value.base >= 0:
                return self.at_least(value, GRAIN)
            return self.truth(self.binary(operator.ne, value, 0))
        if type(value) is Cases:
            return self._any((node, self.truth(leaf)) for node, leaf in value.cases)
        if type(value) is Selection:
            return self.formulas.quorum(1, [node for node, _ in value.entries])
        return TRUE if value else FALSE

    def at_least(self, count: Count, value: float) -> Node:
        key = (count.terms, value - count.base)
        node = self._thresholds.get(key)
        if node is None:
            node = self._thresholds[key] = self._threshold(*key)
            if node not in self.formulas.thresholds and node not in self.formulas.mixed:
                copies = [self.copies.get(counted) for counted, _ in count.terms if isinstance(counted, str)]
                self.formulas.thresholds[node] = ((count.terms, *copies), key[1])
        return node

    def choose(self, test: Node, yes: Any, no: Any) -> Any:
        """`yes if test else no`."""
        if yes is no:
            return yes
        if type(yes) in (bool, Condition) and type(no) in (bool, Condition):
            return condition(self.formulas.choose(test, self.truth(yes), self.truth(no)))
        return self._gather([(test, yes), (self.formulas.negate(test), no)])

    def choose_sum(self, test: Node, yes: Any, no: Any) -> Any:
        """Like `choose`, but numbers stay a sum, whose size does not multiply when more is added."""
        a, b = _linear(yes), _linear(no)
        if a is None or b is None or yes is no or {type(yes), type(no)} <= {bool, Condition}:
            return self.choose(test, yes, no)
        shared = len(list(itertools.takewhile(bool, map(operator.eq, a.terms, b.terms))))
        rest = self._as_sum(
            [(test, Count(a.base, a.terms[shared:])), (self.formulas.negate(test), Count(b.base, b.terms[shared:]))]
        )
        terms = a.terms[:shared] + rest.terms
        return Count(rest.base, terms) if terms else rest.base

    def _as_sum(self, cases: list[tuple[Node, Count]]) -> Count:
        """The least value, and a step for each greater one."""
        totals = sorted({total for _, count in cases for total in self.totals(count)})
        terms = []
        for below, total in itertools.pairwise(totals):
            node = self._any((test, self.at_least(count, total)) for test, count in cases)
            lowered = self._monotone.lower(node)
            terms.append((node if lowered is None else lowered, total - below))
        base = totals[0] + sum(step for node, step in terms if node == TRUE)
        return Count(base, tuple(term for term in terms if term[0] > TRUE))

    def _summand(self, value: Any) -> Any:
        if type(value) is Cases:
            counts = [(node, count) for node, leaf in value.cases if (count := _linear(leaf)) is not None]
            if len(counts) == len(value.cases):
                return self._as_sum(counts)
        return value

    def binary(self, operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
        """An operator, where at least one side is symbolic."""
        if operation is operator.add and type(a) in SYMBOLIC and type(b) in SYMBOLIC:
            a, b = self._summand(a), self._summand(b)
        if type(a) is Cases:
            return self._gather([(node, self._either_kind(operation, leaf, b)) for node, leaf in a.cases])
        if type(b) is Cases:
            return self._gather([(node, self._either_kind(operation, a, leaf)) for node, leaf in b.cases])
        if operation in _MIRRORED:
            if type(b) is Count and type(a) not in SYMBOLIC:
                operation, a, b = _MIRRORED[operation], b, a
            if type(a) is Count and isinstance(b, (int, float, numbers.Integral)):
                return condition(self._compare(operation, a, b))
        elif type(a) in (bool, Condition) and type(b) in (bool, Condition) and operation is not operator.add:
            if operation is operator.and_:
                return condition(self.formulas.both(self.truth(a), self.truth(b)))
            if operation is operator.or_:
                return condition(self.formulas.either(self.truth(a), self.truth(b)))
        elif (left := _linear(a)) is not None and (right := _linear(b)) is not None:
            if operation is operator.add:
                return Count(left.base + right.base, left.terms + right.terms)
            if operation is operator.sub and not right.terms:
                return Count(left.base - right.base, left.terms)
            if operation is operator.mul:
                count, factor = (left, right) if left.terms else (right, left)
                if not factor.terms and type(factor.base) is int and factor.base > 0:
                    scaled = tuple((counted, weight * factor.base) for counted, weight in count.terms)
                    return Count(count.base * factor.base, scaled)
        return self.apply(operation, (a, b))

    def add(self, a: Any, b: Any) -> Any:
        return self._either_kind(operator.add, a, b)

    def apply(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
        """Calls `function` on every combination of the values that its arguments can take."""
        both = self.formulas.both
        rows: list[tuple[Node, tuple[Any, ...]]] = [(TRUE, ())]
        for argument in arguments:
            cases = self.cases(argument)
            if len(rows) * len(cases) > _MOST_CASES:
                raise NeedsRealState("a calculation has too many cases")
            self.formulas.budget.spend(len(rows) * len(cases))
            rows = [(both(before, node), (*row, value)) for before, row in rows for node, value in cases]
        return self._gather([(node, function(*row)) for node, row in rows])

    def cases(self, value: Any) -> list[Case]:
        """Every plain value that `value` can take, and when it does."""
        formulas = self.formulas
        if type(value) is Condition:
            return [(value.node, True), (formulas.negate(value.node), False)]
        if type(value) is Cases:
            return [(formulas.both(a, b), plain) for a, leaf in value.cases for b, plain in self.cases(leaf)]
        if type(value) is Selection:
            if 2 ** len(value.entries) > _MOST_CASES:
                raise NeedsRealState("a list has too many cases")
            lists: list[Case] = [(TRUE, [])]
            for node, entry in value.entries:
                lists = [(formulas.both(before, node), [*row, entry]) for before, row in lists] + [
                    (formulas.both(before, formulas.negate(node)), row) for before, row in lists
                ]
            return [case for case in lists if case[0]]
        if type(value) is not Count:
            return [(TRUE, value)]
        totals = self.totals(value)
        reached = [self.at_least(value, total) for total in totals] + [FALSE]
        return [(formulas.both(reached[n], formulas.negate(reached[n + 1])), total) for n, total in enumerate(totals)]

    def totals(self, count: Count) -> list[float]:
        """Every value that a count can take, in order."""
        totals = {count.base}
        for counted, weight in count.terms:
            totals = {total + weight * copies for total in totals for copies in range(self.most(counted) + 1)}
            if len(totals) > _MOST_CASES:
                raise NeedsRealState("a calculation has too many cases")
        return sorted(totals)

    def most(self, counted: str | Node) -> int:
        return self.copies.get(counted, 0) if isinstance(counted, str) else 1

    def _either_kind(self, operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
        return self.binary(operation, a, b) if type(a) in SYMBOLIC or type(b) in SYMBOLIC else operation(a, b)

    def _compare(self, operation: object, count: Count, bound: Any) -> Node:
        formulas = self.formulas
        if operation is operator.ge or operation is operator.lt:
            node = self.at_least(count, number(bound))
        else:
            node = self.at_least(count, (math.floor(number(bound) * _GRAINS) + 1) * GRAIN)
            if operation is operator.eq or operation is operator.ne:
                node = formulas.either(node, formulas.negate(self.at_least(count, number(bound))))
        return node if operation in (operator.ge, operator.gt, operator.ne) else formulas.negate(node)

    def _any(self, pairs: Iterable[tuple[Node, Node]]) -> Node:
        result = FALSE
        for a, b in pairs:
            result = self.formulas.either(self.formulas.both(a, b), result)
        return result

    def _gather(self, cases: list[Case]) -> Any:
        """One value from cases that exclude each other. Those with equal values are joined."""
        formulas = self.formulas
        formulas.budget.spend(len(cases))
        joined: dict[object, Case] = {}
        for outer, value in cases:
            for inner, leaf in value.cases if type(value) is Cases else ((TRUE, value),):
                if node := formulas.both(outer, inner):
                    key = identity(leaf)
                    joined[key] = (formulas.either(node, joined[key][0]) if key in joined else node, leaf)
        cases = list(joined.values())
        if len(cases) > _MOST_CASES:
            raise NeedsRealState("a calculation has too many cases")
        if len(cases) == 1:
            return cases[0][1]
        if all(type(leaf) in (bool, Condition) for _, leaf in cases):
            return condition(self._any((node, self.truth(leaf)) for node, leaf in cases))
        return Cases(cases)

    def _threshold(self, terms: Terms, bound: float) -> Node:
        formulas = self.formulas
        if bound <= 0:
            return TRUE
        formulas.budget.spend(len(terms))
        if bound > sum([weight * self.most(counted) for counted, weight in terms]):
            return FALSE
        weights: dict[str | Node, int] = {}
        for counted, weight in terms:
            weights[counted] = weights.get(counted, 0) + int(weight * _GRAINS)
        unit = math.gcd(*weights.values()) or 1
        value = -(-math.ceil(bound * _GRAINS) // unit)
        weights = {counted: weight // unit for counted, weight in weights.items()}
        if len(weights) == 1:
            (counted,) = weights
            if isinstance(counted, str):
                return formulas.has(counted, value)
        if all(weight >= value for weight in weights.values()):
            return formulas.quorum(1, [formulas.has(it, 1) if isinstance(it, str) else it for it in weights])
        if (tally := self._tally(weights)) is not None:
            return formulas.atom(TALLY, tally, value)
        votes: list[Node] = []
        for counted, weight in weights.items():
            if isinstance(counted, str):
                most = min(self.copies.get(counted, 0), -(-value // weight))
                nodes = [formulas.has(counted, copies + 1) for copies in range(most)]
            else:
                nodes = [counted]
            if len(votes) + len(nodes) * weight > _MOST_VOTES:
                raise NeedsRealState("a sum has too many terms")
            votes += nodes * weight
        return formulas.quorum(value, votes)

    def _tally(self, weights: Mapping[str | Node, int]) -> tuple[tuple[str, int, int | None], ...] | None:
        """The sum as one of the engine's counters, if it counts only items and first copies of items."""
        terms: list[tuple[str, int, int | None]] = []
        for counted, weight in weights.items():
            if isinstance(counted, str):
                terms.append((counted, weight, None))
            elif (shape := self.formulas.shapes[counted])[0] is HAS and shape[2] == 1:
                terms.append((shape[1], weight, 1))
            else:
                return None
        return tuple(sorted(terms, key=lambda term: (term[0], term[2] or 0)))


def _linear(value: Any) -> Count | None:
    if type(value) is Count:
        return value
    if type(value) is Condition:
        return Count(0, ((value.node, 1),))
    return Count(number(value), ()) if is_grained(value) else None
