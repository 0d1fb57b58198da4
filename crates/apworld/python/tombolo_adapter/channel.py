"""The lines that go to Tombolo. Each is one character that says what it is, and then JSON."""

import json
import logging
import os
import shutil
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple, NoReturn

RESULT, FAILURE, ACTIVITY, WARNING = b"=", b"!", b"@", b"?"
PULSE_SECONDS = 0.1


class Activity(NamedTuple):
    """Whose code is running: what an exception, a crash or a hang is blamed on."""

    slot: str
    game: str
    stage: str


class BlamedError(Exception):
    """An exception from a world, which is this one's cause."""

    def __init__(self, activity: Activity) -> None:
        super().__init__(activity)
        self.activity = activity


class Channel(logging.Handler):
    """Sends replies and the worlds' warnings, and ends this process when Tombolo is gone."""

    def __init__(self, replies: BinaryIO) -> None:
        super().__init__(logging.WARNING)
        self.scratch: Path | None = None
        """A folder that must not outlive this process."""
        self._replies = replies
        self._printed = os.dup(2)
        self._writing = threading.Lock()
        self._encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
        self._activity: Activity | None = None

    def start(self) -> None:
        logging.basicConfig(level=logging.WARNING, handlers=[self])
        signal.signal(signal.SIGINT, lambda _number, _frame: self.leave())
        threading.Thread(target=self._pulse, daemon=True).start()

    def send(self, kind: bytes, content: object) -> None:
        self._write(kind + self._encode(content).encode() + b"\n")

    def emit(self, record: logging.LogRecord) -> None:
        slot = self._activity and self._activity.slot
        self.send(WARNING, f"{slot}: {record.getMessage()}" if slot else record.getMessage())

    @contextmanager
    def blaming(self, activity: Activity) -> Iterator[None]:
        self._activity = activity
        self.send(ACTIVITY, activity)
        try:
            yield
        except BlamedError:
            raise
        except (Exception, SystemExit) as error:
            raise BlamedError(activity) from error
        finally:
            self._activity = None
            self.send(ACTIVITY, None)

    def leave(self) -> NoReturn:
        """Exits at once: freeing a large multiworld takes seconds, and a world's threads may never end."""
        if self.scratch:
            shutil.rmtree(self.scratch, ignore_errors=True)
        os._exit(0)

    def _write(self, line: bytes) -> None:
        with self._writing:
            try:
                self._replies.write(line)
                self._replies.flush()
            except OSError:
                self.leave()

    def _pulse(self) -> None:
        """Writes zero bytes among what the worlds print, which fails on every platform once nobody reads them."""
        try:
            while True:
                time.sleep(PULSE_SECONDS)
                os.write(self._printed, b"\0")
        except OSError:
            self.leave()
