"""The worlds' part in the spoiler, which Tombolo lays out."""

from collections import defaultdict
from collections.abc import Iterable
from io import StringIO
from typing import Any

from Options import Visibility
from worlds.AutoWorld import World

from .calls import Call, Caller
from .ledger import Key, Ledger, Place


def sections(caller: Caller, ledger: Ledger) -> dict[str, Any]:
    multiworld, handle = caller.multiworld, StringIO()

    def written(calls: Iterable[Call]) -> str:
        for call in calls:
            call()
        text = handle.getvalue()
        handle.seek(0)
        handle.truncate()
        return text

    def header(player: int) -> str:
        caller.single(player, "write_spoiler_header", handle)
        return written([])

    def everyone(stage: str) -> str:
        return written([*caller.of_worlds(stage, handle), *caller.of_games(stage, handle)])

    top = written(caller.of_games("write_spoiler_header", handle))
    slots: dict[int, dict[str, Any]] = {}
    for player in caller.players:
        with caller.blaming(player, "write_spoiler_header"):
            options = _options(multiworld.worlds[player])
        slots[player] = {"options": options, "header": header(player)}
    entrances = _entrances(multiworld.spoiler.entrances)
    middle = everyone("write_spoiler")
    for player, slot in slots.items():
        slot["entrances"] = entrances[player]
        slot["hidden"] = [
            position for position, spot in enumerate(ledger.locations[player]) if not spot.show_in_spoiler
        ]
        slot["has_paths"] = bool(multiworld.worlds[player].topology_present)
    by_world = [slots.get(player) for player in multiworld.player_ids]
    return {"top": top, "middle": middle, "end": everyone("write_spoiler_end"), "slots": by_world}


def _options(world: World) -> list[tuple[str, str]]:
    """As they are now: a world may have changed them."""
    options = [(name, cls, getattr(world.options, name)) for name, cls in world.options_dataclass.type_hints.items()]
    return [
        (getattr(cls, "display_name", name), str(option.current_option_name))
        for name, cls, option in options
        if option.visibility & Visibility.spoiler
    ]


def _entrances(entries: dict[tuple[str, str, int], dict[str, Any]]) -> dict[int, list[tuple[str, str, bool]]]:
    by_player = defaultdict(list)
    for (_, direction, player), entry in entries.items():
        start, end = str(entry["entrance"]), str(entry["exit"])
        by_player[player].append((end, start, False) if direction == "exit" else (start, end, direction == "both"))
    return by_player


def playthrough(ledger: Ledger) -> tuple[list[Key], list[list[Place]], list[Place]]:
    """Archipelago's own, for when Tombolo does not have the rules."""
    multiworld = ledger.multiworld
    multiworld.spoiler.create_playthrough(create_paths=False)
    steps = dict(multiworld.spoiler.playthrough)
    spots = {
        str(location): (player, position)
        for player, locations in ledger.locations.items()
        for position, location in enumerate(locations)
    }
    held = {
        multiworld.get_name_string_for_object(item): ledger.key(item)
        for items in multiworld.precollected_items.values()
        for item in items
    }
    return (
        [held[name] for name in steps.pop("0")],
        [[spots[name] for name in sphere] for sphere in steps.values()],
        sorted(spots[str(location)] for location in multiworld.spoiler.unreachables),
    )
