"""Makes an Archipelago folder importable: without its installer, its dialogs, the network, or all its worlds."""

import os
import socket
import sys
import types
import warnings
import zipfile
from typing import NoReturn

OLDEST, NEWEST = (0, 6, 7), (0, 6)
"""The releases whose generator this adapter follows."""


class UnsuitableError(Exception):
    """Says all that the user needs, so it is shown without a traceback."""


def prepare(folder: str) -> None:
    os.chdir(folder)
    sys.path.insert(0, folder)
    sys.argv = [os.path.join(folder, "Generate.py")]
    warnings.simplefilter("ignore")
    _disable_installer()
    _disable_network()
    _fix_zip_dates()

    import Utils

    if tuple(Utils.version_tuple) < OLDEST or tuple(Utils.version_tuple)[:2] > NEWEST:
        raise UnsuitableError(f"it holds Archipelago {Utils.__version__}")
    _disable_dialogs()
    _create_worlds_package(folder)


def _disable_installer() -> None:
    os.environ["SKIP_REQUIREMENTS_UPDATE"] = "1"
    installer = sys.modules["ModuleUpdate"] = types.ModuleType("ModuleUpdate")
    vars(installer).update(update=lambda *_, **__: None, update_ran=True, requirements_files=set())


def _disable_network() -> None:
    """Stops a world that would download something. It is no defence against one that means harm."""

    def refuse(*_: object, **__: object) -> NoReturn:
        raise OSError("worlds cannot use the network while Tombolo generates")

    for name in ("connect", "connect_ex", "sendto"):
        setattr(socket.socket, name, refuse)
    for name in ("getaddrinfo", "gethostbyname"):
        setattr(socket, name, refuse)


def _disable_dialogs() -> None:
    import settings
    import Utils

    settings.no_gui = settings.skip_autosave = True
    Utils.gui_enabled = False
    Utils.open_filename = Utils.open_directory = Utils.save_filename = lambda *_, **__: None


def _fix_zip_dates() -> None:
    """Patches are zips, and one seed should give the same bytes at any time of day."""
    header = zipfile.ZipInfo.FileHeader

    def undated(entry: zipfile.ZipInfo, zip64: bool | None = None) -> bytes:
        entry.date_time = (1980, 1, 1, 0, 0, 0)
        return header(entry, zip64)

    zipfile.ZipInfo.FileHeader = undated  # type: ignore[method-assign,assignment]


def _create_worlds_package(folder: str) -> None:
    """Stands in for `worlds/__init__.py`, which would import every world."""
    path = os.path.join(folder, "worlds")
    package = sys.modules["worlds"] = types.ModuleType("worlds")
    vars(package).update(
        __path__=[path],
        __file__=os.path.join(path, "__init__.py"),
        local_folder=path,
        user_folder=os.path.join(folder, "custom_worlds"),
        world_sources=[],
        failed_world_loads=[],
        network_data_package={"games": {}},
    )
    from worlds.AutoWorld import AutoWorldRegister

    vars(package)["AutoWorldRegister"] = AutoWorldRegister
