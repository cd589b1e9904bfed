"""Output is written beside its place and then moved in, so the last good output stays whole."""

import json
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from catalog.errors import CatalogError

_MADE = ".made.json"  # for each product, the files that we wrote: the only ones we ever delete
_STAGE = ".writing-"
_LONGEST_WAIT = 600  # seconds
_ABANDONED = 24 * 3600  # seconds after which a stage must be that of a killed run


class Stage:
    """A folder for each product, until all are finished."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.published: list[Path] = []

    def __call__(self, product: str) -> Path:
        path = self._folder / product
        path.mkdir(exist_ok=True)
        return path

    def keep_only(self, product: str) -> None:
        for path in self._folder.iterdir():
            if path.name != product:
                shutil.rmtree(path)


@contextmanager
def staged(target: Path) -> Iterator[Stage]:
    if target.exists() and not target.is_dir():
        raise CatalogError(
            f"{target} is a file, and the output needs a folder; name another with -o."
        )
    is_new = not target.exists()
    target.mkdir(parents=True, exist_ok=True)
    for old in target.glob(f"{_STAGE}*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED:
                shutil.rmtree(old)
    try:
        with tempfile.TemporaryDirectory(prefix=_STAGE, dir=target) as folder:
            stage = Stage(Path(folder))
            yield stage
            stage.published = _move_in(Path(folder), target)
    finally:
        if is_new:
            with suppress(OSError):
                target.rmdir()  # if nothing came of it


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path to write, which then takes the place of one file."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=_STAGE, dir=target.parent) as folder:
        path = Path(folder) / target.name
        yield path
        with path.open("r+b") as file:
            os.fsync(file.fileno())  # or a power cut could leave the name with no content
        path.replace(target)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait for any other run that writes here. A run that is killed lets go of the lock."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(path, timeout=_LONGEST_WAIT):
            yield
    except Timeout:
        raise CatalogError(
            f"Another run is still writing in {path.parent}; try again when it ends."
        ) from None


def _move_in(stage: Path, target: Path) -> list[Path]:
    made, published = _read_made(target), []
    for product in sorted(stage.iterdir()):
        names = sorted(p.relative_to(product).as_posix() for p in product.rglob("*") if p.is_file())
        for name in names:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            try:
                (product / name).replace(target / name)
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(target / name)) from None
        for name in sorted(set(made.get(product.name, ())) - set(names)):
            _remove(target, name)
        made[product.name] = names
        published += [target / name for name in names]
    with replacing(target / _MADE) as path:
        path.write_text(json.dumps(made, sort_keys=True), "utf-8")
    return published


def _read_made(target: Path) -> dict[str, list[str]]:
    try:
        return {
            product: list(names)
            for product, names in json.loads((target / _MADE).read_bytes()).items()
        }
    except (OSError, ValueError, AttributeError, TypeError):
        return {}


def _remove(target: Path, name: str) -> None:
    path = target / name
    if path.resolve().is_relative_to(target.resolve()):
        with suppress(OSError):
            path.unlink()
            for folder in Path(name).parents[:-1]:
                (target / folder).rmdir()
