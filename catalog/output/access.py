"""Who may read what we write, and whose turn it is to write."""

import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from catalog.errors import CatalogError

_LONGEST_WAIT = 600  # seconds
_PAUSES = 0.05, 0.2, 0.5, 1  # seconds
_READING = stat.S_IRGRP | stat.S_IROTH
_ALL_USE = stat.S_IRWXG | stat.S_IRWXO


def rename(source: Path, target: Path) -> None:
    """Windows lets no open file be moved, and a virus scanner opens each new one for a moment."""
    for pause in _PAUSES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def make_folder(folder: Path) -> list[Path]:
    """Returns the folders that had to be made, the outermost first."""
    missing = [each for each in (folder, *folder.parents) if not each.exists()][::-1]
    for each in missing:
        each.mkdir(exist_ok=True)
        open_as_its_folder(each, each.parent)
    return missing


def remove_if_empty(folders: list[Path]) -> None:
    for each in sorted(folders, reverse=True):
        with suppress(OSError):
            each.rmdir()


def open_as_its_folder(path: Path, folder: Path) -> None:
    """Lets those read it who may read the folder, unless that is everyone's, as /tmp is."""
    with suppress(OSError):  # some disks know no permissions
        around, own = folder.stat().st_mode, path.stat().st_mode
        wanted = own | around & (_ALL_USE if stat.S_ISDIR(own) else _READING)
        if wanted != own and not around & stat.S_ISVTX:
            path.chmod(stat.S_IMODE(wanted))


def open_as(path: Path, old: os.stat_result) -> None:
    """Gives it the owner, the group and the permissions of the file that it replaces."""
    if hasattr(os, "chown"):
        for owner, group in (-1, old.st_gid), (old.st_uid, -1):  # the second is seldom allowed
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(old.st_mode))


def lock_at(path: Path, patience: float) -> FileLock:
    """Makes a lock that any colleague may take, and that a killed run lets go of."""
    return FileLock(path, timeout=patience, mode=0o666)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Holds the lock, after waiting for any other run that has it."""
    made, lock = make_folder(path.parent), lock_at(path, _LONGEST_WAIT)
    try:
        lock.acquire()
    except Timeout:
        raise CatalogError(
            f"Another run is still writing in {path.parent}; try again when it ends."
        ) from None
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()  # whoever waits for it notices, and makes another
        lock.release()
        remove_if_empty(made)
