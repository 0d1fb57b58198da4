"""Spares later slots the tracing of rules that only combine calls on the state.

Generated logic is mostly of the form `state.count("A", player) and state.option(player, "B") or ...`. Such a rule
depends on nothing but the results of its calls, so where those are the same as in an earlier slot, so is its formula.
Thousands of rules share a few hundred calls, each of which is made once per slot.
"""

from collections.abc import Callable, Hashable
from types import FunctionType
from typing import Any, Final

from .bytecode import BINARY, CALL, CELL, CONST, JOIN, JUMP, KEEP_JUMP, LOCAL, METHOD, POP_JUMP, RARE, RETURN
from .flow import Program
from .formula import Node
from .values import Algebra, Condition, Count

_COMBINING: Final = frozenset({CONST, BINARY, JOIN, POP_JUMP, KEEP_JUMP, JUMP, RETURN})
_COMBINING_RARELY: Final = frozenset({"UNARY_NOT", "TO_BOOL", "COPY", "SWAP", "POP_TOP"})
_PLAIN: Final = frozenset({int, str, bool, type(None)})

Call = tuple[str, tuple[tuple[int, Any], ...]]
"""A method of the state, and the instructions that load its arguments."""


class Templates:
    """What holds for every slot."""

    def __init__(self) -> None:
        self.calls: list[Call] = []
        self.formulas: dict[Hashable, Node] = {}
        """By a rule's code and the results of its calls."""
        self._numbers: dict[Call, int] = {}
        self._templates: dict[int, list[int]] = {}

    def calls_of(self, program: Program) -> list[int]:
        """The numbers of a rule's calls, if it does nothing else but combine their results; otherwise none."""
        if id(program) not in self._templates:
            calls = _calls(program)
            for call in calls:
                if self._numbers.setdefault(call, len(self.calls)) == len(self.calls):
                    self.calls.append(call)
            self._templates[id(program)] = [self._numbers[call] for call in calls]
        return self._templates[id(program)]


class Results:
    """One slot's results. `make_call` calls a method of the state."""

    def __init__(self, templates: Templates, algebra: Algebra, make_call: Callable[[str, list[Any]], Any]) -> None:
        self._templates, self._algebra, self._make_call = templates, algebra, make_call
        self._by_closure: dict[tuple[Any, ...], dict[int, Hashable]] = {}

    def key(self, rule: FunctionType, program: Program) -> Hashable | None:
        """What the rule's formula depends on, if it is of the right form."""
        calls = self._templates.calls_of(program)
        if not calls:
            return None
        closure = tuple([cell.cell_contents for cell in rule.__closure__ or ()])
        if not _PLAIN.issuperset(map(type, closure)):
            return None
        results = self._by_closure.setdefault(closure, {})
        for call in calls:
            if call not in results:
                method, loads = self._templates.calls[call]
                args = [closure[value - 1] if load == CELL else value for load, value in loads]
                results[call] = self._describe(self._make_call(method, args))
        key = (id(program), *[results[call] for call in calls])
        return None if None in key else key

    def _describe(self, value: Any) -> Hashable:
        if type(value) is Condition:
            return value.node
        if type(value) is Count:
            return value.base, value.terms, *[self._algebra.most(counted) for counted, _ in value.terms]
        return (type(value).__name__, value) if type(value) in _PLAIN else None


def _calls(program: Program) -> list[Call]:
    if program.plain_arguments != 1 or len(program.blanks) != 1 or program.is_generator:
        return []
    calls: list[Call] = []
    instructions = iter(program.instructions)
    for operation, argument in instructions:
        if operation == LOCAL:
            (operation, method), loads = next(instructions), []
            while (load := next(instructions))[0] == CELL or (load[0] == CONST and type(load[1]) in (int, str)):
                loads.append(load)
            if operation != METHOD or load[0] != CALL or load[1][:2] != (len(loads), ()):
                return []
            calls.append((method, tuple(loads)))
        elif operation not in _COMBINING and not (operation == RARE and argument[0] in _COMBINING_RARELY):
            return []
    return calls if len(calls) > 1 else []
