"""The players' files, and the worlds' part in the multidata."""

import zlib
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Any

from BaseClasses import Location
from NetUtils import convert_to_base_types
from Utils import restricted_dumps, restricted_loads

from .calls import Call, Caller, in_turn


class Output:
    def __init__(self, caller: Caller, folder: str) -> None:
        """Has the worlds write their files into `folder`, and say what their clients are to know."""
        self.caller = caller
        self.entrances: dict[int, dict[int, str]] = {}
        calls: list[Call] = [
            partial(caller.all, "extend_hint_information", self.entrances),
            *caller.of_games("generate_output", folder),
            *caller.of_worlds("generate_output", folder),
        ]
        slot_data = [partial(caller.single, player, "fill_slot_data") for player in caller.players]
        self.slot_data = dict(zip(caller.players, in_turn([*calls, *slot_data])[len(calls) :], strict=True))

    def hints(self, player: int) -> dict[str, Any]:
        world, named = self.caller.multiworld.worlds[player], self.entrances.get(player, {})
        options, locations = world.options, [spot for spot in world.get_locations() if type(spot.address) is int]
        return {
            "items": sorted(options.start_hints.value),
            "locations": sorted(options.start_location_hints.value),
            "entrances": [[spot.name, str(named[spot.address])] for spot in locations if spot.address in named],
        }

    def complete(self, file: Path, with_spheres: bool) -> None:
        """Adds to Tombolo's multidata what only Python can express, and lets the worlds change it."""
        multiworld, packed = self.caller.multiworld, file.read_bytes()
        multidata = restricted_loads(zlib.decompress(packed[1:]))
        multidata["slot_data"].update(self.slot_data)
        multidata["er_hint_data"].update(self.entrances)
        versions = multidata["minimum_versions"]
        for player in self.caller.players:
            world = multiworld.worlds[player]
            versions["server"] = max(versions["server"], tuple(world.required_server_version))
            versions["clients"][player] = tuple(world.required_client_version)
            multidata["slot_info"][player] = multidata["slot_info"][player]._replace(
                type=multiworld.player_types[player]
            )
        self._use_own_codes(multidata)
        if with_spheres:
            multidata["spheres"] = [_by_player(sphere) for sphere in multiworld.get_sendable_spheres() if sphere]

        self.caller.all("modify_multidata", multidata)
        for player, data in multidata["slot_data"].items():
            with self.caller.blaming(player, "fill_slot_data"):
                multidata["slot_data"][player] = convert_to_base_types(data)
        multidata["er_hint_data"] = convert_to_base_types(multidata["er_hint_data"])
        file.write_bytes(packed[:1] + zlib.compress(restricted_dumps(multidata), 3))

    def _use_own_codes(self, multidata: dict[str, Any]) -> None:
        """Tombolo knows an item by its name, and a world may give a copy another code than its table does, or none."""
        multiworld = self.caller.multiworld
        for player in multiworld.player_ids:
            held = multiworld.precollected_items[player]
            multidata["precollected_items"][player] = [item.code for item in held if type(item.code) is int]
            table = multidata["locations"][player]
            for location in multiworld.get_locations(player):
                item, address = location.item, location.address
                if type(address) is not int or item is None or table.get(address, (None,))[0] == item.code:
                    continue
                if item.code is None:
                    with self.caller.blaming(player, "generate_output"):
                        raise ValueError(f'"{location.name}" has an id, and holds the event "{item.name}"')
                table[address] = item.code, item.player, item.flags


def _by_player(sphere: set[Location]) -> dict[int, set[int]]:
    addresses = defaultdict(set)
    for location in sorted(sphere):
        addresses[location.player].add(location.address)
    return dict(addresses)
