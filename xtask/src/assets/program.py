"""Runs tombolo-mod on bytes."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any


class AssetTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_program(self, *arguments: str) -> None:
        done = subprocess.run([os.environ["TOMBOLO_MOD"], *arguments], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)

    def exported(self, kind: str, data: bytes, name: str = "asset") -> Any:
        """The JSON of `data`, which must import to the same bytes."""
        (self.folder / "input").write_bytes(data)
        self.run_program("asset", "export", "--format", kind, "input", "-o", f"{name}.json")
        document = json.loads((self.folder / f"{name}.json").read_text(encoding="utf-8"))
        self.assertEqual(self.imported(document), data)
        return document

    def imported(self, document: Any) -> bytes:
        (self.folder / "edited.json").write_text(json.dumps(document), encoding="utf-8")
        self.run_program("asset", "import", "edited.json", "-o", "output")
        return (self.folder / "output").read_bytes()
