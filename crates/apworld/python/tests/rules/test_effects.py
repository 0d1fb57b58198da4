"""Worlds that count more than the names of their items."""

from collections import Counter

from .sandbox import Engine, RuleTest, World, build


def world_that(after_collecting):
    class Counting(World):
        def collect(self, state, item):
            super().collect(state, item)
            after_collecting(state.prog_items[self.player], item.name)
            return True

    return Counting


def thresholds(key, *values):
    return [lambda state, value=value: state.has(key, 1, value) for value in values]


class Effects(RuleTest):
    def test_progressive_items(self):
        class Progressive(World):
            def collect_item(self, state, item, remove=False):
                if item.name == "Key":
                    return next((name for name in ("Iron", "Gold") if not state.has(name, self.player)), None)
                return item.name

        rules = [*thresholds("Iron", 1, 2), *thresholds("Gold", 1), *thresholds("Key", 1), *thresholds("A", 1)]
        self.assert_agrees(rules, world=Progressive)

    def test_a_progressive_item_beside_one_of_its_own_steps(self):
        def upgrade(held, name):
            if name == "Key":
                held["B" if held["A"] else "A"] += 1

        # The order of collecting matters here, so no function of the counts can stand for it.
        self.assert_agrees(thresholds("B", 1), world=world_that(upgrade), asked=1)

    def test_money_with_small_change(self):
        world = world_that(lambda held, name: held.update(Money={"A": 50, "B": 0.5, "Key": 20}.get(name, 0)))
        rules = [*thresholds("Money", 1, 20.5, 60, 111), lambda state: state.count("Money", 1)]
        self.assert_agrees(rules, world=world)

    def test_a_key_that_two_items_raise_together(self):
        def pair(held, name):
            held["Pairs"] = min(held["A"] + held["B"], held["Key"])

        self.assert_agrees(thresholds("Pairs", 1, 2, 3), world=world_that(pair))

    def test_the_best_of_many_and_a_percentage(self):
        def derive(held, name):
            held["Found"] += 1
            held["Percent"] = held["Found"] * 100 // 12
            held["Best"] = max(held["Best"], held[name])

        pool = dict.fromkeys("ABCDEF", 2)
        rules = [*thresholds("Percent", 9, 50, 100), *thresholds("Best", 1, 2, 3)]
        self.assert_agrees(rules, pool, world_that(derive))

    def test_copies_that_count_differently_are_told_apart(self):
        class Marked(World):
            def collect(self, state, item):
                held = state.prog_items[self.player]
                held["Found"] += not hasattr(item, "is_idle")
                held["Percent"] = held["Found"] * 100 // 12

        multiworld = build(thresholds("Percent", 16, 25), dict.fromkeys("ABCDEF", 3), Marked)
        multiworld.itempool[0].is_idle = True
        engine = Engine(multiworld).load()
        self.assertIsNone(engine.world["oracle"])
        self.assertEqual(engine.world["map"]["variants"], [["A (variant 2)", "A"]])
        self.assertTrue(engine.opens(0, Counter(A=2)))
        self.assertFalse(engine.opens(0, Counter(["A", "A (variant 2)"])))
        self.assertEqual(engine.rules.compare(1, 200, 1)["disagreements"], [])

    def test_a_key_that_falls_is_left_to_the_oracle(self):
        world = world_that(lambda held, name: held.update(Luck={"A": 2, "B": -1}.get(name, 0)))
        self.assert_agrees([*thresholds("Luck", 2), *thresholds("A", 1)], world=world, asked=1)
