"""Runs the program that TOMBOLO names on a copy of the stand-in for Archipelago."""

import io
import json
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import unittest
import zipfile
import zlib
from pathlib import Path

STAND_IN = Path(__file__).with_name("archipelago")
sys.path.insert(0, str(STAND_IN))


def harbour(name="Ada", **options):
    return {"name": name, "game": "Harbour", "Harbour": options}


def native(name="Bram", game="ChecksFinder", **options):
    return {"name": name, "game": game, game: options}


class Output:
    def __init__(self, path, messages):
        self.bytes, self.messages = path.read_bytes(), messages
        with zipfile.ZipFile(path) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self.multidata = pickle.loads(zlib.decompress(self.file(".archipelago")[1:]))
        self.spoiler = self.file("_Spoiler.txt").decode("utf-8-sig")

    def file(self, ending):
        return next(content for name, content in self.files.items() if name.endswith(ending))

    def finds(self, player=1):
        return json.loads(zipfile.ZipFile(io.BytesIO(self.files[f"P{player}.apharbour"])).read("finds.json"))


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.archipelago = shutil.copytree(STAND_IN, self.folder / "archipelago")
        self.python = sys.executable
        for name in ("Players", "tmp"):
            (self.folder / name).mkdir()

    def start(self, *words, players=(), **settings):
        (self.folder / "Players/all.yaml").write_text("\n---\n".join(map(json.dumps, players)))
        command = [os.environ["TOMBOLO"], *words, "--archipelago", self.archipelago, "--python", self.python]
        places = {"TOMBOLO_CACHE": self.folder / "cache"} | dict.fromkeys(("TMPDIR", "TMP"), self.folder / "tmp")
        environment = os.environ | {name: str(path) for name, path in places.items()}
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(command, cwd=self.folder, env=environment, encoding="utf-8", **pipes, **settings)

    def run_tombolo(self, *words, players=(), status=0):
        process = self.start(*words, players=players)
        result, messages = process.communicate(timeout=120)
        self.assertEqual(process.returncode, status, messages)
        return result, messages

    def generate(self, *players, flags=("--strict",), seed=1):
        path, messages = self.run_tombolo("generate", "--seed", str(seed), *flags, players=players)
        return Output(self.folder / path.strip(), messages)

    def assert_fails(self, players, *phrases, flags=("--strict",)):
        _, messages = self.run_tombolo("generate", *flags, players=players, status=1)
        for phrase in phrases:
            self.assertIn(phrase, messages)
        self.assertEqual([*self.folder.glob("output/*"), *self.folder.glob("tmp/*")], [])
