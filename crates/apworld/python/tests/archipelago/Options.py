import random
from enum import IntFlag

Visibility = IntFlag("Visibility", "template simple_ui complex_ui spoiler")


class OptionError(ValueError):
    pass


class Option:
    supports_weighting = True
    visibility = ~Visibility(0)

    def __init__(self, value):
        self.value = value

    @classmethod
    def from_any(cls, written):
        return cls(written)

    def verify(self, world, name, plando):
        pass

    @property
    def current_option_name(self):
        return self.value


class Toggle(Option):
    default = 0


class Range(Option):
    def verify(self, world, name, plando):
        self.value = random.randint(self.range_start, self.range_end) if self.value == "random" else int(self.value)
        if not self.range_start <= self.value <= self.range_end:
            raise OptionError("it is out of range")


class Choice(Option):
    aliases = {}

    @classmethod
    def from_any(cls, written):
        return cls({name: number for number, name in cls.name_lookup.items()}[written])

    @property
    def current_key(self):
        return self.name_lookup[self.value]


class Collection(Option):
    supports_weighting, default = False, ()


class OptionSet(Collection):
    def __init__(self, value):
        self.value = set(value)


class OptionDict(Collection):
    def __init__(self, value):
        self.value = dict(value)


class OptionCounter(OptionDict):
    min = max = None


class ItemsAccessibility(Choice):
    name_lookup, default = {0: "full", 1: "items", 2: "minimal"}, "full"


class Balancing(Range):
    range_start, range_end, default = 0, 99, 50


Removed, TextChoice = (type(name, (Option,), {}) for name in ("Removed", "TextChoice"))
ItemLinks, PlandoItems, PlandoConnections, PlandoTexts = (type("Unused", (Collection,), {}) for _ in range(4))
SETS = "local_items non_local_items start_hints start_location_hints exclude_locations priority_locations"


class PerGameCommonOptions:
    type_hints = {
        "accessibility": ItemsAccessibility,
        "progression_balancing": Balancing,
        "start_inventory": OptionCounter,
        **dict.fromkeys(SETS.split(), OptionSet),
    }

    def __init__(self, **options):
        vars(self).update(options)
