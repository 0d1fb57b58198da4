"""The state that a rule is given while it is traced."""

import functools
from collections.abc import Callable
from typing import Any, NoReturn

from BaseClasses import CollectionState

from .errors import Interrupted, NeedsRealState
from .questions import NAMES, Questions


class View:
    """Stands for one of the state's containers. Its methods only ask the state, so they are traced like a rule."""

    def __init__(self, state: Any, player: int) -> None:
        self.state = state
        self.player = player

    def _refuse(self, *_: object) -> NoReturn:
        raise NeedsRealState("it changes or lists what the state holds")

    __setitem__ = __delitem__ = __iter__ = __len__ = __getattr__ = _refuse


class Holdings(View):
    """`state.prog_items[player]`"""

    def __getitem__(self, key: str) -> Any:
        return self.state.count(key, self.player)

    def __contains__(self, key: str) -> Any:
        return self.state.has(key, self.player)

    def get(self, key: str, default: Any = None) -> Any:
        count = self.state.count(key, self.player)
        return count if default == 0 else count or default


class Reached(View):
    """`state.reachable_regions[player]`"""

    def __contains__(self, region: Any) -> Any:
        return region is not None and self.state.can_reach(region)


class _ByPlayer(dict[int, Any]):
    def __init__(self, make: Callable[[int], Any]) -> None:
        self._make = make

    def __missing__(self, player: int) -> Any:
        return self.setdefault(player, self._make(player))


class _Forgetful(dict[Any, Any]):
    """For what the state would remember between questions: paths, and the rule builder's results."""

    def __setitem__(self, key: Any, value: Any) -> None:
        pass


def _nobody(_: object) -> NoReturn:
    raise Interrupted("native code asked the state")


def stand_in(multiworld: Any, questions: Questions) -> Any:
    """A state with the methods of every `LogicMixin`, and none of their data.

    Native code that asks it a question gets `state.tombolo_decide(symbolic answer)`.
    """
    state: Any = object.__new__(_stand_in_class())
    vars(state).update(
        multiworld=multiworld,
        prog_items=_ByPlayer(functools.partial(Holdings, state)),
        reachable_regions=_ByPlayer(functools.partial(Reached, state)),
        stale=_ByPlayer(lambda _: False),
        rule_builder_cache=_ByPlayer(lambda _: _Forgetful()),
        path=_Forgetful(),
        allow_partial_entrances=False,
        tombolo_questions=questions,
        tombolo_decide=_nobody,
    )
    return state


@functools.cache
def _stand_in_class() -> type:
    def asking(question: Callable[..., Any]) -> Callable[..., Any]:
        return lambda state, *args, **kwargs: state.tombolo_decide(question(state.tombolo_questions, *args, **kwargs))

    def refuse(_: object, name: str, *__: object) -> NoReturn:
        raise NeedsRealState(f"it uses `state.{name}`")

    def refusing(name: str) -> property:
        return property(lambda state: refuse(state, name))

    # Unhashable, so that nothing can keep an answer that was given on one path only.
    members: dict[str, Any] = {"__getattr__": refuse, "__setattr__": refuse, "__hash__": None}
    data = [name for name, value in vars(CollectionState).items() if not hasattr(value, "__get__")]
    for name in ("copy", "collect", "remove", "sweep_for_advancements", "update_reachable_regions", *data):
        if not name.startswith("__") and name not in ("rule_builder_cache", "multiworld"):
            members[name] = refusing(name)
    members.update({name: asking(getattr(Questions, name)) for name in NAMES})
    return type("StandIn", (CollectionState,), members)
