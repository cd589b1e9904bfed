"""Changing catalog.toml, with its comments and its order kept."""

import re
from collections.abc import Mapping, MutableMapping, Sequence
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from catalog.app.folder import Contents, LibraryFolder, as_saved
from catalog.pipeline.starting import settings_file
from catalog.settings.leniency import bare_name, mended_toml
from catalog.settings.tomlfiles import read_text

Table = MutableMapping[str, Any]


class SettingsFile:
    """A draft of the file. Nothing is written until its `contents` are given to the folder."""

    def __init__(self, folder: LibraryFolder) -> None:
        self._folder, path = folder, folder.settings_file
        text = read_text(path, path.name) if path.exists() else settings_file()
        self._document = tomlkit.parse(mended_toml(text).rstrip("\n") + "\n")

    def set(self, table: str, key: str, value: object) -> None:
        self._take_out_of_comments(table, key)
        found = _table(self._document, table)
        found[_spelled(found, key)] = value

    def set_in(self, table: str, key: str, changes: Mapping[str, str | None]) -> None:
        """Changes some lines of a setting that is a table. None takes one out."""
        _update(_table(_table(self._document, table), key), changes)

    def set_in_source(self, source: int, key: str, changes: Mapping[str, str | None]) -> None:
        _update(_table(self._sources()[source], key), changes)

    def set_files(self, source: int, patterns: Sequence[str]) -> None:
        table = self._sources()[source]
        table[_spelled(table, "files")] = list(patterns)

    def add_source(self, pattern: str, like: int | None = None) -> int:
        """Adds one, with the other settings of the source `like`, and returns its place."""
        sources, table = self._sources(), tomlkit.table()
        model = {} if like is None else sources[like].unwrap()
        table["files"] = [pattern]
        table.update({key: value for key, value in model.items() if bare_name(key) != "files"})
        sources.append(table)
        return len(sources) - 1

    def text(self) -> str:
        return tomlkit.dumps(self._document)

    def contents(self) -> Contents:
        """Raises SettingError if the program would not take the settings as they now are."""
        self._folder.settings_in(self.text())
        return {self._folder.settings_file: as_saved(self.text(), self._folder.settings_file)}

    def _sources(self) -> Any:
        document = self._document
        key = _spelled(document, "source")
        found: Any = document.get(key)
        if not isinstance(found, tomlkit.items.AoT):  # it is absent, or was typed in another way
            tables = tomlkit.aot()
            listed: Any = [found] if isinstance(found, dict) else found or ()
            for each in listed:
                tables.append(each if isinstance(each, tomlkit.items.Table) else each.unwrap())
            document.pop(key, None)
            document[key] = tables
        return document[key]

    def _take_out_of_comments(self, table: str, key: str) -> None:
        """A new folder has each setting in a comment, which is where its owner will look for it."""
        in_the_table = rf"(?m)(^\[{table}\]\n(?:(?!\[).*\n)*?)# ({key} = )"
        with suppress(TOMLKitError):  # it is set already
            self._document = tomlkit.parse(re.sub(in_the_table, r"\1\2", self.text(), count=1))


def _spelled(table: Table, key: str) -> str:
    """Returns the key as the file has it, since "Paper" does for "paper"."""
    return next((each for each in table if bare_name(each) == bare_name(key)), key)


def _table(outer: Table, key: str) -> Table:
    key = _spelled(outer, key)
    if key not in outer:
        is_inline = isinstance(outer, tomlkit.items.InlineTable)
        outer[key] = tomlkit.inline_table() if is_inline else tomlkit.table()
    found: Table = outer[key]
    return found


def _update(table: Table, changes: Mapping[str, str | None]) -> None:
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        else:
            table[key] = value
