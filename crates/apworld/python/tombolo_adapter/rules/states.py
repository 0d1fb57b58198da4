"""Real `CollectionState`s with no items."""

from typing import Any

from BaseClasses import CollectionState


class BlankStates:
    """Making a state costs time for every slot, so each one is handed out once per slot, which uses its own part."""

    def __init__(self, multiworld: Any) -> None:
        self._multiworld = multiworld
        self._state: Any = None
        self._used: set[int] = set()

    def take(self, player: int) -> Any:
        if self._state is None or player in self._used:
            multiworld = self._multiworld
            precollected = multiworld.precollected_items
            multiworld.precollected_items = {slot: [] for slot in precollected}
            try:
                self._state, self._used = CollectionState(multiworld), set()
            finally:
                multiworld.precollected_items = precollected
        self._used.add(player)
        return self._state
