"""A traced world as JSON. Each formula is sent once, with the first world that uses it."""

from typing import Any

from .formula import AND, FALSE, HAS, OR, QUORUM, TALLY, TRUE, Formulas, Node
from .slot import plain
from .world import TracedWorld


class Wire:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._numbers: dict[Node, int] = {FALSE: FALSE, TRUE: TRUE}

    def encode(self, traced: TracedWorld, oracle: int) -> dict[str, Any]:
        slot, numbers = traced.slot, self._numbers
        names, positions = slot.names, slot.positions
        first = len(numbers)
        nodes = self._new_nodes([*traced.entrances, *traced.locations, traced.goal])
        asked = traced.oracle.questions
        return {
            "first_node": first,
            "nodes": nodes,
            "map": {
                "items": [plain(name) for name in slot.item_names],
                "variants": [(plain(kind), plain(name)) for kind, name in slot.variants],
                "has_origin": slot.has_origin,
                "regions": [names[id(region)] for region in slot.regions],
                "entrances": [
                    (names[id(way)], positions[id(region)], positions.get(id(way.connected_region)), numbers[node])
                    for (region, way), node in zip(slot.exits(), traced.entrances, strict=True)
                ],
                "locations": [
                    (names[id(place)], positions.get(id(place.parent_region)), _address(place), numbers[node])
                    for place, node in zip(slot.locations, traced.locations, strict=True)
                ],
                "goal": numbers[traced.goal],
            },
            "oracle": {"id": oracle, "items": [plain(name) for name in slot.items]} if asked else None,
            "refusal": traced.refusal,
            "reads_placements": traced.reads_placements,
        }

    def _new_nodes(self, roots: list[Node]) -> list[dict[str, Any]]:
        numbers, new = self._numbers, set()
        while roots:
            node = roots.pop()
            if node not in numbers and node not in new:
                new.add(node)
                roots += self._formulas.operands(node)
        ordered = sorted(new)
        numbers.update({node: number for number, node in enumerate(ordered, len(numbers))})
        return [self._node(node) for node in ordered]

    def _node(self, node: Node) -> dict[str, Any]:
        kind, *parts = self._formulas.shapes[node]
        if kind in (AND, OR, QUORUM):
            needed = 2 if kind is AND else 1 if kind is OR else parts[0]
            return {"at_least": (needed, [self._numbers[operand] for operand in self._formulas.operands(node)])}
        if kind is HAS:
            return {kind: (plain(parts[0]), parts[1])}
        if kind is TALLY:
            return {kind: ([(plain(item), weight, cap) for item, weight, cap in parts[0]], parts[1])}
        return {kind: parts[0]}


def _address(location: Any) -> int | None:
    """Only a single int is an id. A Link to the Past's prizes have lists of addresses in the ROM."""
    return int(location.address) if isinstance(location.address, int) else None
