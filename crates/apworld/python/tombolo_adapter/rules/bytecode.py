"""Reads a code object into instructions that are the same for Python 3.11, 3.12 and 3.13."""

import dis
import operator
import sys
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any, Final

SUPPORTED: Final = sys.implementation.name == "cpython" and (3, 11) <= sys.version_info[:2] <= (3, 13)
_MINOR: Final = sys.version_info[1]

# Operations, with their argument. Those from POP_JUMP on have a target, and those from RETURN on never fall through.
LOCAL: Final = 0  # index
CONST: Final = 1  # value
CELL: Final = 2  # index: pushes the cell's content
METHOD: Final = 3  # name: an attribute, with the empty slot of a call
ATTRIBUTE: Final = 4  # name
GLOBAL: Final = 5  # name
CALL: Final = 6  # (argument count, keywords or None if they are on the stack, use)
STORE: Final = 7  # index
BINARY: Final = 8  # function
JOIN: Final = 9  # None: paths may meet here
YIELD: Final = 10  # None
RARE: Final = 11  # (the interpreter's name for it, its argument)
POP_JUMP: Final = 12  # (target, the truth on which it jumps)
KEEP_JUMP: Final = 13  # (target, the truth on which it jumps and keeps its operand, use)
FOR: Final = 14  # (target,)
JUMP: Final = 15  # (target,)
RETURN: Final = 16  # None

# How the result of an instruction is used.
AS_VALUE: Final = 0
AS_TRUTH: Final = 1
AS_RESULT: Final = 2

NULL: Final = object()
"""An empty slot: of a call on the stack, or of a variable with no value."""

Instruction = tuple[int, Any]


def contains(item: Any, container: Any) -> bool:
    return item in container


_NAMES: Final = ("add", "and_", "floordiv", "lshift", "matmul", "mul", "mod", "or_", "pow", "rshift", "sub", "truediv")
_PLAIN: Final = [getattr(operator, name) for name in (*_NAMES, "xor")]
IN_PLACE: Final = [getattr(operator, f"i{name.rstrip('_')}") for name in (*_NAMES, "xor")]
_COMPARISONS: Final = (operator.lt, operator.le, operator.eq, operator.ne, operator.gt, operator.ge)
_IGNORED: Final = frozenset({"NOP", "RESUME", "PRECALL", "COPY_FREE_VARS", "EXTENDED_ARG", "KW_NAMES", "END_FOR"})
_NOT: Final = (RARE, ("UNARY_NOT", 0))
_TO_BOOL: Final = (RARE, ("TO_BOOL", 0))


def _read(code: CodeType) -> tuple[list[tuple[int, str, int]], set[int]]:
    """Each instruction's offset, name and argument, with the argument of a jump made absolute; and all targets."""
    raw, names = code.co_code, dis.opname
    listed = [(offset, names[raw[2 * offset]], raw[2 * offset + 1]) for offset, op in enumerate(raw[::2]) if op]
    targets: set[int] = set()
    for n, (offset, name, argument) in enumerate(listed):
        if name == "EXTENDED_ARG":
            after = listed[n + 1]
            listed[n + 1] = (after[0], after[1], after[2] | argument << 8)
        elif name in _JUMPS:
            following = listed[n + 1][0] if n + 1 < len(listed) else len(raw) // 2
            target = following - argument if "BACKWARD" in name else following + argument
            if name == "FOR_ITER" and _MINOR >= 12:
                # The loop's end drops the iterator, which `FOR` has already done.
                target += _MINOR - 11
            listed[n] = (offset, name, target)
            targets.add(target)
    return listed, targets


_JUMPS: Final = frozenset(dis.opname[code] for code in dis.hasjrel)


def decode(code: CodeType) -> list[Instruction]:
    listed, targets = _read(code)
    out: list[Instruction] = []
    positions: dict[int, int] = {}
    keywords: tuple[str, ...] = ()
    for offset, name, argument in listed:
        if offset in targets:
            positions[offset] = len(out)
            out.append((JOIN, None))
        if name in _SIMPLE:
            out.append(_SIMPLE[name](code, argument))
        elif name == "CALL":
            out.append((CALL, (argument, keywords)))
            keywords = ()
        elif name == "KW_NAMES":
            keywords = code.co_consts[argument]
        elif name == "POP_TOP" and len(out) > 1 and out[-1][0] == POP_JUMP and out[-2] == (RARE, ("COPY", 1)):
            out[-2:] = [(KEEP_JUMP, out[-1][1])]
        elif name not in _IGNORED:
            if name.startswith("POP_JUMP") and out[-1] == _TO_BOOL:
                out.pop()
            out += _translate(code, name, argument)
    for position, (operation, operands) in enumerate(out):
        if POP_JUMP <= operation <= JUMP:
            out[position] = (operation, (positions[operands[0]], *operands[1:]))
    for position, (operation, operands) in enumerate(out):
        if operation in (CALL, KEEP_JUMP):
            out[position] = (operation, (*operands, _use(out, position + 1 if operation == CALL else operands[0])))
    return out


def _use(instructions: list[Instruction], position: int) -> int:
    """How the code at `position` uses the value on top of the stack."""
    while True:
        instruction = instructions[position]
        operation = instruction[0]
        if operation == JOIN:
            position += 1
        elif operation in (JUMP, KEEP_JUMP) and instruction[1][0] > position:
            position = instruction[1][0]
        elif operation in (RETURN, YIELD):
            return AS_RESULT
        else:
            return AS_TRUTH if operation == POP_JUMP or instruction in (_NOT, _TO_BOOL) else AS_VALUE


def _attribute(code: CodeType, argument: int) -> Instruction:
    if _MINOR == 11:
        return ATTRIBUTE, code.co_names[argument]
    return METHOD if argument & 1 else ATTRIBUTE, code.co_names[argument >> 1]


_SIMPLE: Final[dict[str, Callable[[CodeType, int], Instruction]]] = {
    "LOAD_FAST": lambda _, argument: (LOCAL, argument),
    "LOAD_FAST_CHECK": lambda _, argument: (LOCAL, argument),
    "LOAD_CLOSURE": lambda _, argument: (LOCAL, argument),
    "LOAD_DEREF": lambda _, argument: (CELL, argument),
    "STORE_FAST": lambda _, argument: (STORE, argument),
    "LOAD_CONST": lambda code, argument: (CONST, code.co_consts[argument]),
    "PUSH_NULL": lambda *_: (CONST, NULL),
    "RETURN_GENERATOR": lambda *_: (CONST, None),
    "LOAD_ATTR": _attribute,
    "LOAD_METHOD": lambda code, argument: (METHOD, code.co_names[argument]),
    "CALL_KW": lambda _, argument: (CALL, (argument, None)),
    "BINARY_OP": lambda _, argument: (BINARY, (*_PLAIN, *IN_PLACE)[argument]),
    "BINARY_SUBSCR": lambda *_: (BINARY, operator.getitem),
    "COMPARE_OP": lambda _, argument: (BINARY, _COMPARISONS[argument >> {11: 0, 12: 4, 13: 5}[_MINOR]]),
    "IS_OP": lambda _, argument: (BINARY, operator.is_not if argument else operator.is_),
    "JUMP_IF_FALSE_OR_POP": lambda _, target: (KEEP_JUMP, (target, False)),
    "JUMP_IF_TRUE_OR_POP": lambda _, target: (KEEP_JUMP, (target, True)),
    "JUMP_FORWARD": lambda _, target: (JUMP, (target,)),
    "JUMP_BACKWARD": lambda _, target: (JUMP, (target,)),
    "FOR_ITER": lambda _, target: (FOR, (target,)),
    "YIELD_VALUE": lambda *_: (YIELD, None),
    "RETURN_VALUE": lambda *_: (RETURN, None),
}


def _translate(code: CodeType, name: str, argument: int) -> Iterator[Instruction]:
    if name.startswith("POP_JUMP"):
        if name.endswith("NONE"):
            yield from ((CONST, None), (BINARY, operator.is_))
        yield POP_JUMP, (argument, name.endswith(("IF_TRUE", "IF_NONE")))
    elif name == "LOAD_GLOBAL":
        if argument & 1:
            yield CONST, NULL
        yield GLOBAL, code.co_names[argument >> 1]
    elif name == "RETURN_CONST":
        yield from ((CONST, code.co_consts[argument]), (RETURN, None))
    elif name == "CONTAINS_OP":
        yield BINARY, contains
        if argument:
            yield _NOT
    elif name == "LOAD_FAST_AND_CLEAR":
        yield from ((LOCAL, argument), (CONST, NULL), (STORE, argument))
    elif name in ("LOAD_FAST_LOAD_FAST", "STORE_FAST_LOAD_FAST", "STORE_FAST_STORE_FAST"):
        yield LOCAL if name.startswith("LOAD") else STORE, argument >> 4
        yield LOCAL if name.endswith("LOAD_FAST") else STORE, argument & 15
    elif name in ("UNARY_NOT", "TO_BOOL"):
        yield RARE, (name, 0)
    else:
        yield RARE, (name, argument)
