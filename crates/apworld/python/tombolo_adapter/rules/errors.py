"""The ways in which tracing stops.

These derive from `BaseException`, so that a world's `except Exception` cannot swallow them.
"""


class Untraceable(BaseException):
    """This way of tracing cannot follow the rule. Another may."""


class NeedsRealState(Untraceable):
    """No way of tracing can follow the rule: it reads what only a real state has, or it is too large."""


class Interrupted(Untraceable):
    """Code that was running natively asked the stand-in state a question, with nobody there to answer."""


class ReadsAnotherSlot(NeedsRealState):
    """The engine cannot follow the rule at all, not even with the oracle: its worlds meet only through items."""

    def __init__(self, player: object) -> None:
        super().__init__(f"it reads the state of slot {player}")
