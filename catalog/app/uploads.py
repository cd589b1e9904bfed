"""A file that the browser sent, to its place in the library's folder. Its name is never trusted."""

import datetime
import glob
import re
import unicodedata
from collections.abc import Container, Iterator
from fnmatch import fnmatch
from itertools import chain, count
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import NamedTuple

from catalog.app.folder import Contents, LibraryFolder
from catalog.app.settings_file import SettingsFile
from catalog.output.names import is_reserved
from catalog.pipeline.starting import RECORDS
from catalog.read.sheets.glance import has_headings
from catalog.settings.own_files import kept_files
from catalog.settings.schema import Settings, Source
from catalog.settings.sources import is_left_behind, matching_files

EARLIER = "earlier"  # the folder for files whose place a newer one has taken

_NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f\u202a-\u202e\u2066-\u2069]')
_LONGEST_STEM, _LONGEST_SUFFIX = 60, 10  # characters, some of which take three bytes


class RecordsFile(NamedTuple):
    source: int  # the last that names it
    path: Path
    name: str  # from the library's folder


def safe_name(given: str, otherwise: str) -> str:
    """Returns a name that any system allows for a file or a folder, and that hides it in none."""
    name = _NOT_IN_A_NAME.sub("_", unicodedata.normalize("NFC", given))
    name = name.encode(errors="replace").decode().replace("?", "_").lstrip(". ~$").rstrip(". ")
    path = PurePosixPath(name or otherwise)
    name = path.stem[:_LONGEST_STEM].rstrip(". ") + path.suffix[:_LONGEST_SUFFIX].rstrip(". ")
    return f"_{name}" if is_reserved(name) or is_left_behind(name) else name


def file_name(sent: str | None) -> str:
    return safe_name(PureWindowsPath(sent or "").name, "books")


def free_path(path: Path, taken: Container[Path] = (), but: Path | None = None) -> Path:
    """Returns the path, numbered if another file than `but` has it."""
    numbered = (path.with_stem(f"{path.stem} {number}") for number in count(2))
    free = (p for p in chain([path], numbered) if p == but or not (p.exists() or p in taken))
    return next(free)


def records_files(settings: Settings) -> list[RecordsFile]:
    """Returns the files of the library's own books."""
    return list({each.path: each for each in _named(settings)}.values())


def _named(settings: Settings) -> Iterator[RecordsFile]:
    for number, source in enumerate(settings.source):
        for pattern in source.patterns if source.role == "library" else ():
            found = matching_files(pattern, settings.folder)
            # One that is named and is gone can still be replaced.
            for path in found or ([] if "*" in pattern else [settings.folder / pattern]):
                yield RecordsFile(number, path, _from(settings.folder, path))


def source_for(settings: Settings, old: RecordsFile | None) -> Source:
    """Returns the settings by which a new file will be read."""
    if old:
        return settings.source[old.source]
    usual = (each for each in settings.source if f"{RECORDS}/*" in each.patterns)
    return next((each for each in usual if each.role == "library"), Source(files=()))


def outdated_columns(source: Source, old: RecordsFile | None, new: Path) -> list[str]:
    """Returns the columns that were named by letter for lack of headings, if the new file has some."""
    letters = [key for key in source.columns if re.fullmatch("[A-Z]", key)]
    is_another_kind = letters and old and has_headings(new) and not has_headings(old.path)
    return letters if is_another_kind else []


def with_upload(
    folder: LibraryFolder,
    draft: SettingsFile,
    upload: Path,
    old: RecordsFile | None,
    columns: dict[str, str],
) -> Contents:
    """Puts the upload among the records. The file whose place it takes is kept aside."""
    settings = draft.settings()
    place = old.path.parent if old and _is_inside(old, settings) else folder.path / RECORDS
    taken = [folder.settings_file, *kept_files(settings)]
    new = free_path(place / upload.name, taken, but=old.path if old else None)
    name = _from(folder.path, new)
    if old:
        _rename_in_sources(draft, old, name)
    source = old.source if old else _source_that_takes(draft, name)
    if outdated := outdated_columns(source_for(settings, old), old, upload):
        draft.set_in_source(source, "columns", dict.fromkeys(outdated))
    if columns:
        draft.set_in_source(own_source(draft, RecordsFile(source, new, name)), "columns", columns)
    return {**(_put_aside(old, settings) if old else {}), new: upload, **draft.contents()}


def without_file(draft: SettingsFile, old: RecordsFile) -> Contents:
    """Takes a file out of the catalog, and keeps it aside."""
    settings = draft.settings()
    _rename_in_sources(draft, old, "")
    return {**_put_aside(old, settings), **draft.contents()}


def own_source(draft: SettingsFile, file: RecordsFile) -> int:
    """Returns a source for this file alone. Column C of another file is another thing."""
    pattern = glob.escape(file.name)
    if draft.settings().source[file.source].patterns == (pattern,):
        return file.source
    return draft.add_source(pattern, like=file.source)


def _is_inside(file: RecordsFile, settings: Settings) -> bool:
    return file.path.parent.resolve().is_relative_to(settings.folder.resolve())


def _put_aside(old: RecordsFile, settings: Settings) -> Contents:
    """A file outside the library's folder is someone else's, and stays where it is."""
    if not (_is_inside(old, settings) and old.path.is_file()):
        return {}
    aside = settings.folder / EARLIER / f"{datetime.date.today()} {old.path.name}"
    return {free_path(aside): old.path, old.path: None}


def _source_that_takes(draft: SettingsFile, name: str) -> int:
    """Returns the last whose wildcard fits the name, or else a new one."""
    for number, source in reversed(list(enumerate(draft.settings().source))):
        if source.role == "library" and any(_fits(name, each) for each in source.patterns):
            return number
    return draft.add_source(glob.escape(name))


def _rename_in_sources(draft: SettingsFile, old: RecordsFile, new: str) -> None:
    """Has each source that names the old file name the new one instead, if there is one."""
    settings = draft.settings()
    for number in {each.source for each in _named(settings) if each.path == old.path}:
        before = settings.source[number].patterns
        after = [each for pattern in before for each in _less(pattern, old, new, settings)]
        if new and not any(_fits(new, pattern) for pattern in after):
            after.append(glob.escape(new))
        if tuple(after) != before:
            draft.set_files(number, after)


def _less(pattern: str, old: RecordsFile, new: str, settings: Settings) -> list[str]:
    """Returns what is to stand for a pattern, so that it names all that it did but the old file."""
    found = matching_files(pattern, settings.folder) or [settings.folder / pattern]
    others = [path for path in found if path != old.path]
    if others == found:
        return [pattern]
    # The old file moves away, and the pattern must still find something.
    if _is_inside(old, settings) and (others or _fits(new, pattern)):
        return [pattern]
    return [glob.escape(_from(settings.folder, path)) for path in others]


def _fits(name: str, pattern: str) -> bool:
    return name.count("/") == pattern.count("/") and fnmatch(name, pattern)


def _from(folder: Path, path: Path) -> str:
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
