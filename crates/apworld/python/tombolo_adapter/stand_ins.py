"""The slots whose games are not Python, as worlds that Archipelago can see, sweep and name in a patch."""

import types
from typing import Any

import Options
import worlds
from BaseClasses import Item, ItemClassification, Location, MultiWorld, Region
from NetUtils import SlotType
from worlds.AutoWorld import World

from .stand_in_rules import AccessRules, item_rule


class StandIn(World):  # type: ignore[misc]
    hidden = True
    explicit_indirect_conditions = False
    item_type: type[Item]
    location_type: type[Location]
    filler: str

    def create_item(self, name: str) -> Item:
        return self.item_type(name, ItemClassification.filler, self.item_name_to_id.get(name), self.player)

    def get_filler_item_name(self) -> str:
        return self.filler


def stand_in_type(game: str, package: dict[str, Any]) -> type[StandIn]:
    # A class that named its game from the start would be registered, and might clash with the game's Python world.
    cls: Any = types.new_class("StandIn", (StandIn,), exec_body=lambda members: members.update(__module__=__name__))
    cls.game = game
    cls.item_type = type("StandInItem", (Item,), {"game": game, "__slots__": ()})
    cls.location_type = type("StandInLocation", (Location,), {"game": game})
    for kind in ("item", "location"):
        ids, groups = package[f"{kind}_name_to_id"], package[f"{kind}_name_groups"]
        setattr(cls, f"{kind}_name_to_id", ids)
        setattr(cls, f"{kind}_id_to_name", {code: name for name, code in ids.items()})
        setattr(cls, f"{kind}_names", frozenset(ids))
        setattr(cls, f"{kind}_name_groups", {name: frozenset(members) for name, members in groups.items()})
    worlds.network_data_package["games"].setdefault(game, package)
    return cls  # type: ignore[no-any-return]


def create(
    multiworld: MultiWorld, player: int, cls: type[StandIn], slot: dict[str, Any], graph: dict[str, Any]
) -> None:
    """Adds a world with its options, map and rules. Its items come from the ledger."""
    world = multiworld.worlds[player] = cls(multiworld, player)
    world.filler = slot["filler"]
    world.options = _options(slot)
    if slot["members"]:
        _add_group(multiworld, world, slot)
    elif world.game == "Archipelago":
        multiworld.player_types[player] = SlotType.spectator

    regions = [Region(name, player, multiworld) for name in graph["regions"]]
    multiworld.regions.extend(regions)
    world.origin_region_name = regions[0].name
    rules = AccessRules(player, graph["rules"])
    for name, start, end, rule in graph["entrances"]:
        regions[start].connect(regions[end], name, rules.build(rule))
    locations = []
    for name, region, address, rule in graph["locations"]:
        location = cls.location_type(player, name, address, regions[region])
        location.access_rule = rules.build(rule)
        regions[region].locations.append(location)
        locations.append(location)
    for position, rule in slot["item_rules"]:
        locations[position].item_rule = item_rule(player, rule)
    multiworld.completion_condition[player] = rules.build(graph["goal"])
    multiworld.early_items[player] = slot["wishes"]["early"]
    multiworld.local_early_items[player] = slot["wishes"]["local_early"]


def _options(slot: dict[str, Any]) -> Any:
    classes, wishes = Options.PerGameCommonOptions.type_hints, slot["wishes"]
    options = Options.PerGameCommonOptions(**{name: cls.from_any(cls.default) for name, cls in classes.items()})
    options.accessibility = Options.ItemsAccessibility.from_any(wishes["accessibility"])
    options.progression_balancing.value = wishes["balancing"]
    options.local_items.value, options.non_local_items.value = set(wishes["local"]), set(wishes["non_local"])
    return options


def _add_group(multiworld: MultiWorld, world: StandIn, slot: dict[str, Any]) -> None:
    """Tombolo has already shared this link's items, so it has none left for Archipelago to share."""
    multiworld.regions.add_group(world.player)
    multiworld.player_types[world.player] = SlotType.group
    multiworld.groups[world.player] = {
        "name": slot["name"],
        "game": world.game,
        "world": world,
        "players": set(slot["members"]),
        "item_pool": set(),
        "replacement_items": {},
        "local_items": world.options.local_items.value,
        "non_local_items": world.options.non_local_items.value,
        "link_replacement": False,
    }
