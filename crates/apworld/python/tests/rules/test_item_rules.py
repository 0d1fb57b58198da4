"""Which items each location takes."""

import bisect
import unittest

from .sandbox import ItemClassification, Rules, Variants, build, item


def locality_rules(old_rule):
    return lambda item, blockers=None, old_rule=old_rule: False


class ItemRules(unittest.TestCase):
    def compile(self, *item_rules):
        self.multiworld = build([lambda _: True] * len(item_rules), players=3)
        for player in (1, 2, 3):
            self.multiworld.itempool += [item(f"Coin {n}", player, ItemClassification(n % 2 * 2)) for n in range(80)]
        self.places = self.multiworld.get_locations(1)
        for place, rule in zip(self.places, item_rules, strict=True):
            place.item_rule = rule
        self.rules = Rules(self.multiworld, Variants())
        return self.rules.answer({"about": "item_rules"})

    def test_each_rule_takes_what_it_takes_in_python(self):
        rules = [
            lambda item: not item.advancement,
            lambda item: item.name != "Key" or item.player != 1,
            lambda item: item.player == 2 and item.name not in {"A", "Coin 7"},
            lambda item: item.name in ["A", "B"] or item.useful,
            lambda item: "7" in item.name or item.name in "Keys",
            lambda item: [False, False, True, False][item.player] and item.game == "Generic",
            lambda item: item.location is None and item.player < 3,
            lambda item: False,
        ]
        reply = self.compile(*rules)
        self.assertEqual(len(reply["sites"]), len(rules))
        for _, position, number in reply["sites"]:
            bounds = reply["filters"][number]["ranges"]
            taken = [bisect.bisect(bounds, n) % 2 == 1 for n in range(len(reply["items"]))]
            items = [item(name, player, ItemClassification(bits)) for player, name, bits in reply["items"]]
            self.assertEqual(taken, [bool(rules[position](each)) for each in items], f"rule {position}")

    def test_a_rule_is_run_for_what_it_tells_apart_and_not_for_each_item(self):
        runs = []
        self.compile(lambda item: runs.append(0) or item.name != "Key" or item.player != 1)
        self.assertEqual(len(runs), 3)

    def test_locality_and_rules_that_take_everything_are_left_out(self):
        self.assertEqual(self.compile(locality_rules(lambda item: item.player > 0))["sites"], [])

    def test_a_rule_that_looks_at_other_locations_is_asked_each_time(self):
        reply = self.compile(lambda item: True, lambda item: getattr(self.places[0].item, "name", "") != item.name)
        ((_, position, number),) = reply["sites"]
        question = {"about": "item", "rules": reply["id"], "item": 5, **reply["filters"][number]}
        answers = [self.rules.answer({**question, "contents": [held, None]}) for held in (None, 5, 6)]
        self.assertEqual((position, answers, self.places[0].item), (1, [True, False, True], None))
