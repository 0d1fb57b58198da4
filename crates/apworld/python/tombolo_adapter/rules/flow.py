"""What can be told about a function from its instructions alone."""

import functools
from types import CodeType

from .bytecode import CELL, JUMP, LOCAL, NULL, POP_JUMP, RARE, RETURN, STORE, YIELD, Instruction, decode


class Program:
    def __init__(self, code: CodeType) -> None:
        self.code = code
        self.instructions = decode(code)
        self.is_generator = bool(code.co_flags & 0x20)
        self.plain_arguments = -1 if code.co_flags & 0x0C or code.co_kwonlyargcount else code.co_argcount
        """How many arguments a call must pass by position to need no binding."""
        variables = code.co_nlocals + sum([name not in code.co_varnames for name in code.co_cellvars])
        self.blanks = [NULL] * variables
        self.stored = sorted({it for instruction in self.instructions if (it := _stored(instruction)) is not None})
        """The variables that two paths can differ in."""
        self._live: dict[int, tuple[int, ...]] = {}
        self._meetings: dict[int, int | None] = {}

    def live(self, start: int) -> tuple[int, ...]:
        """Those of `stored` that may be read from `start` on."""
        live = self._live.get(start)
        if live is None:
            live = self._live[start] = tuple(variable for variable in self.stored if self._is_read(variable, start))
        return live

    def meeting(self, branch: int) -> int | None:
        """Where all paths from a branch meet again, if on the way some record a result and none returns or yields."""
        if branch not in self._meetings:
            later = self._always_later[branch]
            first = max(later, key=lambda position: len(self._always_later[position]), default=None)
            between = [self.instructions[position] for position in self._reached(branch, first)]
            is_worth_it = any(it[0] == STORE or it == (RARE, ("LIST_APPEND", 2)) for it in between)
            is_closed = all(operation not in (RETURN, YIELD) for operation, _ in between)
            self._meetings[branch] = first if is_worth_it and is_closed else None
        return self._meetings[branch]

    def forget_meeting(self, branch: int) -> None:
        self._meetings[branch] = None

    @functools.cached_property
    def _always_later(self) -> list[frozenset[int]]:
        """By position: the targets of jumps that every path from there passes."""
        instructions = self.instructions
        targets = frozenset(argument[0] for operation, argument in instructions if POP_JUMP <= operation <= JUMP)
        later, changed = [targets] * len(instructions), True
        while changed:
            changed = False
            for position in reversed(range(len(instructions))):
                sets = [later[it] | {it} if it in targets else later[it] for it in self._successors(position)]
                common = (functools.reduce(frozenset.intersection, sets) if sets else frozenset()) - {position}
                if common != later[position]:
                    later[position], changed = common, True
        return later

    def _successors(self, position: int) -> list[int]:
        operation, argument = self.instructions[position]
        successors = [argument[0]] if POP_JUMP <= operation <= JUMP else []
        return [*successors, position + 1] if operation < JUMP and position + 1 < len(self.instructions) else successors

    def _reached(self, start: int, stop: int | None) -> set[int]:
        pending, seen = [start], set()
        while pending:
            if (position := pending.pop()) not in seen and position != stop:
                seen.add(position)
                pending += self._successors(position)
        return seen

    def _is_read(self, variable: int, start: int) -> bool:
        pending, seen = [start], set()
        while pending:
            if (position := pending.pop()) not in seen:
                seen.add(position)
                operation, argument = self.instructions[position]
                if operation in (LOCAL, CELL) and argument == variable:
                    return True
                if operation == RARE and argument in (("MAKE_CELL", variable), ("STORE_DEREF", variable)):
                    return True
                if (operation, argument) != (STORE, variable):
                    pending += self._successors(position)
        return False


def _stored(instruction: Instruction) -> int | None:
    operation, argument = instruction
    if operation == RARE and argument[0] == "STORE_DEREF":
        return int(argument[1])
    return argument if operation == STORE else None
