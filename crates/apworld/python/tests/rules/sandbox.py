"""Builds a small world around some rules, and reads what the adapter would send for it."""

import importlib.machinery
import itertools
import json
import sys
import types
import unittest
from collections import Counter

from BaseClasses import CollectionState, Item, ItemClassification, Location, MultiWorld, Region

# As in the adapter, the package of worlds is not run.
if "worlds" not in sys.modules:
    sys.modules["worlds"] = types.ModuleType("worlds")
    sys.modules["worlds"].__path__ = importlib.machinery.PathFinder.find_spec("worlds").submodule_search_locations

from tombolo_adapter.rules import Rules, Variants
from worlds.AutoWorld import World

POOL = {"A": 1, "B": 1, "C": 1, "Key": 3}

CollectionState.has_all = lambda state, names, player: all(state.has(name, player) for name in names)
CollectionState.has_any = lambda state, names, player: any(state.has(name, player) for name in names)
CollectionState.count_from_list = lambda state, names, player: sum(state.count(name, player) for name in names)
CollectionState.has_from_list = lambda state, names, player, count: state.count_from_list(names, player) >= count
CollectionState.has_from_list_unique = lambda state, names, player, count: (
    sum(state.has(name, player) for name in names) >= count
)


def build(rules, pool=POOL, world=World, players=1):
    """Each slot has a location in its origin for each rule, and a cave that opens with `C`."""
    multiworld = MultiWorld(players)
    for player in multiworld.player_ids:
        multiworld.worlds[player] = world(multiworld, player)
        menu, cave = Region("Menu", player, multiworld), Region("Cave", player, multiworld)
        menu.connect(cave, "Mouth", lambda state, player=player: state.has("C", player))
        multiworld.regions += [menu, cave]
        for number, rule in enumerate(rules):
            menu.locations.append(Location(player, f"Spot {number}", number + 1, menu))
            menu.locations[-1].access_rule = rule
        multiworld.itempool += [item(name, player) for name in Counter(pool).elements()]
    return multiworld


def item(name, player=1, classification=ItemClassification.progression):
    return Item(name, classification, 1, player)


class Engine:
    """Does with the adapter's messages what the Rust side does, in the plainest way."""

    def __init__(self, multiworld):
        variants = Variants()
        variants.sort_out(multiworld, multiworld.itempool)
        self.rules, self.nodes = Rules(multiworld, variants), [{"constant": False}, {"constant": True}]

    def load(self, player=1):
        self.world = json.loads(json.dumps(self.rules.compile_world(player)))
        self.nodes += self.world["nodes"]
        return self

    def opens(self, location, counts):
        places, oracle, known = self.world["map"], self.world["oracle"], {}

        def holds(node):
            if node not in known:
                known[node] = evaluate(self.nodes[node])
            return known[node]

        def evaluate(node):
            match node:
                case {"has": [name, copies]}:
                    return counts[name] >= copies
                case {"tally": [terms, least]}:
                    return sum(min(counts[name], cap or counts[name]) * worth for name, worth, cap in terms) >= least
                case {"at_least": [least, operands]}:
                    return sum(map(holds, operands)) >= least
                case {"region": "Cave"} | {"entrance": "Mouth"}:
                    return holds(places["entrances"][0][3])
                case {"location": name}:
                    return holds(next(place[3] for place in places["locations"] if place[0] == name))
                case {"asked": question}:
                    held = [counts[name] for name in oracle["items"]]
                    asking = {"about": "access", "oracle": oracle["id"], "counts": held, "questions": [question]}
                    return self.rules.answer(asking)[0]
            return node["constant"]

        return holds(places["locations"][location][3])


def inventories(pool):
    for row in itertools.product(*(range(copies + 1) for copies in pool.values())):
        yield Counter(dict(zip(pool, row, strict=True)))


def real_state(multiworld, counts):
    state = CollectionState(multiworld)
    for name in counts.elements():
        state.collect(item(name))
    return state


class RuleTest(unittest.TestCase):
    def assert_agrees(self, rules, pool=POOL, world=World, asked=0, on=None):
        """The rules agree with Python's on every inventory, and `asked` of them are left to the oracle."""
        multiworld = build(rules, pool, world)
        engine = Engine(multiworld).load()
        if asked is not None:
            reasons = engine.rules.compare(1, 0, 0)["reasons"]
            self.assertEqual(sum(reasons.values()), asked, reasons)
        for counts in on or inventories(pool):
            state = real_state(multiworld, counts)
            for number, rule in enumerate(rules):
                self.assertEqual(engine.opens(number, counts), bool(rule(state)), f"rule {number} with {counts}")
        return engine
