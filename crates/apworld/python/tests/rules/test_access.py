"""Each way of writing a rule is compared with Python on every inventory."""

import functools
import math
from collections import Counter
from unittest import mock

from .sandbox import CollectionState, Engine, RuleTest, build, item

MANY = {f"Gem {number}": 1 for number in range(60)}
GEMS = [Counter(list(MANY)[start:end]) for start in (0, 1, 17) for end in (0, 29, 30, 31, 47, 60)]


def depth(state, player, *, bonus=0):
    if state.has("A", player):
        return (900 if state.has("B", player) else 300) + bonus
    return 100 if state.has("B", player) else 0


class Needs:
    def __init__(self, *names):
        self.names = names

    def __call__(self, state):
        return all(state.prog_items[1][name] for name in self.names)


class Wrapper:
    def __init__(self, state):
        self.state = state

    def get(self, name):
        return self.state.prog_items[1].get(name, 0)


class OnTheMachine(RuleTest):
    """Replaying is switched off, so that it cannot cover for the machine."""

    def setUp(self):
        patch = mock.patch("tombolo_adapter.rules.replay._MOST_PATHS", 0)
        patch.start()
        self.addCleanup(patch.stop)

    def test_boolean_operators_and_branches(self):
        self.assert_agrees(
            [
                lambda s: True,
                lambda s: None,
                lambda s: s.has("A", 1) and (s.has("B", 1) or s.has("Key", 1, 2)) or s.has("C", 1),
                lambda s: not (not s.has("A", 1) or not s.has("B", 1)),
                lambda s: s.has("Key", 1, 1 if s.has("A", 1) else 3),
                lambda s: s.has("A", 1) & s.has("B", 1) | s.has("C", 1),
                lambda s: s.has("A", 1) is True and s.count("B", 1) is not None,
                lambda s: s.has_all(["A", "B"], 1) or s.has_any({"C", "Ghost"}, 1),
                lambda s: s.has("A", 1) and not s.has("Ghost", 1),
            ]
        )

    def test_a_branch_whose_other_side_is_not_implied_keeps_its_meaning(self):
        self.assert_agrees([lambda s: s.has_any(["B", "C"], 1) if s.has("A", 1) else s.has_any(["A", "B"], 1)])

    def test_arithmetic_on_counts(self):
        self.assert_agrees(
            [
                lambda s: s.count("A", 1) or s.count("Key", 1) > 2,
                lambda s: 2 * s.count("Key", 1) + s.has("A", 1) - 1 >= 4,
                lambda s: 1 < s.count("Key", 1) <= 9,
                lambda s: s.count("Key", 1) // 2 + min(s.count_from_list("AB", 1), 1) >= 2,
                lambda s: math.sqrt(s.count("Key", 1)) * 10 > 14,
                lambda s: s.count("Key", 1) == 3 or s.count("A", 1) != 0,
                lambda s: [0, 10, 20, 50][s.count("Key", 1)] + depth(s, 1, bonus=5) >= 320,
                lambda s: max(depth(s, 1), 200 * s.count("Key", 1)) >= 400,
                lambda s: s.has_from_list(["Key", "A"], 1, 3) or s.has_from_list_unique(["Key", "B", "C"], 1, 3),
            ]
        )

    def test_generators_comprehensions_and_local_containers(self):
        def collected(s):
            wanted = ["A"]
            wanted.append(f"{'B'!s:>1}")
            counts = dict(dict.fromkeys(wanted, 1), C=0)
            counts["Key"] = 2
            for name, count in counts.items():
                if not s.has(name, 1, count):
                    break
            else:
                return True
            return False

        self.assert_agrees(
            [
                collected,
                lambda s: any(all(s.has(name, 1) for name in way) for way in ("AB", ["C", "Key"])),
                lambda s: all([s.has(name, 1) for name in "AB"]),  # noqa: C419
                lambda s: sum(s.count(name, 1) for name in ("A", "Key") if name) >= 3,
                lambda s: s.has_all((name for name in "ABC" if name != "B"), 1),
                lambda s: max(s.count(name, 1) for name in ("A", "Key")) > 1,
                lambda s: "B" in [name for name in "AB" if s.has(name, 1)],
            ]
        )

    def test_every_kind_of_callable(self):
        def spread(*args, **kwargs):
            return depth(*args, **kwargs) > 300

        def nested(s):
            least = 2

            def enough(name="Key"):
                return s.count(name, 1) >= least

            return enough()

        self.assert_agrees(
            [
                Needs("A", "B"),
                Needs("C").__call__,
                functools.partial(spread, player=1, bonus=1),
                nested,
                lambda s: Wrapper(s).get("Key") > 1,
                lambda s: "A" in s.prog_items[1],
            ]
        )

    def test_a_rule_that_writes_its_answers_into_a_text_and_would_raise_on_impossible_ones(self):
        def spelled(s):
            text, total = "gems", 0
            for name in MANY:
                total += s.count(name, 1)
                if total >= 30:
                    text = text.replace("gems", "1")
            if total <= 30:
                text = text.replace("gems", "0")
            return int(text) == 1

        self.assert_agrees([spelled, lambda s: [spelled(s)][0]], MANY, on=GEMS)

    def test_places(self):
        self.assert_agrees(
            [
                lambda s: s.has("A", 1) and s.can_reach_region("Cave", 1),
                lambda s: s.can_reach_location("Spot 0", 1) or s.has("B", 1),
                lambda s: s.multiworld.get_entrance("Mouth", 1).can_reach(s),
                lambda s: s.multiworld.get_location("Spot 1", 1).access_rule(s),
            ]
        )

    def test_rules_with_more_paths_than_could_ever_be_run(self):
        def in_halves(s):
            total = 0.0
            for name in MANY:
                if s.has(name, 1):
                    total += 0.5
            return total >= 15

        pairs = list(zip(list(MANY)[:30], list(MANY)[30:], strict=True))
        rules = [
            in_halves,
            lambda s: all(s.has(a, 1) or s.has(b, 1) for a, b in pairs),
            lambda s: sum(1 for name in MANY if s.has(name, 1)) >= 30,
            lambda s: len([name for name in MANY if s.has(name, 1)]) >= 30,
        ]
        self.assert_agrees(rules, MANY, on=GEMS)


class ByReplay(RuleTest):
    def test_rules_that_change_things_or_catch_exceptions(self):
        def gathering(s):
            held = set()
            for name in "ABC":
                if s.has(name, 1):
                    held.add(name)
            return len(held) + s.count("Key", 1) // 2 >= 3

        def catching(s):
            try:
                return {2: True, 3: True}[s.count("Key", 1)]
            except KeyError:
                return isinstance(s.count("A", 1), int) and s.count("A", 1) + s.count("B", 1) > 1

        def bracketing(s):
            sides = []
            sides += ["enough"] * (s.count("Key", 1) >= 2)
            sides += ["short"] * (s.count("Key", 1) <= 2)
            return gathering(s) and sides[0] == "enough"

        self.assert_agrees([bracketing, gathering, catching, lambda s: gathering(s) and s.has("Key", 1)])

    def test_a_rule_that_reorders_its_questions(self):
        order = ["A", "B", "C"]

        def restless(s):
            order.append(order.pop(0))
            return sum(s.has(name, 1) for name in order) >= 2

        self.assert_agrees([restless])


class ByOracle(RuleTest):
    def test_a_rule_that_needs_the_states_own_data(self):
        self.assert_agrees([lambda s: s.advancements is not None and s.has("A", 1)], asked=1)

    def test_a_rule_that_a_further_item_turns_false(self):
        self.assert_agrees([lambda s: s.count("Key", 1) == 1, lambda s: not s.has("A", 1)], asked=2)

    def test_a_rule_whose_answers_a_cache_would_keep(self):
        self.assert_agrees([functools.cache(lambda s: s.has("A", 1))], asked=1, on=[Counter("A")])

    def test_rules_that_never_end_or_raise_do_not_stop_the_tracing(self):
        def endless(s):
            while s.has("A", 1) or not s.has("A", 1):
                pass

        def bottomless(s):
            return bottomless(s)

        engine = Engine(build([endless, bottomless, lambda s: s.has("A", 1) and 1 / 0])).load()
        self.assertEqual(engine.world["nodes"][-3:], [{"asked": 0}, {"asked": 1}, {"asked": 2}])
        with self.assertRaises(ZeroDivisionError) as raised:
            engine.opens(2, Counter("A"))
        self.assertEqual(raised.exception.__notes__, ["in the rule of Spot 2"])


class Limits(RuleTest):
    def test_a_rule_that_reads_another_slot_is_refused_by_name(self):
        world = Engine(build([lambda s: s.has("A", 2)], players=2)).load().world
        self.assertEqual(world["refusal"], "the rule of Spot 0 reads another slot's state")

    def test_a_rule_that_looks_at_a_placement_is_flagged_and_can_be_traced_again(self):
        multiworld = build([lambda s: s.has("Key", 1, 1 if spot.item else 3)])
        spot = multiworld.get_location("Spot 0", 1)
        engine = Engine(multiworld).load()
        self.assertEqual((engine.world["reads_placements"], engine.opens(0, Counter(Key=1))), (True, False))
        spot.place_locked_item(item("Key"))
        self.assertEqual((engine.load().world["reads_placements"], engine.opens(0, Counter(Key=1))), (False, True))

    def test_an_equal_slot_sends_no_formula_again(self):
        engine = Engine(build([], players=2))
        first, second = engine.load(1).world, engine.load(2).world
        self.assertEqual((len(first["nodes"]), second["nodes"], second["map"]), (1, [], first["map"]))

    def test_slots_that_share_a_rule_keep_their_own_options(self):
        def rule_for(player):
            return lambda s: s.count("A", player) or s.count("Key", player) > s.spare_keys(player)

        multiworld = build([None], players=3)
        for player in (1, 2, 3):
            multiworld.get_location("Spot 0", player).access_rule = rule_for(player)
        engine = Engine(multiworld)
        with mock.patch.object(CollectionState, "spare_keys", lambda _, player: player % 2, create=True):
            opened = [engine.load(player).opens(0, Counter(Key=1)) for player in (1, 2, 3)]
        self.assertEqual(opened, [False, True, False])

    def test_the_comparison_finds_a_rule_that_treats_the_stand_in_differently(self):
        rules = Engine(build([lambda s: s.has("A", 1), lambda s: type(s) is CollectionState])).rules
        found = rules.compare(1, 4, 0)["disagreements"]
        self.assertEqual(found, ["Spot 1: Python says True in trial 0"])
