"""Stardew Valley's rule objects rewrite themselves as they run, which no tracer can follow. They are data, though.

Without this the game still works, through the oracle, about as fast as in Archipelago.
"""

from collections.abc import Callable
from typing import Any, Final

_MODULE: Final = "worlds.stardew_valley.stardew_rule.base"


def _and(rule: Any, state: Any) -> bool:
    return all(part(state) for part in rule.current_rules)


def _or(rule: Any, state: Any) -> bool:
    return any(part(state) for part in rule.current_rules)


def _count(rule: Any, state: Any) -> bool:
    return bool(sum(bool(part(state)) * times for part, times in rule.counter.items()) >= rule.count)


def _has(rule: Any, state: Any) -> bool:
    return bool(rule.other_rules[rule.item](state))


_FORMS: Final = {"And": _and, "Or": _or, "Count": _count, "Has": _has}


def plain_form(kind: type) -> Callable[[Any, Any], bool] | None:
    """What calling a rule of this class amounts to."""
    return _FORMS.get(kind.__name__) if kind.__module__ == _MODULE else None
