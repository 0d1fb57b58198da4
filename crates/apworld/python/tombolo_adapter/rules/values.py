"""Values that depend on the state, and arithmetic on them."""

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Final, NoReturn

from .errors import Untraceable
from .formula import FALSE, HAS, TALLY, TRUE, Formulas, Node

_MOST_CASES: Final = 2_000
_MOST_VOTES: Final = 4_000

Terms = tuple[tuple[str | Node, int], ...]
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
    """An int: a constant plus a weighted sum."""

    __slots__ = ("base", "terms")

    def __init__(self, base: int, terms: Terms) -> None:
        self.base = base
        self.terms = terms


class Cases(Symbolic):
    """Any value: exactly one of the formulas holds, and says which. No value is itself a `Cases`."""

    __slots__ = ("cases",)

    def __init__(self, cases: list[Case]) -> None:
        self.cases = cases


SYMBOLIC: Final = frozenset({Condition, Count, Cases})
_COMPARED_BY_VALUE: Final = frozenset({int, str, float, bool})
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


def whole(number: Any) -> int:
    """The least int that is at least `number`, which may be a float or one of Archipelago's options."""
    return int(number) if isinstance(number, numbers.Integral) else int(math.ceil(number))


class Algebra:
    """Operations on one slot's values, symbolic or not."""

    def __init__(self, formulas: Formulas, copies: Mapping[str, int]) -> None:
        self.formulas = formulas
        self._copies = copies
        self._thresholds: dict[tuple[Terms, int], Node] = {}

    def forget(self) -> None:
        self._thresholds.clear()

    def truth(self, value: Any) -> Node:
        if type(value) is Condition:
            return value.node
        if type(value) is Count:
            if value.base >= 0:
                return self.at_least(value, 1)
            return self.truth(self.binary(operator.ne, value, 0))
        if type(value) is Cases:
            return self._any((node, self.truth(leaf)) for node, leaf in value.cases)
        return TRUE if value else FALSE

    def at_least(self, count: Count, value: int) -> Node:
        key = (count.terms, value - count.base)
        node = self._thresholds.get(key)
        if node is None:
            node = self._thresholds[key] = self._threshold(*key)
        return node

    def choose(self, test: Node, yes: Any, no: Any) -> Any:
        """`yes if test else no`."""
        if yes is no:
            return yes
        if type(yes) in (bool, Condition) and type(no) in (bool, Condition):
            return condition(self.formulas.choose(test, self.truth(yes), self.truth(no)))
        return self._gather([(test, yes), (self.formulas.negate(test), no)])

    def choose_sum(self, test: Node, yes: Any, no: Any) -> Any:
        """Like `choose`, but stays a sum where `yes` is `no` plus a constant."""
        more, less = _linear(yes), _linear(no)
        if more is not None and less is not None and more.terms == less.terms and more.base > less.base:
            return Count(less.base, (*less.terms, (test, more.base - less.base)))
        return self.choose(test, yes, no)

    def binary(self, operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
        """An operator, where at least one side is symbolic."""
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
                if not factor.terms and factor.base > 0:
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
                raise Untraceable("a calculation has too many cases")
            rows = [(both(before, node), (*row, value)) for before, row in rows for node, value in cases]
        return self._gather([(node, function(*row)) for node, row in rows])

    def cases(self, value: Any) -> list[Case]:
        """Every plain value that `value` can take, and when it does."""
        formulas = self.formulas
        if type(value) is Condition:
            return [(value.node, True), (formulas.negate(value.node), False)]
        if type(value) is Cases:
            return [(formulas.both(a, b), plain) for a, leaf in value.cases for b, plain in self.cases(leaf)]
        if type(value) is not Count:
            return [(TRUE, value)]
        totals = self.totals(value)
        reached = [self.at_least(value, total) for total in totals] + [FALSE]
        return [(formulas.both(reached[n], formulas.negate(reached[n + 1])), total) for n, total in enumerate(totals)]

    def totals(self, count: Count) -> list[int]:
        """Every value that a count can take, in order."""
        totals = {count.base}
        for counted, weight in count.terms:
            most = self._copies.get(counted, 0) if isinstance(counted, str) else 1
            totals = {total + weight * copies for total in totals for copies in range(most + 1)}
            if len(totals) > _MOST_CASES:
                raise Untraceable("a calculation has too many cases")
        return sorted(totals)

    def _either_kind(self, operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
        return self.binary(operation, a, b) if type(a) in SYMBOLIC or type(b) in SYMBOLIC else operation(a, b)

    def _compare(self, operation: object, count: Count, bound: Any) -> Node:
        formulas = self.formulas
        if operation is operator.ge or operation is operator.lt:
            node = self.at_least(count, whole(bound))
        else:
            node = self.at_least(count, (math.floor(bound) if isinstance(bound, float) else int(bound)) + 1)
            if operation is operator.eq or operation is operator.ne:
                node = formulas.either(node, formulas.negate(self.at_least(count, whole(bound))))
        return node if operation in (operator.ge, operator.gt, operator.ne) else formulas.negate(node)

    def _any(self, pairs: Iterable[tuple[Node, Node]]) -> Node:
        result = FALSE
        for a, b in pairs:
            result = self.formulas.either(self.formulas.both(a, b), result)
        return result

    def _gather(self, cases: list[Case]) -> Any:
        """One value from cases that exclude each other. Those with equal values are joined."""
        formulas = self.formulas
        joined: dict[object, Case] = {}
        for outer, value in cases:
            for inner, leaf in value.cases if type(value) is Cases else ((TRUE, value),):
                if node := formulas.both(outer, inner):
                    key = (type(leaf), leaf) if type(leaf) in _COMPARED_BY_VALUE else id(leaf)
                    joined[key] = (formulas.either(node, joined[key][0]) if key in joined else node, leaf)
        cases = list(joined.values())
        if len(cases) > _MOST_CASES:
            raise Untraceable("a calculation has too many cases")
        if len(cases) == 1:
            return cases[0][1]
        if all(type(leaf) in (bool, Condition) for _, leaf in cases):
            return condition(self._any((node, self.truth(leaf)) for node, leaf in cases))
        return Cases(cases)

    def _threshold(self, terms: Terms, value: int) -> Node:
        formulas = self.formulas
        if value <= 0:
            return TRUE
        weights: dict[str | Node, int] = {}
        for counted, weight in terms:
            weights[counted] = weights.get(counted, 0) + weight
        if len(weights) == 1:
            ((counted, weight),) = weights.items()
            if isinstance(counted, str):
                return formulas.has(counted, -(-value // weight))
        if all(weight >= value for weight in weights.values()):
            return formulas.quorum(1, [formulas.has(it, 1) if isinstance(it, str) else it for it in weights])
        if (tally := self._tally(weights)) is not None:
            return formulas.atom(TALLY, tally, value)
        unit = math.gcd(*weights.values())
        votes: list[Node] = []
        for counted, weight in weights.items():
            if isinstance(counted, str):
                most = min(self._copies.get(counted, 0), -(-value // weight))
                nodes = [formulas.has(counted, copies + 1) for copies in range(most)]
            else:
                nodes = [counted]
            if len(votes) + len(nodes) * (weight // unit) > _MOST_VOTES:
                raise Untraceable("a sum has too many terms")
            votes += nodes * (weight // unit)
        return formulas.quorum(-(-value // unit), votes)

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
    return Count(int(value), ()) if isinstance(value, (int, numbers.Integral)) else None
