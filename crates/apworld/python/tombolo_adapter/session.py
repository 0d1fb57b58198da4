"""One attempt at one multiworld. Each public method is a request, and they come in about this order."""

import logging
from pathlib import Path
from typing import Any

import Fill
from BaseClasses import Item

from . import build, check, outlines, spoiler
from .calls import Caller
from .channel import Channel
from .ledger import Key, Ledger, Place
from .output import Output
from .rules import Rules
from .stand_ins import StandIn


class Session:
    def __init__(self, channel: Channel, plan: dict[str, Any]) -> None:
        self._channel = channel
        self._multiworld = multiworld = build.create_multiworld(channel, plan)
        self._own = [player for player, world in multiworld.worlds.items() if not isinstance(world, StandIn)]
        self._caller = Caller(channel, multiworld, [player for player in self._own if player not in multiworld.groups])
        self._ledger = Ledger(multiworld)
        for player, slot in enumerate(plan["slots"], 1):
            if "contents" in slot:
                self._ledger.set_contents(player, slot["contents"])
        self._locality: dict[int, dict[str, list[str]]] = {}
        self._shapes: dict[int, outlines.Shape] = {}
        self._pools: dict[int, list[Item]] = {}
        self._owned: dict[int, set[tuple[str, bool]]] = {}
        self._is_before_pre_fill = True
        self._rules = Rules(multiworld, self._ledger.variants)

    def build(self, writes_files: bool) -> list[tuple[str, list[int]]]:
        """Returns the name and members of each item link between Python slots."""
        multiworld = self._multiworld
        if writes_files:
            for call in self._caller.of_games("assert_generate"):
                call()
        build.create_worlds(self._caller)
        self._locality = {player: outlines.locality(multiworld, player) for player in self._own}
        links = {
            player: sorted(multiworld.groups[player]["players"]) for player in self._own if player in multiworld.groups
        }
        build.finish_worlds(self._caller)
        self._ledger.unplaced = multiworld.itempool
        return [
            (multiworld.player_name[player], sorted(multiworld.groups[player]["players"]) or members)
            for player, members in links.items()
        ]

    def pre_fill(self, stand_in_pool: list[Key]) -> None:
        multiworld = self._multiworld
        kept = [item for item in multiworld.itempool if item.player in self._locality]
        multiworld.itempool[:] = kept + [self._ledger.create(*item) for item in stand_in_pool]
        self._caller.all("pre_fill")
        self._is_before_pre_fill = False
        self._ledger.unplaced = multiworld.itempool
        self._ledger.placed_by_tombolo.clear()

    def fill_hooks(self) -> tuple[list[Key], list[Place]] | None:
        """The order of the main fill, if any world has a say in it."""
        if not self._caller.any_has("fill_hook"):
            return None
        self._ledger.unplaced, vacancies = build.run_fill_hooks(self._caller)
        spots = {
            location: (player, position)
            for player in self._multiworld.worlds
            for position, location in enumerate(self._multiworld.get_locations(player))
        }
        self._ledger.variants.sort_out(self._multiworld, self._ledger.items())
        pool = [self._ledger.key(item) for item in self._ledger.unplaced]
        return pool, [spots[spot] for spot in vacancies if spot.item is None]

    def take_stock(self, with_rules: bool) -> None:
        """Comes before `world` is asked for each world."""
        if with_rules:
            self._ledger.variants.sort_out(self._multiworld, self._ledger.items())
        self._rules.items_changed()
        self._pools = self._ledger.unplaced_by_owner()
        self._owned = outlines.owned_items(self._ledger)

    def world(self, player: int, with_rules: bool) -> dict[str, Any]:
        """A world's contents. For a Python world also its wishes, and its map if that is new or has changed."""
        multiworld = self._multiworld
        start = multiworld.precollected_items[player]
        answer: dict[str, Any] = {}
        if player in self._locality:
            shape = outlines.Shape(multiworld, player, self._owned[player])
            if player not in self._shapes or not self._shapes[player].covers(shape):
                self._shapes[player] = shape
                self._ledger.list_locations(player)
                if with_rules:
                    answer["traced"] = self._trace(player)
                else:
                    answer["outline"] = outlines.without_rules(multiworld, player, shape)
            answer["wishes"] = outlines.wishes(multiworld, player) | self._locality[player]
            if self._is_before_pre_fill and player not in multiworld.groups:
                # The world will place these itself, and until then they count as found.
                start = start + multiworld.worlds[player].get_pre_fill_items()
        return answer | {"contents": self._ledger.contents(player, self._pools.get(player, []), start)}

    def _trace(self, player: int) -> object:
        with self._caller.blaming(player, "the tracing of its rules"):
            return self._rules.compile_world(player)

    def rules(self, question: Any) -> object:
        return self._rules.answer(question)

    def compare_rules(self, player: int, trials: int) -> object:
        with self._caller.blaming(player, "the tracing of its rules"):
            return Rules(self._multiworld, self._ledger.variants).compare(player, trials, 1)

    def filler(self, player: int) -> Key:
        self._ledger.unplaced = [*self._ledger.unplaced, self._caller.single(player, "create_filler")]
        return self._ledger.key(self._ledger.unplaced[-1])

    def place(self, moves: list[tuple[int, int, list[Any], bool]], start: list[list[Any]]) -> None:
        self._ledger.apply(moves, start)

    def post_fill(self) -> bool:
        """Returns whether anything may have changed."""
        return self._caller.all("post_fill")

    def finalize(self, stale: list[int]) -> bool:
        """Returns whether anything may have changed. The rules of the players in `stale` count as changed."""
        for player in stale:
            del self._shapes[player]
        return any([self._caller.all("finalize_multiworld"), self._caller.all("pre_output"), stale])

    def fill(self, panic_method: str, balancing: bool) -> None:
        """Archipelago's own, for when Tombolo cannot use the rules."""
        multiworld = self._multiworld
        Fill.distribute_items_restrictive(multiworld, panic_method)
        self._ledger.unplaced = []
        self.post_fill()
        if balancing and multiworld.players > 1:
            Fill.balance_multiworld_progression(multiworld)
        self.finalize([])
        if objection := check.objection(multiworld, [], []):
            if not multiworld.can_beat_game():
                raise Fill.FillError(objection)
            logging.warning("%s, though everyone can finish", objection)

    def check(self, spheres: list[list[Place]]) -> str | None:
        locations = self._ledger.locations
        order = [[locations[player][position] for player, position in sphere] for sphere in spheres]
        return check.objection(self._multiworld, order, self._ledger.placed_by_tombolo)

    def output(self, folder: str) -> bool:
        """Returns whether the worlds have changed an item, as some do to hide what it is worth."""
        self._channel.scratch = Path(folder)
        self._multiworld.random.passthrough = False
        before = self._ledger.snapshot()
        self._output = Output(self._caller, folder)
        return self._ledger.snapshot() != before

    def hints(self) -> list[tuple[int, dict[str, Any]]]:
        return [(player, self._output.hints(player)) for player in self._caller.players]

    def multidata(self, file: str, with_spheres: bool) -> None:
        self._channel.scratch = Path(file).parent
        self._output.complete(Path(file), with_spheres)

    def spoiler(self) -> dict[str, Any]:
        return spoiler.sections(self._caller, self._ledger)

    def playthrough(self) -> object:
        return spoiler.playthrough(self._ledger)
