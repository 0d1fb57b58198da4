import itertools
import random
from collections import Counter, defaultdict
from enum import IntEnum, IntFlag
from types import SimpleNamespace

from NetUtils import SlotType

ItemClassification = IntFlag("ItemClassification", {"filler": 0, "progression": 1, "useful": 2, "trap": 4})
LocationProgressType = IntEnum("LocationProgressType", "DEFAULT PRIORITY EXCLUDED")
PlandoOptions = IntFlag("PlandoOptions", "items connections texts bosses")
SERIALS = itertools.count()


def always(_):
    return True


class Item:
    game = "Generic"
    advancement = property(lambda self: bool(self.classification & 1))
    useful = property(lambda self: bool(self.classification & 2))
    excludable = property(lambda self: not self.classification & 3)
    flags = property(lambda self: int(self.classification))

    def __init__(self, name, classification, code, player):
        self.name, self.classification, self.code, self.player, self.location = name, classification, code, player, None


class Location:
    item, locked, show_in_spoiler, progress_type = None, False, True, LocationProgressType.DEFAULT
    access_rule = item_rule = staticmethod(always)
    always_allow = staticmethod(lambda state, item: False)
    advancement = property(lambda self: self.item is not None and self.item.advancement)

    def __init__(self, player, name, address, region):
        self.player, self.name, self.address, self.parent_region = player, name, address, region
        self.serial = next(SERIALS)

    def can_reach(self, state):
        return self.parent_region.can_reach(state) and self.access_rule(state)

    def place_locked_item(self, item):
        self.item, self.locked, item.location = item, True, self

    def __lt__(self, other):
        return (self.player, self.name) < (other.player, other.name)


class Entrance:
    access_rule = staticmethod(always)

    def __init__(self, name, start, end):
        self.player, self.name, self.parent_region, self.connected_region = start.player, name, start, end

    def can_reach(self, state):
        return self.parent_region.can_reach(state) and self.access_rule(state)


class Region:
    def __init__(self, name, player, multiworld):
        self.name, self.player, self.multiworld, self.locations, self.exits = name, player, multiworld, [], []

    def connect(self, end, name, rule=always):
        self.exits.append(Entrance(name, self, end))
        self.exits[-1].access_rule = rule

    def can_reach(self, state):
        if state.stale[self.player]:
            state.update_reachable_regions(self.player)
        return self in state.reachable_regions[self.player]


class CollectionState:
    additional_init_functions, additional_copy_functions = [], []

    def __init__(self, multiworld, allow_partial_entrances=False):
        self.multiworld, self.advancements = multiworld, set()
        self.prog_items, self.stale = defaultdict(Counter), defaultdict(lambda: True)
        self.reachable_regions, self.blocked_connections = defaultdict(set), defaultdict(set)
        for items in multiworld.precollected_items.values():
            for item in items:
                self.collect(item)

    def collect(self, item, prevent_sweep=True, location=None):
        self.stale[item.player] = True
        return self.multiworld.worlds[item.player].collect(self, item)

    def count(self, name, player):
        return self.prog_items[player][name]

    def has(self, name, player, count=1):
        return self.prog_items[player][name] >= count

    def can_reach_region(self, name, player):
        return self.multiworld.get_region(name, player).can_reach(self)

    def can_reach_entrance(self, name, player):
        return self.multiworld.get_entrance(name, player).can_reach(self)

    def can_reach_location(self, name, player):
        return self.multiworld.get_location(name, player).can_reach(self)

    def update_reachable_regions(self, player):
        self.stale[player], reached = False, self.reachable_regions[player]
        found = {self.multiworld.get_region(self.multiworld.worlds[player].origin_region_name, player)}
        while found:
            reached |= found
            found = {
                way.connected_region for start in reached for way in start.exits if way.access_rule(self)
            } - reached

    def sweep_for_advancements(self):
        places = [place for place in self.multiworld.get_locations() if place.advancement]
        while found := [place for place in places if place not in self.advancements and place.can_reach(self)]:
            self.advancements.update(found)
            for place in found:
                self.collect(place.item)


class MultiWorld:
    def __init__(self, players):
        self.players, self.player_ids = players, tuple(range(1, players + 1))
        self.worlds, self.groups, self.regions, self.itempool, self.completion_condition = {}, {}, [], [], {}
        self.player_types = dict.fromkeys(self.player_ids, SlotType.player)
        self.precollected_items, self.early_items, self.local_early_items = (
            {player: empty() for player in self.player_ids} for empty in (list, dict, dict)
        )
        self.random, self.spoiler = random.Random(), SimpleNamespace(entrances={})

    def set_seed(self, seed, race, name):
        self.seed, self.seed_name = seed, name

    def set_item_links(self):
        pass

    link_items = set_item_links

    def get_all_ids(self):
        return self.player_ids

    def get_regions(self, player=None):
        return [region for region in self.regions if player in (None, region.player)]

    def get_locations(self, player=None):
        places = [place for region in self.get_regions(player) for place in region.locations]
        return sorted(places, key=lambda place: (place.player, place.serial))

    def get_entrances(self, player=None):
        return [way for region in self.get_regions(player) for way in region.exits]

    def get_unfilled_locations(self):
        return [place for place in self.get_locations() if place.item is None]

    def get_region(self, name, player):
        return {region.name: region for region in self.get_regions(player)}[name]

    def get_location(self, name, player):
        return {place.name: place for place in self.get_locations(player)}[name]

    def get_entrance(self, name, player):
        return {way.name: way for way in self.get_entrances(player)}[name]

    def get_sendable_spheres(self):
        return [{place for place in self.get_locations() if place.address}]

    def push_item(self, location, item, collect):
        location.item, item.location = item, location

    def push_precollected(self, item):
        self.precollected_items[item.player].append(item)

    def has_beaten_game(self, state, player):
        return self.completion_condition[player](state)
