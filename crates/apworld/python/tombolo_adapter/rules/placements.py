"""Notices when a rule looks at what a location holds."""

import contextlib
from collections.abc import Iterator
from typing import Any

from BaseClasses import Location


@contextlib.contextmanager
def watching() -> Iterator[list[Any]]:
    """Yields a list that gains a location each time that its `item` is read, unless that item is there for good."""
    seen: list[Any] = []

    def read(location: Any) -> Any:
        item = vars(location).get("item")
        if item is None or not location.locked:
            seen.append(location)
        return item

    before = vars(Location)["item"]
    Location.item = property(read, lambda location, item: vars(location).update(item=item))
    try:
        yield seen
    finally:
        Location.item = before
