"""Runs a function's bytecode on symbolic values, taking both sides of every branch that depends on the state.

Paths that meet again in the same situation go on as one, so the work grows with the size of a rule and not with the
number of ways through it.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Final

from .bytecode import (
    AS_RESULT,
    AS_TRUTH,
    ATTRIBUTE,
    BINARY,
    CALL,
    CELL,
    CONST,
    FOR,
    GLOBAL,
    IN_PLACE,
    JOIN,
    JUMP,
    KEEP_JUMP,
    LOCAL,
    METHOD,
    NULL,
    POP_JUMP,
    RETURN,
    STORE,
    YIELD,
    contains,
)
from .errors import Untraceable
from .formula import FALSE, TRUE, Node
from .frame import END, Activation, Cursor, Path, cursor
from .stand_in import Holdings, Reached
from .values import SYMBOLIC, Algebra, Cases, Condition, Count, Selection, condition, identity, is_grained

# What is wanted of a function. In the first three modes the outcome is a formula, and in the others a value.
TRUTH: Final = 0
ALL: Final = 1  # of what a generator yields
ANY: Final = 2
VALUE: Final = 3
SUM: Final = 4
LIST: Final = 5
_MEETING: Final = 6  # the stack and the live variables, where the activation stops

_EMPTY: Final = {ALL: TRUE, ANY: FALSE, SUM: 0, LIST: ()}
_SPECIAL: Final = SYMBOLIC | {Holdings, Reached}
_UNCHANGING: Final = {
    changing: getattr(operator, f"__{changing.__name__[1:]}__") for changing in IN_PLACE
}  # `a += b` as `a = a + b`


class _CannotMeet(Untraceable):
    """Two paths differ in more than numbers and truths."""


class Machine(ABC):
    """Everything but calls, which are left to the subclass."""

    def __init__(self, algebra: Algebra, state: Any, questions: dict[str, Any]) -> None:
        self.algebra = algebra
        self.state = state
        self._questions = questions

    @abstractmethod
    def call(self, callee: Any, args: list[Any], keywords: Sequence[str], as_truth: bool, own: dict[int, Any]) -> Any:
        """The last of `args` are passed by `keywords`. With `as_truth`, any value of the same truth will do."""

    @abstractmethod
    def contents(self, iterable: Any) -> Any:
        """Something that native code can iterate over."""

    def run(self, activation: Activation, position: int, stack: list[Any], variables: list[Any]) -> Any:
        """The outcome of going on from `position`. One loop with no helpers, because all tracing time is spent here."""
        instructions, mode, algebra = activation.program.instructions, activation.mode, self.algebra
        push, pop = stack.append, stack.pop
        own: dict[int, Any] = {}
        # In order: the joins passed, which wait for the outcome, and the values yielded (with None for a key).
        passed: list[tuple[tuple[Any, ...] | None, Any]] = []
        while True:
            operation, argument = instructions[position]
            position += 1
            if operation == LOCAL:
                push(variables[argument])
            elif operation == CONST:
                push(argument)
            elif operation == CELL:
                push(variables[argument].cell_contents)
            elif operation <= ATTRIBUTE:
                value = stack[-1]
                if value is self.state and argument in self._questions:
                    stack[-1] = self._questions[argument]
                elif type(value) in SYMBOLIC:
                    stack[-1] = algebra.apply(operator.attrgetter(argument), (value,))
                else:
                    stack[-1] = getattr(value, argument)
                if operation == METHOD:
                    push(NULL)
            elif operation == CALL:
                count, keywords, use = argument
                if keywords is None:
                    keywords = pop()
                args = stack[-count - 1 :]
                del stack[-count - 1 :]
                if stack[-1] is NULL:
                    stack[-1] = args.pop(0)
                elif args[0] is NULL:
                    del args[0]
                as_truth = use == AS_TRUTH or (use == AS_RESULT and mode <= ANY)
                stack[-1] = self.call(stack[-1], args, keywords, as_truth, own)
            elif operation in (POP_JUMP, KEEP_JUMP):
                value = pop()
                node = value.node if type(value) is Condition else algebra.truth(value)
                if node > TRUE:
                    meeting = activation.program.meeting(position - 1) if activation.program.stored else None
                    if meeting is None or not self._meet(activation, position, meeting, stack, variables, value):
                        outcome = self._branch(activation, position, stack, variables, value)
                        break
                    position = meeting
                    own.clear()
                elif node == argument[1]:
                    position = argument[0]
                    if operation == KEEP_JUMP:
                        push(value)
            elif operation == JOIN:
                algebra.formulas.budget.spend(1)
                if activation.joins is not None:
                    held = stack + [variables[index] for index in activation.program.live(position - 1)]
                    if position - 1 == activation.stop:
                        outcome = held
                        break
                    key = (position, *map(identity, held))
                    if key in activation.joins:
                        outcome = activation.joins[key][0]
                        break
                    passed.append((key, held))
            elif operation == RETURN:
                outcome = algebra.truth(pop()) if mode == TRUTH else pop() if mode == VALUE else _EMPTY[mode]
                break
            elif operation == GLOBAL:
                function: Any = activation.function
                value = function.__globals__.get(argument, NULL)
                push(function.__builtins__[argument] if value is NULL else value)
            elif operation == STORE:
                variables[argument] = pop()
            elif operation == BINARY:
                value = pop()
                if type(value) in _SPECIAL or type(stack[-1]) in _SPECIAL:
                    stack[-1] = self._binary(argument, stack[-1], value)
                elif argument in _UNCHANGING and isinstance(stack[-1], (list, set, dict)) and id(stack[-1]) not in own:
                    raise Untraceable("it changes a container")
                else:
                    stack[-1] = argument(stack[-1], value)
            elif operation == FOR:
                value = stack[-1] if type(stack[-1]) is Cursor else cursor(self.contents(stack[-1]))
                if value is END:
                    pop()
                    position = argument[0]
                else:
                    stack[-1] = value.rest
                    push(value.value)
            elif operation == JUMP:
                position = argument[0]
            elif operation == YIELD:
                value, stack[-1] = stack[-1], None
                if mode <= ANY:
                    value = algebra.truth(value)
                    if value == TRUE - _EMPTY[mode]:  # type: ignore[operator]
                        outcome = value
                        break
                passed.append((None, value))
            elif argument[0] == "GET_ITER":
                if type(stack[-1]) is not Cursor:
                    stack[-1] = cursor(self.contents(stack[-1]))
            elif argument[0] == "CALL_FUNCTION_EX":
                named = pop() if argument[1] & 1 else {}
                args = [*self.contents(pop()), *named.values()]
                value = pop()
                stack[-1] = self.call(stack[-1] if value is NULL else value, args, tuple(named), False, own)
            else:
                Path(algebra, activation, stack, variables, own).step(*argument)
        while passed:
            join, value = passed.pop()
            if join is None:
                outcome = self._prepend(mode, value, outcome)
            elif activation.joins is not None:
                activation.joins[join] = (outcome, value)
        return outcome

    def _meet(
        self, activation: Activation, position: int, meeting: int, stack: list[Any], variables: list[Any], value: Any
    ) -> bool:
        """Takes both sides of a jump as far as `meeting`, and merges them there into `stack` and `variables`.

        A running total then stays one sum, where going on apart would make a path of each of its values.
        """
        program = activation.program
        part = Activation(activation.function, program, _MEETING, meeting)
        try:
            held = self._branch(part, position, stack.copy(), variables.copy(), value)
        except _CannotMeet:
            program.forget_meeting(position - 1)
            return False
        for index in reversed(program.live(meeting)):
            variables[index] = held.pop()
        stack[:] = held
        return True

    def _merge(self, node: Node, yes: Any, no: Any) -> Any:
        if yes is no:
            return yes
        if all(
            type(it) in (Condition, Count) or (type(it) in (bool, int, float) and is_grained(it)) for it in (yes, no)
        ):
            return self.algebra.choose_sum(node, yes, no)
        if {type(yes), type(no)} <= {list, Selection}:
            a, b = (it.entries if type(it) is Selection else tuple((TRUE, entry) for entry in it) for it in (yes, no))
            formulas = self.algebra.formulas
            if len(a) < len(b):
                a, b, node = b, a, formulas.negate(node)
            if all(x[0] == y[0] and x[1] is y[1] for x, y in zip(a, b, strict=False)):
                return Selection((*b, *[(formulas.both(node, it), entry) for it, entry in a[len(b) :]]))
        raise _CannotMeet

    def _branch(self, activation: Activation, position: int, stack: list[Any], variables: list[Any], value: Any) -> Any:
        """Takes both sides of the jump just before `position`."""
        operation, argument = activation.program.instructions[position - 1]
        mode, jumps_on, node = activation.mode, argument[1], self.algebra.truth(value)
        if activation.joins is None:
            activation.joins = {}
        kept = stack.copy()
        if operation == KEEP_JUMP:
            as_truth = argument[2] == AS_TRUTH or (argument[2] == AS_RESULT and mode <= ANY)
            kept.append(jumps_on if as_truth or type(value) is Condition else value)
        jumped = self._side(activation, argument[0], kept, variables.copy())
        fell = self._side(activation, position, stack, variables)
        yes, no = (jumped, fell) if jumps_on else (fell, jumped)
        if mode <= ANY:
            return self.algebra.formulas.choose(node, yes, no)
        if mode == _MEETING:
            return [self._merge(node, a, b) for a, b in zip(yes, no, strict=True)]
        return self.algebra.choose_sum(node, yes, no) if mode == SUM else self.algebra.choose(node, yes, no)

    def _side(self, activation: Activation, position: int, stack: list[Any], variables: list[Any]) -> Any:
        """The machine also takes paths that no state can, so an exception counts only if its path turns out real."""
        try:
            return self.run(activation, position, stack, variables)
        except Exception as error:
            if activation.mode not in (TRUTH, VALUE) or isinstance(error, RecursionError):
                raise
        activation.raised = True
        raises = self.algebra.formulas.raises
        return raises if activation.mode == TRUTH else Condition(raises)

    def _prepend(self, mode: int, value: Any, rest: Any) -> Any:
        """The outcome of a generator that yields `value`, and whose outcome from there on is `rest`."""
        algebra = self.algebra
        if mode <= ANY:
            return algebra.formulas.both(value, rest) if mode == ALL else algebra.formulas.either(value, rest)
        if mode == SUM:
            return algebra.add(rest, value)
        return algebra.apply(lambda tail: (value, *tail), (rest,)) if type(rest) is Cases else (value, *rest)

    def _binary(self, operation: Any, a: Any, b: Any) -> Any:
        if operation is operator.getitem and type(a) is Holdings:
            return self.call(self._questions["count"], [b, a.player], (), False, {})
        if operation is contains and type(b) in (Holdings, Reached):
            return self.call(b.__contains__, [a], (), True, {})
        if operation in (operator.is_, operator.is_not) and b is None and type(a) in (Condition, Count):
            return condition(FALSE if operation is operator.is_ else TRUE)
        if type(a) not in SYMBOLIC and type(b) not in SYMBOLIC:
            return operation(a, b)
        return self.algebra.binary(_UNCHANGING.get(operation, operation), a, b)
