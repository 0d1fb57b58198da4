"""Rewrites a formula without its negations, or finds that it needs them.

Dropping the negation from `(q and yes) or (not q and no)` is right only if `no` implies `yes`. An ordered decision
diagram settles that exactly. Its variables are thresholds, and it knows that a higher one implies a lower one.
"""

from typing import Final

from .formula import AND, FALSE, HAS, NOT, OR, QUORUM, TALLY, TRUE, Formulas, Node

_STEPS: Final = 30_000
_LAST: Final = (1 << 60, 0)

Diagram = int
Variable = tuple[int, float]
"""The rank of what is counted, then the threshold negated: a diagram tests higher thresholds first."""


class _TooLarge(Exception):
    pass


class Monotone:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._lowered: dict[Node, Node | None] = {}
        # The coarse diagrams take each part without a negation as one variable. They are small, and mostly suffice.
        self._attempts = (_Diagrams(formulas, coarse=True), _Diagrams(formulas, coarse=False))

    def lower(self, node: Node) -> Node | None:
        """An equal formula with no negation, if one is found."""
        if node not in self._formulas.mixed:
            return node
        if node not in self._lowered:
            lowered = self._by_parts(node)
            for diagrams in self._attempts:
                if lowered is None:
                    lowered = diagrams.lower(node)
            self._lowered[node] = lowered
        return self._lowered[node]

    def _by_parts(self, node: Node) -> Node | None:
        """Sets aside the operands that have no negation, so that no diagram has to hold them."""
        formulas = self._formulas
        kind, *operands = formulas.shapes[node]
        if kind not in (AND, OR) or all(operand in formulas.mixed for operand in operands):
            return None
        a, b = map(self.lower, operands)
        if a is None or b is None:
            return None
        return formulas.both(a, b) if kind is AND else formulas.either(a, b)


class _Diagrams:
    def __init__(self, formulas: Formulas, coarse: bool) -> None:
        self._formulas = formulas
        self._coarse = coarse
        self._tests: list[tuple[Variable, Diagram, Diagram]] = [(_LAST, FALSE, FALSE), (_LAST, TRUE, TRUE)]
        self._known: dict[tuple[Variable, Diagram, Diagram], Diagram] = {}
        self._ranks: dict[object, int] = {}
        self._atoms: dict[Variable, Node] = {}
        self._built: dict[Node, Diagram] = {FALSE: FALSE, TRUE: TRUE}
        self._chosen: dict[tuple[Diagram, Diagram, Diagram], Diagram] = {}
        self._read: dict[Diagram, Node | None] = {FALSE: FALSE, TRUE: TRUE}
        self._too_large: set[Node] = set()
        self._steps = 0

    def lower(self, node: Node) -> Node | None:
        self._steps = _STEPS
        try:
            return self._formula(self._build(node))
        except _TooLarge:
            self._too_large.add(node)
            return None
        finally:
            self._formulas.budget.spend(_STEPS - self._steps)

    def _build(self, node: Node) -> Diagram:
        if node in self._built:
            return self._built[node]
        if node in self._too_large:
            raise _TooLarge
        shape = self._formulas.shapes[node]
        kind = shape[0]
        if kind is HAS:
            diagram = self._variable(shape[1], shape[2], node)
        elif node in self._formulas.thresholds and (self._coarse or kind is TALLY):
            diagram = self._variable(*self._formulas.thresholds[node], node)
        elif kind not in (AND, OR, NOT, QUORUM) or (self._coarse and node not in self._formulas.mixed):
            diagram = self._variable(node, 1, node)
        elif kind is AND:
            diagram = self._choose(self._build(shape[1]), self._build(shape[2]), FALSE)
        elif kind is OR:
            diagram = self._choose(self._build(shape[1]), TRUE, self._build(shape[2]))
        elif kind is NOT:
            diagram = self._choose(self._build(shape[1]), FALSE, TRUE)
        else:
            diagram = self._quorum(shape[1], [self._build(operand) for operand in shape[2]])
        self._built[node] = diagram
        return diagram

    def _quorum(self, needed: int, operands: list[Diagram]) -> Diagram:
        at_least = [TRUE] + [FALSE] * needed
        for left, operand in reversed(list(enumerate(operands))):
            for count in range(needed, max(needed - left, 1) - 1, -1):
                at_least[count] = self._choose(operand, at_least[count - 1], at_least[count])
        return at_least[needed]

    def _variable(self, counted: object, threshold: float, node: Node) -> Diagram:
        variable = (self._ranks.setdefault(counted, len(self._ranks)), -threshold)
        self._atoms[variable] = node
        return self._test(variable, TRUE, FALSE)

    def _test(self, variable: Variable, yes: Diagram, no: Diagram) -> Diagram:
        if yes == self._given(variable, no)[0]:
            return no
        test = (variable, yes, no)
        if test not in self._known:
            self._known[test] = len(self._tests)
            self._tests.append(test)
        return self._known[test]

    def _given(self, variable: Variable, diagram: Diagram) -> tuple[Diagram, Diagram]:
        """What remains of a diagram when a variable, no later than its first, is true, and when it is false."""
        first, yes, no = self._tests[diagram]
        if first[0] != variable[0]:
            return diagram, diagram
        return yes, no if first == variable else diagram

    def _choose(self, test: Diagram, yes: Diagram, no: Diagram) -> Diagram:
        if test <= TRUE or yes == no:
            return yes if test else no
        if yes == TRUE and no == FALSE:
            return test
        key = (test, yes, no)
        chosen = self._chosen.get(key)
        if chosen is None:
            self._steps -= 1
            if self._steps < 0:
                raise _TooLarge
            tests, given = self._tests, self._given
            variable = min(tests[test][0], tests[yes][0], tests[no][0])
            (t1, t0), (y1, y0), (n1, n0) = given(variable, test), given(variable, yes), given(variable, no)
            chosen = self._chosen[key] = self._test(variable, self._choose(t1, y1, n1), self._choose(t0, y0, n0))
        return chosen

    def _formula(self, diagram: Diagram) -> Node | None:
        if diagram not in self._read:
            variable, yes, no = self._tests[diagram]
            formulas, node = self._formulas, None
            is_monotone = self._choose(self._given(variable, no)[0], yes, TRUE) == TRUE
            if is_monotone and self._atoms[variable] != formulas.raises:
                above, below = self._formula(yes), self._formula(no)
                if above is not None and below is not None:
                    node = formulas.either(formulas.both(self._atoms[variable], above), below)
            self._read[diagram] = node
        return self._read[diagram]
