"""Boolean formulas over what one slot holds and reaches.

A formula is a number, and equal formulas are the same number. Nothing in one names a slot, so all slots share a table,
and with it every simplification that has been worked out.
"""

from collections.abc import Iterable
from typing import Any, Final

from .budget import Budget

Node = int
Shape = tuple[Any, ...]

FALSE: Final = 0
TRUE: Final = 1

# The first element of a shape, and what follows it.
CONSTANT: Final = "constant"  # bool
HAS: Final = "has"  # item, copies
TALLY: Final = "tally"  # ((item, weight, cap or None), ...), value
REGION: Final = "region"  # name
ENTRANCE: Final = "entrance"  # name
LOCATION: Final = "location"  # name
ASKED: Final = "asked"  # the number of a question to the oracle
AND: Final = "and"  # node, node
OR: Final = "or"  # node, node
QUORUM: Final = "quorum"  # how many, (node, ...)
NOT: Final = "not"  # node
RAISES: Final = "raises"  # nothing

_IMPLICATION_STEPS: Final = 200


class Formulas:
    """The table of formulas. A node is always numbered after its operands."""

    def __init__(self) -> None:
        self.shapes: list[Shape] = [(CONSTANT, False), (CONSTANT, True)]
        self.mixed: set[Node] = set()
        """The nodes with a negation somewhere inside, which the engine cannot take as they are."""
        self.thresholds: dict[Node, tuple[object, float]] = {}
        """For nodes that say that a sum has reached a value: the two. A higher value implies a lower one."""
        self.budget = Budget()
        self._nodes: dict[Shape, Node] = {}
        self._implied: set[tuple[Node, Node]] = set()
        self._steps = 0
        self.raises = self._add((RAISES,), True)
        """The outcome of a path that raised an exception. No formula that depends on it can be used."""

    def atom(self, *shape: object) -> Node:
        return self._nodes.get(shape) or self._add(shape, False)

    def has(self, item: str, copies: int) -> Node:
        shape = (HAS, item, copies)
        return self._nodes.get(shape) or (self._add(shape, False) if copies > 0 else TRUE)

    def both(self, a: Node, b: Node) -> Node:
        if a <= TRUE or b <= TRUE or a == b:
            return a and b and max(a, b)
        shape = (AND, a, b)
        return self._nodes.get(shape) or self._add(shape, a in self.mixed or b in self.mixed)

    def either(self, a: Node, b: Node) -> Node:
        if a <= TRUE or b <= TRUE or a == b:
            return TRUE if TRUE in (a, b) else a or b
        shape = (OR, a, b)
        return self._nodes.get(shape) or self._add(shape, a in self.mixed or b in self.mixed)

    def negate(self, a: Node) -> Node:
        if a <= TRUE:
            return TRUE - a
        if self.shapes[a][0] is NOT:
            return int(self.shapes[a][1])
        return self._nodes.get((NOT, a)) or self._add((NOT, a), True)

    def quorum(self, needed: int, nodes: Iterable[Node]) -> Node:
        """At least `needed` of `nodes`, each counted as often as it is listed."""
        listed = sorted(nodes)
        needed -= listed.count(TRUE)
        operands = tuple([node for node in listed if node > TRUE])
        if needed <= 0 or needed > len(operands):
            return TRUE if needed <= 0 else FALSE
        if len(operands) == 1:
            return operands[0]
        shape = (QUORUM, needed, operands)
        return self._nodes.get(shape) or self._add(shape, not self.mixed.isdisjoint(operands))

    def choose(self, test: Node, yes: Node, no: Node) -> Node:
        """`yes if test else no`, without a negation wherever it is plain that none is needed."""
        if no == FALSE:
            return self.both(test, yes)
        if yes == TRUE:
            return self.either(test, no)
        if yes == no or test <= TRUE:
            return yes if test else no
        shapes = self.shapes
        if shapes[test][0] is NOT:
            return self.choose(shapes[test][1], no, yes)
        shape = shapes[yes]
        if shape[0] is OR and shape[2] == no:
            return self.either(self.both(test, shape[1]), no)
        shape = shapes[no]
        if shape[0] is AND and shape[2] == yes:
            return self.both(self.either(test, shape[1]), yes)
        self._steps = _IMPLICATION_STEPS
        if not self._implies(no, yes):
            no = self.both(self.negate(test), no)
        return self.either(self.both(test, yes), no)

    def operands(self, node: Node) -> tuple[Node, ...]:
        shape = self.shapes[node]
        if shape[0] is QUORUM:
            return tuple(shape[2])
        return shape[1:] if shape[0] in (AND, OR, NOT) else ()

    def _implies(self, a: Node, b: Node) -> bool:
        """True only if `a` implies `b`; False also when that is not seen within a few steps."""
        if a == b or (a, b) in self._implied:
            return True
        self._steps -= 1
        if self._steps < 0:
            return False
        left, right, implies = self.shapes[a], self.shapes[b], self._implies
        if left[0] is OR:
            found = implies(left[2], b) and implies(left[1], b)
        elif right[0] is AND:
            found = implies(a, right[2]) and implies(a, right[1])
        else:
            found = (right[0] is OR and (implies(a, right[2]) or implies(a, right[1]))) or (
                left[0] is AND and (implies(left[2], b) or implies(left[1], b))
            )
        if found:
            self._implied.add((a, b))
        return found

    def _add(self, shape: Shape, mixed: bool) -> Node:
        node = self._nodes[shape] = len(self.shapes)
        self.shapes.append(shape)
        if mixed:
            self.mixed.add(node)
        return node
