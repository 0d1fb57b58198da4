"""Calls the worlds' methods in Archipelago's order, and says whose they are."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

from BaseClasses import MultiWorld
from worlds.AutoWorld import World, call_single

from .channel import Activity, Channel

Call = Callable[[], Any]


class Caller:
    def __init__(self, channel: Channel, multiworld: MultiWorld, players: list[int]) -> None:
        self.channel, self.multiworld, self.players = channel, multiworld, players
        self._by_type: dict[type[World], list[int]] = {}
        for player in sorted(players, key=lambda player: type(multiworld.worlds[player]).__name__):
            self._by_type.setdefault(type(multiworld.worlds[player]), []).append(player)

    def blaming(self, player: int, stage: str) -> AbstractContextManager[None]:
        return self.channel.blaming(Activity(self.multiworld.player_name[player], self.multiworld.game[player], stage))

    def single(self, player: int, stage: str, *arguments: object) -> Any:
        with self.blaming(player, stage):
            return call_single(self.multiworld, stage, player, *arguments)

    def all(self, stage: str, *arguments: object) -> bool:
        """Calls a stage of each world and then of each game. Returns whether any has it."""
        calls = [*self.of_worlds(stage, *arguments), *self.of_games(stage, *arguments)]
        for call in calls:
            call()
        return bool(calls)

    def any_has(self, stage: str) -> bool:
        return any(self.of_worlds(stage)) or any(self.of_games(stage))

    def of_worlds(self, stage: str, *arguments: object) -> Iterator[Call]:
        for player in self.players:
            # Archipelago does work of its own after `set_rules`, whether or not the world has it.
            if stage == "set_rules" or _overrides(self.multiworld.worlds[player], stage):
                yield partial(self.single, player, stage, *arguments)

    def of_games(self, stage: str, *arguments: object) -> Iterator[Call]:
        for world_type, players in self._by_type.items():
            if hasattr(world_type, f"stage_{stage}"):
                yield partial(self._game, world_type, players, f"stage_{stage}", arguments)

    def _game(self, world_type: type[World], players: list[int], stage: str, arguments: tuple[object, ...]) -> None:
        others = f" and {len(players) - 1} more" if len(players) > 1 else ""
        with self.channel.blaming(Activity(self.multiworld.player_name[players[0]] + others, world_type.game, stage)):
            getattr(world_type, stage)(self.multiworld, *arguments)


def _overrides(world: World, stage: str) -> bool:
    return getattr(getattr(world, stage), "__func__", None) is not getattr(World, stage)


def in_turn(calls: list[Call]) -> list[Any]:
    """Runs calls that Archipelago runs in threads, and that may wait for each other.

    Each has the process to itself until it ends or waits, so that a seed's output does not depend on a race.
    """
    results: list[Any] = [None] * len(calls)
    errors: list[BaseException] = []

    def run(position: int) -> None:
        try:
            results[position] = calls[position]()
        except BaseException as error:
            errors.append(error)

    waiting = []
    for position in range(len(calls)):
        thread = threading.Thread(target=run, args=(position,), daemon=True)
        thread.start()
        while thread.is_alive() and not _is_waiting(thread):
            thread.join(0.05)
        waiting.append(thread)
        if errors:
            raise errors[0]
    for thread in waiting:
        while thread.is_alive() and not errors:
            thread.join(0.05)
    if errors:
        raise errors[0]
    return results


def _is_waiting(thread: threading.Thread) -> bool:
    frame = sys._current_frames().get(thread.ident or 0)
    return frame is not None and frame.f_code is threading.Condition.wait.__code__
