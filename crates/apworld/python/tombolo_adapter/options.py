"""Has a world's own option classes parse and verify the values that Tombolo has rolled.

`chosen` holds a seed, the plando that is allowed, and each option's name with its value unless it has the default.
The same `chosen` always gives the same options, so they are parsed once to report on them and again to generate.
"""

import logging
import random
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import Options
from BaseClasses import PlandoOptions
from worlds.AutoWorld import World

from .values import decode, encode

SPRITE_GAME = "A Link to the Past"
SPRITE_KEYS = ("sprite", "sprite_pool", "random_sprite_on_event")
"""Keys of that game's section which are not options: Archipelago's generator reads them itself."""


def parse_all(world: type[World], name: str, chosen: dict[str, Any]) -> Any:
    """One slot's options. Their warnings have been given already."""
    random.seed(chosen["seed"])
    classes, plando = world.options_dataclass.type_hints, PlandoOptions(chosen["plando"])
    with _warnings():
        parsed = {
            key: _parse(world, name, classes[key], written, plando)
            for key, *written in chosen["values"]
            if key in classes
        }
    return world.options_dataclass(**parsed)


def sprites(game: str, chosen: dict[str, Any]) -> Namespace:
    found = Namespace(sprite=None, sprite_pool=None)
    if game == SPRITE_GAME:
        from Generate import roll_alttp_settings

        roll_alttp_settings(
            found, {key: decode(*rest) for key, *rest in chosen["values"] if rest and key in SPRITE_KEYS}
        )
    return found


def verdicts(world: type[World], chosen: dict[str, Any]) -> list[dict[str, Any]]:
    """For each value, what it came to or why it is refused, and any warnings."""
    random.seed(chosen["seed"])
    classes, plando = world.options_dataclass.type_hints, PlandoOptions(chosen["plando"])
    found = []
    with _warnings() as warnings:
        for key, *written in chosen["values"]:
            verdict: dict[str, Any] = {}
            try:
                if key in classes:
                    verdict["value"] = _shown(_parse(world, "this slot", classes[key], written, plando))
                else:
                    verdict["value"] = written[0] if written else None
            except Exception as error:
                verdict["error"] = _explain(error)
            if warnings:
                verdict["warnings"] = warnings.copy()
                warnings.clear()
            found.append(verdict)
    return found


def _parse(world: type[World], name: str, cls: Any, written: list[Any], plando: PlandoOptions) -> Any:
    option = cls.from_any(decode(written[0]) if written else cls.default)
    option.verify(world, name, plando)
    return option


def _shown(option: Any) -> object:
    return bool(option.value) if isinstance(option, Options.Toggle) else encode(option.value)


def _explain(error: BaseException) -> str:
    # A KeyError's text is its argument in quotes.
    text = str(error.args[0]) if isinstance(error, KeyError) and error.args else str(error)
    if " " not in text:
        text = f"{type(error).__name__}: {text}"
    return f"{text}: {_explain(error.__cause__)}" if error.__cause__ else text


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


@contextmanager
def _warnings() -> Iterator[list[str]]:
    root, collector = logging.getLogger(), _Collector()
    usual, root.handlers = root.handlers, [collector]
    try:
        yield collector.messages
    finally:
        root.handlers = usual
