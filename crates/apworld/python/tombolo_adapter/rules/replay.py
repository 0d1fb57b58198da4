"""Traces a function by running it natively, once for each path through it.

This follows any code at all, but paths multiply, so it is kept for what the machine cannot follow.
"""

import operator
from collections.abc import Callable
from typing import Any, Final

from .errors import Untraceable
from .formula import HAS, NOT, TRUE, Node
from .values import Algebra, Condition, Count

_MOST_PATHS: Final = 1_024


class Replay:
    def __init__(self, algebra: Algebra, state: Any) -> None:
        self.algebra = algebra
        self._state = state
        self._answers: dict[Node, bool] = {}
        self._paths = 0

    def explore(self, run: Callable[[], Any], as_truth: bool) -> Any:
        """What `run` returns, as a symbolic value."""

        def outcome() -> Any:
            result = run()
            return bool(result) if as_truth else result.count if type(result) is _Number else result

        attributes = vars(self._state)
        before, attributes["tombolo_decide"] = attributes["tombolo_decide"], self.decide
        self._paths = 0
        try:
            return self._explore(outcome, {})
        finally:
            attributes["tombolo_decide"] = before

    def decide(self, value: Any) -> Any:
        """What native code sees of a symbolic value on the present path."""
        self.algebra.formulas.budget.spend(1)
        if type(value) is Count:
            return _Number(self, value)
        return self.holds(value.node) if type(value) is Condition else value

    def holds(self, node: Node) -> bool:
        if node <= TRUE:
            return node == TRUE
        if self.algebra.formulas.shapes[node][0] is NOT:
            return not self.holds(self.algebra.formulas.negate(node))
        if node not in self._answers:
            if (implied := self._implied(node)) is not None:
                return implied
            self._answers[node] = False
        return self._answers[node]

    def _implied(self, node: Node) -> bool | None:
        """The answer that another threshold on the same count has settled."""
        if (threshold := self._threshold(node)) is not None:
            for other, answer in self._answers.items():
                known = self._threshold(other)
                if known is not None and known[0] == threshold[0] and answer == (known[1] > threshold[1]):
                    return answer
        return None

    def _threshold(self, node: Node) -> tuple[Any, ...] | None:
        shape = self.algebra.formulas.shapes[node]
        return shape[1:] if shape[0] is HAS else self.algebra.formulas.thresholds.get(node)

    def _explore(self, outcome: Callable[[], Any], given: dict[Node, bool]) -> Any:
        """Answers go by question and not by turn, so a rule may ask in another order each time."""
        self._paths += 1
        if self._paths > _MOST_PATHS:
            raise Untraceable("it has too many paths")
        self._answers = dict(given)
        result = outcome()
        answers = list(self._answers.items())
        self.algebra.formulas.budget.spend(len(answers) ** 2 // 8 + 10)
        for turn in reversed(range(len(given), len(answers))):
            node = answers[turn][0]
            result = self.algebra.choose(node, self._explore(outcome, dict([*answers[:turn], (node, True)])), result)
        return result


class _Number:
    """A count in native code. Sums and comparisons keep it open; anything else settles its value for this path."""

    __slots__ = ("_replay", "count")

    def __init__(self, replay: Replay, count: Count) -> None:
        self._replay = replay
        self.count = count

    def value(self) -> Any:
        algebra, value = self._replay.algebra, self.count.base
        for total in algebra.totals(self.count):
            if not self._replay.holds(algebra.at_least(self.count, total)):
                break
            value = total
        return value

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return int

    def __bool__(self) -> bool:
        return bool(self.operate(operator.gt, 0, False) if self.count.base >= 0 else self.value())

    def __getattr__(self, name: str) -> Any:
        return getattr(self.value(), name)

    def operate(self, operation: Callable[[Any, Any], Any], other: Any, reflected: bool) -> Any:
        if type(other) is _Number and operation is operator.add:
            other = other.count
        elif type(other) not in (int, bool) or operation not in _OPEN or (operation is operator.mul and other <= 0):
            return operation(other, self.value()) if reflected else operation(self.value(), other)
        return self._replay.decide(self._replay.algebra.binary(operation, self.count, other))


_OPEN: Final = (operator.add, operator.mul, operator.ge, operator.gt, operator.le, operator.lt)


def _define_operators() -> None:
    def binary(name: str, reflected: bool) -> Callable[[_Number, Any], Any]:
        return lambda number, other: number.operate(getattr(operator, f"__{name}__"), other, reflected)

    def settling(name: str) -> Callable[..., Any]:
        return lambda number, *args: getattr(number.value(), name)(*args)

    for name in ("add", "sub", "mul", "floordiv", "truediv", "mod", "pow", "and", "or", "xor", "lshift", "rshift"):
        setattr(_Number, f"__{name}__", binary(name, False))
        setattr(_Number, f"__r{name}__", binary(name, True))
    for name in ("ge", "gt", "le", "lt", "eq", "ne"):
        setattr(_Number, f"__{name}__", binary(name, False))
    for name in ("int", "index", "hash", "repr", "format", "float", "neg", "abs", "round", "divmod"):
        setattr(_Number, f"__{name}__", settling(f"__{name}__"))


_define_operators()
