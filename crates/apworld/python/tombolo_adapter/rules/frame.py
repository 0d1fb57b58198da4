"""One path through a function, and the instructions that neither branch nor call."""

import itertools
import operator
from collections.abc import Callable, Iterable
from types import CellType, FunctionType
from typing import Any, Final

from .bytecode import NULL
from .errors import Untraceable
from .flow import Program
from .formula import TRUE
from .values import SYMBOLIC, Algebra, Selection, condition

_LONGEST_LOOP: Final = 20_000


class Cursor:
    """An iterator that never changes, so that two paths can each go on from it. `END` is the exhausted one."""

    __slots__ = ("rest", "value")

    def __init__(self, value: Any, rest: "Cursor | None") -> None:
        self.value = value
        self.rest = rest


END: Final = Cursor(None, None)


def listed(values: Iterable[Any]) -> tuple[Any, ...]:
    items = tuple(itertools.islice(values, _LONGEST_LOOP))
    if len(items) == _LONGEST_LOOP:
        raise Untraceable("a loop is too long")
    return items


def cursor(values: Iterable[Any]) -> Cursor:
    head = END
    for value in reversed(listed(values)):
        head = Cursor(value, head)
    return head


class Activation:
    """One call of a function: what all the paths through it share."""

    __slots__ = ("function", "joins", "mode", "program", "raised", "stop")

    def __init__(self, function: FunctionType, program: Program, mode: int, stop: int | None = None) -> None:
        self.function = function
        self.program = program
        self.mode = mode
        self.raised = False
        """Whether some path has raised an exception."""
        self.stop = stop
        """Where its paths end, if this is only the part of a call between a branch and a meeting."""
        self.joins: dict[tuple[Any, ...], tuple[Any, Any]] | None = None
        """From the first branch on: the outcome of each situation seen, and the values whose `id` is in its key."""


class Path:
    """The stack and variables of one path.

    A change to an object would show on every path, so a path may change only the containers in `own`: those that it
    has built since it last branched, and has not handed to a function.
    """

    __slots__ = ("activation", "algebra", "own", "stack", "variables")

    def __init__(
        self, algebra: Algebra, activation: Activation, stack: list[Any], variables: list[Any], own: dict[int, Any]
    ) -> None:
        self.algebra = algebra
        self.activation = activation
        self.stack = stack
        self.variables = variables
        self.own = own

    def step(self, name: str, argument: int) -> None:
        handler = _HANDLERS.get(name)
        if handler is None:
            raise Untraceable(f"it uses the instruction {name}")
        handler(self, argument)

    def take(self, count: int) -> list[Any]:
        taken = self.stack[len(self.stack) - count :]
        del self.stack[len(self.stack) - count :]
        return taken

    def push_own(self, container: Any) -> None:
        self.own[id(container)] = container
        self.stack.append(container)

    def compute(self, count: int, function: Callable[..., Any]) -> None:
        operands = self.take(count)
        plain = SYMBOLIC.isdisjoint(map(type, operands))
        self.stack.append(function(*operands) if plain else self.algebra.apply(function, operands))

    def extend(self, depth: int, method: str, operands: int = 1) -> None:
        """Adds to a container under construction, or to a copy if other paths know it."""
        values = self.take(operands)
        container = self.stack[-depth]
        if type(container) is Selection and method == "append":
            self.stack[-depth] = Selection((*container.entries, (TRUE, values[0])))
            return
        if id(container) not in self.own:
            container = self.stack[-depth] = container.copy()
            self.own[id(container)] = container
        getattr(container, method)(*values)

    def store_item(self, _: int) -> None:
        value, container, key = self.take(3)
        if id(container) not in self.own:
            raise Untraceable("it changes a container")
        container[key] = value

    def swap(self, depth: int) -> None:
        self.stack[-1], self.stack[-depth] = self.stack[-depth], self.stack[-1]

    def unpack(self, count: int) -> None:
        values = self.stack.pop()
        if type(values) in SYMBOLIC:
            values = [self.algebra.apply(operator.itemgetter(n), [values]) for n in range(count)]
        values = tuple(values)
        if len(values) != count:
            raise Untraceable("it unpacks the wrong number of values")
        self.stack += reversed(values)

    def test(self, negated: bool) -> None:
        node = self.algebra.truth(self.stack[-1])
        self.stack[-1] = condition(self.algebra.formulas.negate(node) if negated else node)

    def make_cell(self, index: int) -> None:
        value = self.variables[index]
        self.variables[index] = CellType() if value is NULL else CellType(value)

    def store_cell(self, index: int) -> None:
        """Takes a new cell, which leaves other paths their old one. No function that is kept may have that."""
        old = self.variables[index]
        kept = [value for value in self.variables if type(value) is FunctionType]
        shared = any(cell is old for function in kept for cell in function.__closure__ or ())
        if shared or index >= len(self.activation.program.blanks):
            raise Untraceable("it changes a variable that another function sees")
        self.variables[index] = CellType(self.stack.pop())

    def make_function(self, flags: int) -> None:
        code = self.stack.pop()
        closure = self.stack.pop() if flags & 8 else tuple(CellType() for _ in code.co_freevars)
        self.stack.append(FunctionType(code, self.activation.function.__globals__, None, None, closure))
        for flag in (4, 2, 1):
            if flags & flag:
                self.set_function_attribute(flag)

    def set_function_attribute(self, flag: int) -> None:
        value, function = self.take(2)
        if flag == 8:
            function = FunctionType(function.__code__, function.__globals__, None, None, value)
        elif flag != 4:
            setattr(function, "__defaults__" if flag == 1 else "__kwdefaults__", value)
        self.stack.append(function)

    def format_value(self, flags: int) -> None:
        convert = _CONVERSIONS[flags & 3]
        self.compute(2 if flags & 4 else 1, lambda value, spec="": format(convert(value), spec))

    def build_map(self, count: int) -> None:
        values = self.take(2 * count)
        self.push_own(dict(zip(values[::2], values[1::2], strict=True)))

    def build_keyed_map(self, count: int) -> None:
        keys = self.stack.pop()
        self.push_own(dict(zip(keys, self.take(count), strict=True)))

    def import_name(self, index: int) -> None:
        level, names = self.take(2)
        function = self.activation.function
        self.stack.append(__import__(function.__code__.co_names[index], function.__globals__, None, names, level))

    def import_from(self, index: int) -> None:
        self.stack.append(getattr(self.stack[-1], self.activation.program.code.co_names[index]))

    def call_intrinsic(self, which: int) -> None:
        if which != _LIST_TO_TUPLE:
            raise Untraceable("it uses an intrinsic function")
        self.compute(1, tuple)


_LIST_TO_TUPLE: Final = 6
_CONVERSIONS: Final[tuple[Callable[[Any], Any], ...]] = (lambda value: value, str, repr, ascii)
_HANDLERS: Final[dict[str, Callable[[Path, int], object]]] = {
    "POP_TOP": lambda path, _: path.stack.pop(),
    "COPY": lambda path, depth: path.stack.append(path.stack[-depth]),
    "SWAP": Path.swap,
    "UNARY_NOT": lambda path, _: path.test(negated=True),
    "TO_BOOL": lambda path, _: path.test(negated=False),
    "UNARY_NEGATIVE": lambda path, _: path.compute(1, operator.neg),
    "UNARY_INVERT": lambda path, _: path.compute(1, operator.invert),
    "UNPACK_SEQUENCE": Path.unpack,
    "BUILD_TUPLE": lambda path, count: path.stack.append(tuple(path.take(count))),
    "BUILD_LIST": lambda path, count: path.push_own(path.take(count)),
    "BUILD_SET": lambda path, count: path.push_own(set(path.take(count))),
    "BUILD_MAP": Path.build_map,
    "BUILD_CONST_KEY_MAP": Path.build_keyed_map,
    "BUILD_SLICE": lambda path, count: path.compute(count, slice),
    "BUILD_STRING": lambda path, count: path.compute(count, lambda *parts: "".join(parts)),
    "BINARY_SLICE": lambda path, _: path.compute(3, lambda whole, start, stop: whole[start:stop]),
    "LIST_APPEND": lambda path, depth: path.extend(depth, "append"),
    "LIST_EXTEND": lambda path, depth: path.extend(depth, "extend"),
    "SET_ADD": lambda path, depth: path.extend(depth, "add"),
    "SET_UPDATE": lambda path, depth: path.extend(depth, "update"),
    "DICT_UPDATE": lambda path, depth: path.extend(depth, "update"),
    "DICT_MERGE": lambda path, depth: path.extend(depth, "update"),
    "MAP_ADD": lambda path, depth: path.extend(depth, "__setitem__", 2),
    "LIST_TO_TUPLE": lambda path, _: path.compute(1, tuple),
    "CALL_INTRINSIC_1": Path.call_intrinsic,
    "STORE_SUBSCR": Path.store_item,
    "IMPORT_NAME": Path.import_name,
    "IMPORT_FROM": Path.import_from,
    "MAKE_CELL": Path.make_cell,
    "STORE_DEREF": Path.store_cell,
    "MAKE_FUNCTION": Path.make_function,
    "SET_FUNCTION_ATTRIBUTE": Path.set_function_attribute,
    "FORMAT_VALUE": Path.format_value,
    "FORMAT_SIMPLE": lambda path, _: path.compute(1, format),
    "FORMAT_WITH_SPEC": lambda path, _: path.compute(2, format),
    "CONVERT_VALUE": lambda path, which: path.compute(1, _CONVERSIONS[which]),
}
