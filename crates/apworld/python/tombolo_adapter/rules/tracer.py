"""Turns one slot's rules into formulas. Decides, call by call, what runs on the machine and what runs natively."""

import functools
import inspect
import sys
from collections import deque
from collections.abc import Hashable, Sequence
from types import BuiltinMethodType, CodeType, FunctionType, MethodType
from typing import Any, Final

from BaseClasses import Entrance, Location, Region

from . import stardew
from .bytecode import SUPPORTED
from .errors import Interrupted, NeedsRealState, ReadsAnotherSlot, Untraceable
from .flow import Program
from .formula import TRUE, Formulas, Node
from .frame import Activation, listed
from .machine import ALL, ANY, LIST, SUM, TRUTH, VALUE, Machine
from .monotone import Monotone
from .questions import NAMES, Questions
from .replay import Replay
from .stand_in import Holdings, Reached, stand_in
from .templates import Results, Templates
from .values import SYMBOLIC, Algebra, Cases, Condition, Count, Selection, condition, identity

_REACHES: Final = frozenset({Region.can_reach, Entrance.can_reach, Location.can_reach})
_CONTAINERS: Final = (list, set, dict, deque)
_CHANGES: Final = frozenset(
    {"append", "appendleft", "extend", "insert", "add", "update", "setdefault", "sort", "reverse"}
    | {"pop", "popleft", "popitem", "remove", "discard", "clear"}
    | {"difference_update", "intersection_update", "symmetric_difference_update"}
)
_NEED_THEIR_FRAME: Final = (super, locals, globals, vars, eval, exec, setattr, delattr)


class Shared:
    """What holds for every slot."""

    def __init__(self) -> None:
        self.formulas = Formulas()
        self.monotone = Monotone(self.formulas)
        self.templates = Templates()
        # These go by `id`, because hashing a code object hashes all its constants.
        self.programs: dict[int, Program] = {}
        self.reach_the_state: set[int] = set()
        """Code that has asked the state a question although no argument was the state."""


class Generator:
    """A generator that has not started. What it is handed to decides in which mode it runs."""

    __slots__ = ("function", "program", "variables")

    def __init__(self, function: FunctionType, program: Program, variables: list[Any]) -> None:
        self.function = function
        self.program = program
        self.variables = variables


class Tracer(Machine):
    def __init__(self, shared: Shared, algebra: Algebra, multiworld: Any, questions: Questions) -> None:
        state = stand_in(multiworld, questions)
        super().__init__(algebra, state, {name: getattr(questions, name) for name in NAMES})
        self._shared, self._asker = shared, questions
        self._replay = Replay(algebra, state)
        self._live = SYMBOLIC | {type(state), Holdings, Reached, Generator}
        self._calls: dict[tuple[Any, ...], tuple[Any, Any]] = {}
        """The result of each call so far, and the values whose `id` is in its key."""
        self._results: Results | None = Results(shared.templates, algebra, self._call_method)
        builder = sys.modules.get("rule_builder.rules")
        self._builder_call = builder and builder.Rule.Resolved.__call__

    def trace(self, rule: Any) -> Node:
        """A formula with no negation that equals `rule(state)`. If none is found, `Untraceable` says why."""
        self.algebra.formulas.budget.begin_rule()
        key, known = self._template_key(rule), self._shared.templates.formulas
        if key is None:
            return self._trace(rule)
        if key not in known:
            known[key] = self._trace(rule)
        return known[key]

    def _template_key(self, rule: Any) -> Hashable | None:
        try:
            if type(rule) is FunctionType and self._results is not None:
                return self._results.key(rule, self._program(rule.__code__))
        except (Untraceable, Exception):
            # The call that failed may be one that the rule would never have come to.
            pass
        return None

    def _call_method(self, name: str, args: list[Any]) -> Any:
        return self.call(self._questions.get(name) or getattr(self.state, name), args, (), False, {})

    def _trace(self, rule: Any) -> Node:
        try:
            try:
                value = self.call(rule, [self.state], (), True, {})
            except NeedsRealState:
                raise
            except (Untraceable, Exception):
                value = self._replay.explore(lambda: rule(self.state), as_truth=True)
            node = self._shared.monotone.lower(self.algebra.truth(value))
        except Exception as error:
            raise Untraceable(f"tracing it raised {error!r}") from error
        if node is None:
            raise Untraceable("a further item might turn it from true to false")
        return node

    def forget(self) -> None:
        """Breaks the cycles of references, which would keep this slot's caches while the collector is off."""
        self._calls.clear()
        self._results = None
        vars(self.state).clear()

    def call(self, callee: Any, args: list[Any], keywords: Sequence[str], as_truth: bool, own: dict[int, Any]) -> Any:
        kind = type(callee)
        if kind is MethodType:
            if callee.__self__ is self._asker:
                if keywords or not self._live.isdisjoint(map(type, args)):
                    return self._call_natively(callee, args, keywords)
                return callee(*args)
            args.insert(0, callee.__self__)
            return self.call(callee.__func__, args, keywords, as_truth, own)
        if kind is FunctionType:
            if own:
                for value in args:
                    own.pop(id(value), None)
            return self._call_function(callee, args, keywords, as_truth)
        if kind is BuiltinMethodType or kind is type:
            return self._call_builtin(callee, args, keywords, own)
        if kind is Cases:
            return self.algebra.apply(lambda each: self.call(each, args.copy(), keywords, as_truth, {}), (callee,))
        if kind is staticmethod:
            return self.call(callee.__func__, args, keywords, as_truth, own)
        if kind is functools.partial:
            named = {**callee.keywords, **_named(args, keywords)}
            args = [*callee.args, *args[: len(args) - len(keywords)], *named.values()]
            return self.call(callee.func, args, tuple(named), as_truth, own)
        method = kind.__call__
        if type(method) is not FunctionType or isinstance(callee, type):
            return self._call_natively(callee, args, keywords)
        if method is self._builder_call:
            return self.call(callee._evaluate, args, keywords, as_truth, own)
        return self.call(stardew.plain_form(kind) or method, [callee, *args], keywords, as_truth, own)

    def contents(self, iterable: Any) -> Any:
        return self._consume(iterable, LIST) if type(iterable) is Generator else iterable

    def _call_function(self, function: FunctionType, args: list[Any], keywords: Sequence[str], as_truth: bool) -> Any:
        code = function.__code__
        if self._live.isdisjoint(map(type, args)) and id(code) not in self._shared.reach_the_state:
            # A comprehension's argument is a cursor, which only the machine can use.
            if code.co_varnames[:1] != (".0",) and not self._encloses_the_state(function):
                try:
                    return self._call_natively(function, args, keywords)
                except Interrupted:
                    self._program(code)
                    self._shared.reach_the_state.add(id(code))
        elif function in _REACHES:
            return self._call_natively(self._asker.can_reach, args[:1], ())
        key = (function, as_truth, keywords, *map(identity, args))
        known = self._calls.get(key)
        if known is None:
            try:
                result = self._interpret(function, args, keywords, as_truth)
            except NeedsRealState as error:
                result = error
            except (Untraceable, Exception) as error:
                result = self._instead(error, function, args, keywords, as_truth)
            known = self._calls[key] = (result, args)
        if isinstance(known[0], Untraceable):
            raise known[0].with_traceback(None)
        return known[0]

    def _interpret(self, function: FunctionType, args: list[Any], keywords: Sequence[str], as_truth: bool) -> Any:
        program = self._shared.programs.get(id(function.__code__)) or self._program(function.__code__)
        variables = (
            args.copy() if len(args) == program.plain_arguments and not keywords else _bind(function, args, keywords)
        )
        variables += program.blanks[len(variables) :]
        variables += function.__closure__ or ()
        if program.is_generator:
            return Generator(function, program, variables)
        activation = Activation(function, program, TRUTH if as_truth else VALUE)
        outcome = self.run(activation, 0, [], variables)
        if not as_truth:
            if not activation.raised:
                return outcome
            outcome = outcome.node if type(outcome) is Condition else self.algebra.formulas.raises
        lowered = self._shared.monotone.lower(outcome)
        if lowered is None and activation.raised:
            raise Untraceable("it may raise an exception")
        return condition(outcome if lowered is None else lowered)

    def _instead(
        self, error: BaseException, function: FunctionType, args: list[Any], keywords: Sequence[str], as_truth: bool
    ) -> Any:
        """Replays a call that the machine could not follow, if running it many times can do no harm."""
        repeatable = all(it is self.state or not isinstance(it, (*_CONTAINERS, *self._live)) for it in args)
        try:
            if repeatable and not isinstance(error, RecursionError) and any(it is self.state for it in args):
                positional, named = args[: len(args) - len(keywords)], _named(args, keywords)
                return self._replay.explore(lambda: function(*positional, **named), as_truth)
        except ReadsAnotherSlot as final:
            return final
        except Untraceable as final:
            return NeedsRealState(f"{error}, and {final}")
        return error if isinstance(error, Untraceable) else Untraceable(f"tracing it raised {error!r}")

    def _program(self, code: CodeType) -> Program:
        if not SUPPORTED:
            raise Untraceable("this version of Python has unknown bytecode")
        if id(code) not in self._shared.programs:
            self._shared.programs[id(code)] = Program(code)
        return self._shared.programs[id(code)]

    def _encloses_the_state(self, function: FunctionType) -> bool:
        try:
            return not self._live.isdisjoint([type(cell.cell_contents) for cell in function.__closure__ or ()])
        except ValueError:
            return False

    def _consume(self, generator: Generator, mode: int) -> Any:
        return self.run(Activation(generator.function, generator.program, mode), 0, [], generator.variables.copy())

    def _call_builtin(self, callee: Any, args: list[Any], keywords: Sequence[str], own: dict[int, Any]) -> Any:
        algebra = self.algebra
        if len(args) == 1 and not keywords:
            if callee is bool:
                return condition(algebra.truth(args[0]))
            if callee is all or callee is any or callee is sum:
                return self._fold(ALL if callee is all else ANY if callee is any else SUM, args[0])
            if callee is int and type(args[0]) is Condition:
                return algebra.add(args[0], 0)
            if callee is len and type(args[0]) is Selection:
                nodes = [node for node, _ in args[0].entries]
                return Count(nodes.count(TRUE), tuple((node, 1) for node in nodes if node != TRUE))
        if (callee is min or callee is max) and not keywords:
            values = args if len(args) > 1 else self.contents(args[0])
            if type(values) not in SYMBOLIC:
                return functools.reduce(lambda a, b: algebra.apply(callee, (a, b)), values)
        if callee in _NEED_THEIR_FRAME:
            raise Untraceable(f"it calls `{callee.__name__}`")
        if callee.__name__ in _CHANGES and isinstance(getattr(callee, "__self__", None), _CONTAINERS):
            if id(callee.__self__) not in own:
                raise Untraceable("it changes a container")
            return callee(*map(self.contents, args[: len(args) - len(keywords)]), **_named(args, keywords))
        result = self._call_natively(callee, args, keywords)
        if callee in (list, set, dict, sorted) and type(result) not in SYMBOLIC:
            own[id(result)] = result
        return result

    def _fold(self, mode: int, values: Any) -> Any:
        algebra = self.algebra
        if type(values) is Generator:
            outcome = self._consume(values, mode)
            return outcome if mode == SUM else condition(outcome)
        if type(values) in SYMBOLIC:
            return algebra.apply(lambda each: self._fold(mode, each), (values,))
        if mode == SUM:
            return functools.reduce(algebra.add, values, 0)
        nodes = [algebra.truth(value) for value in values]
        return condition(algebra.formulas.quorum(len(nodes) if mode == ALL else 1, nodes))

    def _call_natively(self, callee: Any, args: list[Any], keywords: Sequence[str]) -> Any:
        if not self._live.isdisjoint(map(type, args)):
            args = [self.contents(value) for value in args]
            if not SYMBOLIC.isdisjoint(map(type, args)):
                return self.algebra.apply(lambda *plain: self._call_natively(callee, list(plain), keywords), args)
        result = callee(*args[: -len(keywords)], **_named(args, keywords)) if keywords else callee(*args)
        # An iterator would be used up by the first path that reads it.
        return listed(result) if hasattr(type(result), "__next__") else result


def _named(args: list[Any], keywords: Sequence[str]) -> dict[str, Any]:
    return dict(zip(keywords, args[len(args) - len(keywords) :], strict=True))


def _bind(function: FunctionType, args: list[Any], keywords: Sequence[str]) -> list[Any]:
    """The values of a function's parameters, in the order of its variables."""
    code, defaults = function.__code__, function.__defaults__ or ()
    count, given = code.co_argcount, len(args) - len(keywords)
    has_rest, has_named = code.co_flags & inspect.CO_VARARGS, code.co_flags & inspect.CO_VARKEYWORDS
    if not (keywords or has_rest or has_named or code.co_kwonlyargcount) and 0 < count - given <= len(defaults):
        return [*args, *defaults[given - count :]]
    names = code.co_varnames[: count + code.co_kwonlyargcount]
    values = dict(zip(reversed(names[:count]), reversed(defaults), strict=False)) | (function.__kwdefaults__ or {})
    values.update(zip(names[:count], args[:given], strict=False))
    named = _named(args, keywords)
    variables = [named.pop(name) if name in named else values[name] for name in names]
    if (given > count and not has_rest) or (named and not has_named):
        raise TypeError(f"wrong arguments for {code.co_name}")
    return variables + [tuple(args[count:given])] * bool(has_rest) + [named] * bool(has_named)
