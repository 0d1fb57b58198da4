"""Answers Tombolo's requests, one at a time. A request is `[name, arguments]` on one line."""

import gc
import json
import re
import traceback
from collections.abc import Callable
from typing import Any, BinaryIO

from . import installation
from .channel import FAILURE, RESULT, BlamedError, Channel

CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
"""A message may quote a player's text, and goes to a terminal."""


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    # Nearly all that worlds allocate lives to the end, so collecting would only walk it again and again.
    gc.disable()
    channel = Channel(replies)
    channel.start()
    desk = Desk(channel)
    for line in requests:
        name, arguments = json.loads(line)
        try:
            channel.send(RESULT, desk.find(name)(**arguments))
        except (Exception, SystemExit) as error:
            channel.send(FAILURE, report(error))
    channel.leave()


class Desk:
    """The requests that need no multiworld. Those that do are the methods of `Session`.

    Most of the adapter imports Archipelago, which is only possible after `open`.
    """

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.session: object = None

    def find(self, name: str) -> Callable[..., object]:
        handler: Callable[..., object] = getattr(self, name, None) or getattr(self.session, name)
        return handler

    def open(self, folder: str) -> None:
        installation.prepare(folder)

    def describe(self, source: str) -> object:
        from .describe import describe
        from .loader import load

        return [describe(world) for world in load(source)]

    def read_options(self, source: str, game: str, chosen: dict[str, Any]) -> object:
        from .loader import world_type
        from .options import verdicts

        return verdicts(world_type(source, game), chosen)

    def begin(self, **plan: Any) -> None:
        from .session import Session

        self.end()
        self.session = Session(self.channel, plan)

    def end(self) -> None:
        if self.session:
            self.session = None
            gc.collect()


def report(error: BaseException) -> dict[str, object]:
    activity = error.activity if isinstance(error, BlamedError) else None
    cause = error.__cause__ if activity and error.__cause__ else error
    # Archipelago lists every placement of the multiworld in some of its messages.
    cause.args = tuple(part.split("\nAll Placements:")[0] if isinstance(part, str) else part for part in cause.args)
    details = traceback.TracebackException.from_exception(cause)
    details.stack[:] = _without_plumbing(details.stack)
    return {
        "activity": activity,
        "classes": [cls.__name__ for cls in type(cause).__mro__],
        "message": str(cause),
        "traceback": CONTROL.sub("\ufffd", "".join(details.format()).rstrip()),
    }


def _without_plumbing(stack: list[traceback.FrameSummary]) -> list[traceback.FrameSummary]:
    theirs = [
        frame for frame in stack if not frame.filename.startswith(("tombolo_adapter", "<frozen importlib", "<string>"))
    ]
    return theirs or stack
