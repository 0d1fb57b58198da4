"""What Tombolo needs to know of a game to list it, roll its weights and write its template."""

import inspect
from typing import Any

import Options
from worlds.AutoWorld import World

from .options import SPRITE_GAME, SPRITE_KEYS
from .values import encode


def describe(world: type[World]) -> dict[str, Any]:
    groups = {option: group.name for group in world.web.option_groups for option in group.options}
    options = [_option(name, cls, groups.get(cls)) for name, cls in world.options_dataclass.type_hints.items()]
    if world.game == SPRITE_GAME:
        options += [_option(name, Options.OptionDict, None) | {"visibility": 0} for name in SPRITE_KEYS]
    package = world.get_data_package_data()
    return {
        "name": world.game,
        "version": list(world.world_version),
        "about": inspect.cleandoc(world.__doc__ or ""),
        "options": options,
        "collapsed_groups": [group.name for group in world.web.option_groups if group.start_collapsed],
        "presets": [[name, encode(values)] for name, values in world.web.options_presets.items()],
        "items": package["item_name_to_id"],
        "locations": package["location_name_to_id"],
        "item_groups": package["item_name_groups"],
        "location_groups": package["location_name_groups"],
        "checksum": package["checksum"],
    }


def _option(name: str, cls: Any, group: str | None) -> dict[str, Any]:
    return {
        "name": name,
        "display_name": getattr(cls, "display_name", name),
        "doc": inspect.cleandoc(cls.__doc__ or ""),
        "group": group,
        "visibility": int(cls.visibility),
        "default": encode(cls.default),
        "kind": _single(cls) if cls.supports_weighting else _collection(cls),
    }


def _single(cls: Any) -> dict[str, Any]:
    if issubclass(cls, Options.Removed):
        return {"is": "removed"}
    if issubclass(cls, Options.Toggle):
        return {"is": "toggle"}
    if issubclass(cls, Options.Choice):
        return {
            "is": "choice",
            "takes_text": issubclass(cls, Options.TextChoice),
            "values": [[name, number] for number, name in cls.name_lookup.items() if _is_number(number)],
            "aliases": [[name, number] for name, number in cls.aliases.items() if _is_number(number)],
        }
    if issubclass(cls, Options.Range) and _is_number(cls.range_start) and _is_number(cls.range_end):
        names = getattr(cls, "special_range_names", {}).items()
        named = [[name, number] for name, number in names if _is_number(number)]
        return {"is": "range", "min": cls.range_start, "max": cls.range_end, "names": named}
    return {"is": "text"}


def _collection(cls: Any) -> dict[str, Any]:
    if issubclass(cls, Options.ItemLinks):
        return {"is": "item_links"}
    if issubclass(cls, Options.PlandoItems):
        return {"is": "plando_items"}
    if issubclass(cls, Options.PlandoConnections):
        return {"is": "plando_connections", "entrances": sorted(cls.entrances), "exits": sorted(cls.exits)}
    if issubclass(cls, Options.OptionCounter):
        return {"is": "counter", "keys": _keys(cls), "min": cls.min, "max": cls.max}
    forms = {Options.PlandoTexts: "plando_texts", Options.OptionSet: "set", Options.OptionDict: "dict"}
    return {"is": next((form for base, form in forms.items() if issubclass(cls, base)), "list"), "keys": _keys(cls)}


def _keys(cls: Any) -> object:
    if listed := getattr(cls, "valid_keys", None):
        return {"listed": sorted(map(str, listed))}
    if getattr(cls, "verify_item_name", False):
        return "items"
    return "locations" if getattr(cls, "verify_location_name", False) else "any"


def _is_number(value: object) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and abs(value) < 2**63
