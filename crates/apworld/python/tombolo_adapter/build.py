"""The stages before the fill, with the options that all games have worked in between them."""

import logging
import random
from collections import Counter
from typing import Any

import Fill
import worlds
from BaseClasses import CollectionState, Item, Location, LocationProgressType, MultiWorld, PlandoOptions
from worlds.AutoWorld import World
from worlds.generic.Rules import exclusion_rules, locality_rules

from . import options, stand_ins
from .calls import Caller
from .channel import Activity, Channel
from .loader import world_type


def create_multiworld(channel: Channel, plan: dict[str, Any]) -> MultiWorld:
    slots = dict(enumerate(plan["slots"], 1))
    multiworld = MultiWorld(sum(not slot.get("members") for slot in slots.values()))
    multiworld.set_seed(int(plan["seed"]), plan["race"], plan["seed_name"])
    multiworld.random.seed(plan["random"])
    multiworld.plando_options = PlandoOptions(plan["plando"])
    multiworld.game = {player: slot["game"] for player, slot in slots.items()}
    multiworld.player_name = {player: slot["name"] for player, slot in slots.items()}
    multiworld.sprite, multiworld.sprite_pool = {}, {}

    # Every world is imported before any is made, since importing one can add to the state that all of them share.
    types = {game: stand_ins.stand_in_type(game, package) for game, package in plan["packages"].items()}
    for game, source in plan["sources"].items():
        types[game] = world_type(source, game)
        worlds.network_data_package["games"][game] = types[game].get_data_package_data()
    for player, slot in slots.items():
        cls = types[slot["game"]]
        if "chosen" not in slot:
            stand_ins.create(multiworld, player, cls, slot, plan["graphs"][slot["graph"]])
            continue
        with channel.blaming(Activity(slot["name"], slot["game"], "__init__")):
            world = multiworld.worlds[player] = cls(multiworld, player)
            world.options = options.parse_all(cls, slot["name"], slot["chosen"])
            sprites = options.sprites(slot["game"], slot["chosen"])
            multiworld.sprite[player], multiworld.sprite_pool[player] = sprites.sprite, sprites.sprite_pool
    random.seed(multiworld.random.getrandbits(64))
    multiworld.set_item_links()
    multiworld.precollected_items.update({group: [] for group in multiworld.groups})
    multiworld.state = CollectionState(multiworld)
    return multiworld


def create_worlds(caller: Caller) -> None:
    """Up to the rules, after which the options that say where items may lie have had their effect."""
    multiworld = caller.multiworld
    caller.all("generate_early")
    for player in caller.players:
        with caller.blaming(player, "start_inventory"):
            _give_start_inventory(multiworld.worlds[player])
        _settle_locality(multiworld.worlds[player])
    caller.all("create_regions")
    caller.all("create_items")
    caller.all("set_rules")
    for player in caller.players:
        with caller.blaming(player, "exclude_locations"):
            _weigh_locations(multiworld.worlds[player])
    if multiworld.players > 1:
        locality_rules(multiworld)


def finish_worlds(caller: Caller) -> None:
    """From the entrances to item links and plando."""
    multiworld = caller.multiworld
    multiworld.plando_item_blocks = Fill.parse_planned_blocks(multiworld)
    caller.all("connect_entrances")
    caller.all("generate_basic")
    _take_start_inventory_from_pool(caller)
    _link_items(multiworld)
    if any(multiworld.plando_item_blocks.values()):
        Fill.resolve_early_locations_for_planned(multiworld)
        blocks = [block for blocks in multiworld.plando_item_blocks.values() for block in blocks]
        Fill.distribute_planned_blocks(multiworld, blocks)


def run_fill_hooks(caller: Caller) -> tuple[list[Item], list[Location]]:
    """The items and locations that are left for the main fill, in the order that the hooks want them."""
    multiworld = caller.multiworld
    locations, items = multiworld.get_unfilled_locations(), multiworld.itempool.copy()
    multiworld.random.shuffle(locations)
    multiworld.random.shuffle(items)
    locations, items = Fill.distribute_early_items(multiworld, locations, items)
    progression = [item for item in items if item.advancement]
    useful = [item for item in items if item.useful and not item.advancement]
    filler = [item for item in items if item.excludable]
    caller.all("fill_hook", progression, useful, filler, locations)
    return progression + useful + filler, locations


def _from_pool(world: World) -> dict[str, int]:
    option = getattr(world.options, "start_inventory_from_pool", None)
    return dict(option.value) if option else {}


def _give_start_inventory(world: World) -> None:
    multiworld = world.multiworld
    for name, count in [*world.options.start_inventory.value.items(), *_from_pool(world).items()]:
        for _ in range(count):
            multiworld.push_precollected(world.create_item(name))
    # To be held from the start is early enough.
    for name, count in _from_pool(world).items():
        for early in (multiworld.early_items[world.player], multiworld.local_early_items[world.player]):
            if covered := min(count, early.get(name, 0)):
                early[name] -= covered
                count -= covered


def _settle_locality(world: World) -> None:
    local, non_local = world.options.local_items, world.options.non_local_items
    non_local.value -= local.value | set(world.multiworld.local_early_items[world.player])
    if world.multiworld.players == 1:
        local.value, non_local.value = set(), set()


def _weigh_locations(world: World) -> None:
    excluded, priority = world.options.exclude_locations.value, world.options.priority_locations.value
    exclusion_rules(world.multiworld, world.player, excluded)
    priority -= excluded
    for location in [location for location in world.get_locations() if location.name in priority]:
        if location.progress_type == LocationProgressType.EXCLUDED:
            logging.warning('"%s" cannot have priority, because the game excludes it', location.name)
            priority.remove(location.name)
        else:
            location.progress_type = LocationProgressType.PRIORITY


def _take_start_inventory_from_pool(caller: Caller) -> None:
    multiworld = caller.multiworld
    asked = {player: Counter(_from_pool(multiworld.worlds[player])) for player in caller.players}
    missing = {player: +counts for player, counts in asked.items() if +counts}
    if not missing:
        return
    kept = []
    for item in multiworld.itempool:
        if item.player in missing and missing[item.player][item.name] > 0:
            missing[item.player][item.name] -= 1
        else:
            kept.append(item)
    for player, counts in missing.items():
        with caller.blaming(player, "start_inventory_from_pool"):
            for name, count in (+counts).items():
                total = asked[player][name]
                logging.warning(
                    'start_inventory_from_pool asks for %d of "%s", and the pool had %d', total, name, total - count
                )
            kept += [multiworld.worlds[player].create_filler() for _ in range(asked[player].total() - counts.total())]
    multiworld.itempool[:] = kept


def _link_items(multiworld: MultiWorld) -> None:
    # Archipelago would drop every member of a link that has nothing left to share.
    shared = {player: group for player, group in multiworld.groups.items() if _is_stand_in(group["world"])}
    members = {player: group["players"] for player, group in shared.items()}
    for group in shared.values():
        group["players"] = set()
    multiworld.link_items()
    for player, group in shared.items():
        group["players"] = members[player]


def _is_stand_in(world: World) -> bool:
    return isinstance(world, stand_ins.StandIn)
