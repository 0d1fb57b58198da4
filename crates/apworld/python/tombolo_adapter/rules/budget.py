"""Bounds the work spent on one rule. It counts steps and not seconds, so that a seed always gives the same result."""

from typing import Final

from .errors import NeedsRealState

_FIRST_ALLOWANCE: Final = 400_000
_LEAST_ALLOWANCE: Final = 3_000


class Budget:
    def __init__(self) -> None:
        self._allowance = self._left = _FIRST_ALLOWANCE

    def begin_world(self) -> None:
        self._allowance = self._left = _FIRST_ALLOWANCE

    def begin_rule(self) -> None:
        """A world whose rules keep running over gets less for each."""
        if self._left < 0:
            self._allowance = max(self._allowance // 2, _LEAST_ALLOWANCE)
        self._left = self._allowance

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise NeedsRealState("tracing it takes too many steps")
