"""Seeded random programs, monotone or not, mean the same traced as run."""

import random

from .sandbox import RuleTest


def truth(chance, depth):
    if depth == 0:
        return chance.choice(['s.has("A", 1)', 's.has("B", 1)', 's.has("Key", 1, 2)', 's.count("C", 1)', "flag"])
    a, b, c = (truth(chance, chance.randrange(depth)) for _ in range(3))
    return chance.choice(
        [
            f"({a} and {b})",
            f"({a} or {b})",
            f"({a} and {b} or {c})",
            f"(({a} or {b}) if {c} else {a})",
            f"({a} or not {b})",
            f"({amount(chance, depth - 1)} {chance.choice(['>', '>=', '>=', '!='])} {chance.randrange(4)})",
            f"any(s.has(x, 1) and {a} for x in 'AB')",
            f"all([s.has(x, 1) or {a} for x in 'BC'])",
        ]
    )


def amount(chance, depth):
    if depth == 0:
        return chance.choice(['s.count("Key", 1)', "total", "1", 's.has("C", 1)'])
    a, b, test = amount(chance, depth - 1), amount(chance, chance.randrange(depth)), truth(chance, depth - 1)
    return chance.choice(
        [
            f"({a} + {b})",
            f"min({a}, {b})",
            f"({a} * 3 // 2)",
            f"({a} or {b})",
            f"(3 if {test} else {b})",
            f"sum(2 for x in 'AC' if s.has(x, 1) or {test})",
            f"len([x for x in 'AB' if s.has(x, 1) and {test}])",
        ]
    )


def block(chance, depth, in_loop):
    lines = []
    for _ in range(chance.randint(1, 2)):
        match chance.randrange(7 if depth else 3):
            case 0 | 1:
                lines.append(f"total += {amount(chance, chance.randrange(2))}")
            case 2:
                lines.append(f"flag = {truth(chance, 1)}")
            case 3:
                leaving = ["return True", "return flag", *["break", "continue"] * in_loop]
                lines += [f"if {truth(chance, 1)}:", f"  {chance.choice(leaving)}"]
            case 4:
                lines += ["for name in 'AB':", "  total += s.has(name, 1)", *block(chance, depth - 1, True)]
            case _:
                lines += [f"if {truth(chance, 1)}:", *block(chance, depth - 1, in_loop)]
                lines += ["else:", *block(chance, depth - 1, in_loop)] if chance.random() < 0.4 else []
    return [f"  {line}" for line in lines]


def program(chance):
    ending = chance.choice([truth(chance, 3), f"total >= {chance.randint(1, 5)}"])
    return "\n".join(["def rule(s):", "  total, flag = 0, False", *block(chance, 2, False), f"  return {ending}"])


class RandomRules(RuleTest):
    PROGRAMS = 300

    def test_traced_programs_agree_with_python_on_every_inventory(self):
        traced = 0
        for seed in range(self.PROGRAMS):
            source, scope = program(random.Random(seed)), {}
            exec(source, scope)
            with self.subTest(source):
                traced += self.assert_agrees([scope["rule"]], asked=None).world["oracle"] is None
        self.assertGreater(traced, self.PROGRAMS * 0.7)
