"""Imports one world, from its folder or its `.apworld`."""

import functools
import importlib
import importlib.util
import json
import sys
import zipfile
import zipimport
from importlib.machinery import ModuleSpec
from pathlib import Path
from typing import Any

import settings
import Utils
from worlds.AutoWorld import AutoWorldRegister, World

from .installation import UnsuitableError

MANIFEST = "archipelago.json"


class _Finder:
    """Finds the worlds that lie outside Archipelago's own folder."""

    def __init__(self) -> None:
        self.specs: dict[str, ModuleSpec | None] = {}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return self.specs.get(name)


_finder = _Finder()
sys.meta_path.insert(0, _finder)


def world_type(source: str, game: str) -> type[World]:
    for world in load(source):
        if world.game == game:
            return world
    raise UnsuitableError(f"{source} no longer holds the game {game!r}")


@functools.cache
def load(source: str) -> list[type[World]]:
    """The games that a source defines."""
    path = Path(source)
    manifest = _manifest(path)
    if path.is_file():
        _check_versions(manifest)

    module = f"worlds.{path.stem if path.is_file() else path.name}"
    if path.is_file():
        _finder.specs[module] = zipimport.zipimporter(source).find_spec(module)
        if not _finder.specs[module]:
            raise UnsuitableError(f"it has no folder called {path.stem}, as its own name says it should")
    else:
        _finder.specs[module] = importlib.util.spec_from_file_location(module, path / "__init__.py")
    importlib.import_module(module)
    # Archipelago lists the worlds that have settings only once, when it expects all of them to be there.
    settings._world_settings_name_cache_updated = False

    worlds = [world for world in AutoWorldRegister.world_types.values() if _belongs(world, module)]
    for world in worlds:
        if manifest.get("game") == world.game:
            world.world_version = Utils.tuplize_version(manifest.get("world_version", "0.0.0"))
    return worlds


def _belongs(world: type[World], module: str) -> bool:
    return f"{world.__module__}.".startswith(f"{module}.")


def _manifest(path: Path) -> dict[str, Any]:
    if path.is_dir():
        text = (path / MANIFEST).read_bytes() if (path / MANIFEST).exists() else b"{}"
    else:
        with zipfile.ZipFile(path) as archive:
            names = sorted((name for name in archive.namelist() if name.endswith(MANIFEST)), key=len)
            text = archive.read(names[0]) if names else b"{}"
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError) as error:
        raise UnsuitableError(f"its {MANIFEST} cannot be read: {error}") from error


def _check_versions(manifest: dict[str, Any]) -> None:
    oldest, newest = manifest.get("minimum_ap_version"), manifest.get("maximum_ap_version")
    if oldest and Utils.version_tuple < Utils.tuplize_version(oldest):
        raise UnsuitableError(f"it needs Archipelago {oldest} or later, and this is {Utils.__version__}")
    if newest and Utils.version_tuple > Utils.tuplize_version(newest):
        raise UnsuitableError(f"it needs Archipelago {newest} or earlier, and this is {Utils.__version__}")
