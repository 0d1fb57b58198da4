"""Works out which of the multiworld's items each `item_rule` takes.

Items are numbered, and a set of them is an int's bits. A rule is run on one item behind a stand-in that notes what
is looked at; its answer then holds for every item that looks the same, so a few runs usually settle them all.
"""

import functools
import itertools
import re
from collections.abc import Callable, Hashable, Sequence
from types import FunctionType
from typing import Any, Final, NoReturn

from BaseClasses import Item, Location

from . import placements
from .slot import plain
from .variants import Variants

_FROM_THE_CLASSIFICATION: Final = frozenset(
    {"advancement", "useful", "trap", "filler", "excludable", "flags", "deprioritized", "skip_in_prog_balancing"}
)
_MOST_RUNS: Final = 64
"""After this many, it is quicker to call the rule on each remaining item."""

Rule = Callable[[Any], object]


class _LookedCloser(BaseException):
    """The rule did more with a name or a player than compare it."""


class _Compared:
    """An item's name or player, which notes what it is compared with."""

    def __init__(self, attribute: str, value: object, notes: list[tuple[str, object]]) -> None:
        self._attribute, self._value, self._notes = attribute, value, notes

    def __eq__(self, other: object) -> bool:
        if type(other) not in (str, int):
            raise _LookedCloser(self._attribute)
        self._notes.append((self._attribute, other))
        return self._value == other

    def _refuse(self, *_: object) -> NoReturn:
        raise _LookedCloser(self._attribute)

    __hash__ = __bool__ = __repr__ = __index__ = __contains__ = __getattr__ = __getitem__ = __len__ = _refuse


class _Watched:
    """Notes each test as an attribute and a value: the rule has learned whether the two are equal."""

    def __init__(self, item: Any, compared: set[str], notes: list[tuple[str, object]]) -> None:
        vars(self).update(item=item, compared=compared, notes=notes)

    def __getattribute__(self, attribute: str) -> Any:
        if attribute == "__dict__":
            return object.__getattribute__(self, attribute)
        item, compared, notes = vars(self).values()
        value = getattr(item, attribute)
        if attribute in compared:
            return _Compared(attribute, value, notes)
        if attribute in _FROM_THE_CLASSIFICATION and getattr(type(item), attribute) is getattr(Item, attribute):
            notes.append(("classification", item.classification))
        elif attribute in ("name", "player", "classification", "game", "code", "__class__"):
            notes.append((attribute, value))
        else:
            raise _LookedCloser(attribute)
        return value

    def _refuse(self, *_: object) -> NoReturn:
        raise _LookedCloser("the item itself")

    __eq__ = __hash__ = __repr__ = _refuse


class ItemRules:
    def __init__(self, multiworld: Any, variants: Variants) -> None:
        self._multiworld, self._kind = multiworld, variants.kind
        self._locations = {player: list(multiworld.get_locations(player)) for player in multiworld.get_all_ids()}
        self._live: list[tuple[Any, Rule]] = []
        self._having: dict[str, dict[object, list[int]]] = {}
        self._sets: dict[tuple[str, object], int] = {}

    @functools.cached_property
    def _items(self) -> list[Any]:
        """One of each, in an order in which what a rule takes tends to lie together."""
        placed = (place.item for places in self._locations.values() for place in places if not place.locked)
        items = itertools.chain(self._multiworld.itempool, filter(None, placed))
        distinct = {(int(item.classification), item.player, self._kind(item)): item for item in items}
        return [distinct[key] for key in sorted(distinct)]

    def compile(self) -> dict[str, Any]:
        """A filter is `{"ranges": bounds}`, or `{"live": number}` if its rule looks at what other locations hold."""
        filters: list[dict[str, Any]] = []
        known: dict[Hashable, int | None] = {}
        by_set: dict[int, int] = {}
        sites = []
        for player, places in self._locations.items():
            for position, place in enumerate(places):
                rule = _without_locality(place.item_rule)
                if rule is Location.item_rule or place.locked:
                    continue
                key = _identity(rule)
                if key not in known:
                    taken = self._taken(rule)
                    if taken is None:
                        sites.append((player, position, len(filters)))
                        filters.append({"live": len(self._live)})
                        self._live.append((place, rule))
                        continue
                    if taken not in by_set:
                        by_set[taken] = len(filters)
                        filters.append({"ranges": _bounds(taken)})
                    known[key] = None if taken.bit_count() == len(self._items) else by_set[taken]
                if (number := known[key]) is not None:
                    sites.append((player, position, number))
        listed = self._items if sites else []
        items = [(item.player, plain(self._kind(item)), int(item.classification)) for item in listed]
        return {"items": items, "filters": filters, "sites": sites}

    def admits(self, live: int, item: int, contents: Sequence[int | None]) -> bool:
        """Runs a rule while the locations of its world that are not locked hold `contents`."""
        place, rule = self._live[live]
        places = self._locations[place.player]
        before = [other.item for other in places]
        try:
            for other, content in zip(places, contents, strict=True):
                if not other.locked:
                    other.item = None if content is None else self._items[content]
            return bool(rule(self._items[item]))
        finally:
            for other, held in zip(places, before, strict=True):
                other.item = held

    def _taken(self, rule: Rule) -> int | None:
        """The items that a rule takes, unless that depends on placements."""
        items, compared = self._items, {"name", "player"}
        taken, left = 0, (1 << len(items)) - 1
        with placements.watching() as seen:
            for _ in range(_MOST_RUNS):
                if not left:
                    break
                first = left.bit_length() - 1
                notes: list[tuple[str, object]] = []
                try:
                    takes = bool(rule(_Watched(items[first], compared, notes)))
                except (_LookedCloser, Exception) as error:
                    if not compared:
                        break
                    compared -= compared.intersection(map(str, error.args)) or compared.copy()
                    continue
                alike = left
                for note in notes:
                    having = self._set(*note)
                    alike &= having if having >> first & 1 else ~having
                taken |= alike if takes else 0
                left &= ~alike
            if left and not seen:
                digits = zip(items, reversed(bin(left)[2:]), strict=False)
                taken |= int("".join(["1" if it == "1" and rule(item) else "0" for item, it in digits])[::-1], 2)
        return None if seen else taken

    def _set(self, attribute: str, value: object) -> int:
        if attribute not in self._having:
            having = self._having[attribute] = {}
            for number, item in enumerate(self._items):
                having.setdefault(getattr(item, attribute), []).append(number)
        if (attribute, value) not in self._sets:
            bits = bytearray(len(self._items) // 8 + 1)
            for number in self._having[attribute].get(value, ()):
                bits[number >> 3] |= 1 << (number & 7)
            self._sets[attribute, value] = int.from_bytes(bits, "little")
        return self._sets[attribute, value]


def _without_locality(rule: Any) -> Any:
    """The engine keeps local and non-local items in their place itself."""
    while type(rule) is FunctionType and rule.__qualname__.startswith("locality_rules.") and rule.__defaults__:
        rule = rule.__defaults__[-1]
    return rule


def _identity(rule: Any) -> Hashable:
    """Equal for functions made by the same expression from the same values."""
    if type(rule) is not FunctionType:
        return id(rule)
    try:
        captured = [cell.cell_contents for cell in rule.__closure__ or ()]
    except ValueError:
        return id(rule)
    captured += [*(rule.__defaults__ or ()), *(rule.__kwdefaults__ or {}).values()]
    return id(rule.__code__), *[(value,) if type(value) in (str, int) else id(value) for value in captured]


def _bounds(bits: int) -> list[int]:
    """Where each run of ones starts and ends."""
    return [bound for run in re.finditer("1+", bin(bits)[:1:-1]) for bound in run.span()]
