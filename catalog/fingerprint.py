"""Checksums of all that a build depends on."""

import hashlib
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from catalog.cache import checksum
from catalog.configure import source_files
from catalog.resources import SHIPPED, system_font_folders
from catalog.settings import Settings

_OURS = "catalog", "filing"
_OTHERS = (
    "charset_normalizer", "fontpkg_noto_sans", "fontpkg_noto_serif", "icu", "jinja2", "pikepdf",
    "plutoprint", "pymarc", "python_calamine", "uharfbuzz", "weasyprint",
)  # fmt: skip
_MENTIONED = re.compile(r"""(?:url\(|src=|href=|@import )["']?([^"'()<>\n]+)""")


def of_design(settings: Settings) -> bytes:
    """The program, the settings, and the library's styles, templates, fonts and pictures."""
    folder = settings.folder
    own = [path for name in ("styles", "templates", "fonts") for path in _files(folder / name)]
    texts = (path.read_text("utf-8", "replace") for path in own if path.suffix in (".css", ".html"))
    mentioned = [name for text in texts for name in _MENTIONED.findall(text) if len(name) < 200]
    named = (
        folder / name for name in (settings.library.logo, settings.library.preface, *mentioned)
    )
    return checksum(
        _of_program(), repr(settings).encode(errors="replace"), of_files([*own, *named])
    )


def of_input(settings: Settings) -> bytes | None:
    """None if a source is no plain file, and so can be read only once."""
    folder, editing = settings.folder, settings.editing
    sources = [path for source in settings.source for path in source_files(source, settings)]
    if not all(path.is_file() for path in sources):
        return None
    names = editing.corrections, editing.headings, editing.decisions, settings.orders.ledger
    return of_files([*sources, *(folder / name for name in names), *_files(folder / "editions")])


def of_files(paths: Iterable[Path]) -> bytes:
    """By name and content. One that cannot be read counts as not there."""
    parts = []
    for path in paths:
        try:
            with path.open("rb") as file:
                parts += [bytes(path), hashlib.file_digest(file, "sha1").digest()]
        except (OSError, ValueError):
            continue
    return checksum(*parts)


def of_stamps(paths: Iterable[Path]) -> bytes:
    """By name, size and date: for files that are many, and that no one edits."""
    stamps = []
    for path in paths:
        with suppress(OSError):
            facts = path.stat()
            stamps.append(b"%s %d %d" % (bytes(path), facts.st_size, facts.st_mtime_ns))
    return checksum(*stamps)


@cache
def _of_program() -> bytes:
    """With the system's fonts."""
    origins = {
        name: Path(spec.origin)
        for name in (*_OURS, *_OTHERS)
        if (spec := find_spec(name)) and spec.origin
    }
    folders = (*(origins[name].parent for name in _OURS), SHIPPED / "styles", SHIPPED / "templates")
    paths = [path for folder in (*folders, *system_font_folders()) for path in _files(folder)]
    return checksum(sys.version.encode(), of_stamps([*paths, *origins.values()]))


def _files(folder: Path) -> Iterator[Path]:
    found = sorted(folder.rglob("*"))
    return (
        path for path in found if path.suffix != ".pyc" and path.name[0] != "." and path.is_file()
    )
