"""Changing catalog.toml, with its comments and its order kept."""

import re
from collections.abc import Mapping, MutableMapping, Sequence
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable

from catalog.app.folder import Contents, LibraryFolder, as_saved
from catalog.pipeline.starting import settings_file
from catalog.settings.leniency import bare_name, mended_toml
from catalog.settings.schema import Settings
from catalog.settings.tomlfiles import read_text

Table = MutableMapping[str, Any]


class SettingsFile:
    """A draft of the file. Nothing is written until its `contents` are given to the folder."""

    def __init__(self, folder: LibraryFolder) -> None:
        self._folder, path = folder, folder.settings_file
        text = read_text(path, path.name) if path.exists() else settings_file()
        folder.settings_in(text)  # which explains a fault better than tomlkit would
        self._document = tomlkit.parse(mended_toml(text).rstrip("\n") + "\n")

    def set(self, table: str, key: str, value: object) -> None:
        found = _table(self._document, table)
        if _spelled(found, key) not in found:
            # A new folder has each setting in a comment, which is where its owner will look for it.
            lines_of_the_table = rf"^\[{table}\]\n(?:(?!\[).*\n)*?"
            self._replace_text(rf"({lines_of_the_table})# {key} = .*", rf'\1{key} = ""')
        _put(_table(self._document, table), key, value)

    def set_in(self, table: str, key: str, changes: Mapping[str, str | None]) -> None:
        """Changes some lines of a setting that is a table. None takes one out."""
        _update(_table(_table(self._document, table), key), changes)

    def set_in_source(self, source: int, key: str, changes: Mapping[str, str | None]) -> None:
        _update(_table(self._sources()[source], key), changes)

    def set_files(self, source: int, patterns: Sequence[str]) -> None:
        _put(self._sources()[source], "files", list(patterns))

    def add_source(self, pattern: str, like: int | None = None) -> int:
        """Adds one, with the other settings of the source `like`, and returns its place."""
        sources = self._sources()
        model = {} if like is None else sources[like].unwrap()
        table = tomlkit.table() if isinstance(sources, AoT) else tomlkit.inline_table()
        table["files"] = [pattern]
        table.update({key: value for key, value in model.items() if bare_name(key) != "files"})
        sources.append(table)
        return len(sources) - 1

    def settings(self) -> Settings:
        """Raises SettingError if the program would not take them as they now are."""
        return self._folder.settings_in(self.text())

    def text(self) -> str:
        return tomlkit.dumps(self._document)

    def contents(self) -> Contents:
        self.settings()
        return {self._folder.settings_file: as_saved(self.text(), self._folder.settings_file)}

    def _sources(self) -> Any:
        """Returns their list. A lone source may have been typed as a plain table."""
        key = _spelled(self._document, "source")
        if isinstance(self._document.get(key), dict):
            self._replace_text(rf"^[ \t]*\[ *{key} *\]", f"[[{key}]]")
        if isinstance(lone := self._document.get(key), dict):
            self._document[key] = [lone]
        return self._document.setdefault(key, tomlkit.aot())

    def _replace_text(self, pattern: str, text: str) -> None:
        self._document = tomlkit.parse(re.sub(f"(?m){pattern}", text, self.text(), count=1))


def _put(table: Table, key: str, value: object) -> None:
    """A list is changed item by item, since it may have comments among them."""
    key = _spelled(table, key)
    old = table.get(key)
    if not (isinstance(old, Array) and isinstance(value, list)):
        table[key] = value
        return
    for place in reversed(range(len(old))):
        if old[place] not in value:
            del old[place]
    old.extend([each for each in value if each not in old])


def _spelled(table: Table, key: str) -> str:
    """Returns the key as the file has it, since "Paper" does for "paper"."""
    return next((each for each in table if bare_name(each) == bare_name(key)), key)


def _table(outer: Table, key: str) -> Table:
    key = _spelled(outer, key)
    if key not in outer:
        is_inline = isinstance(outer, InlineTable)
        outer[key] = tomlkit.inline_table() if is_inline else tomlkit.table()
    found: Table = outer[key]
    return found


def _update(table: Table, changes: Mapping[str, str | None]) -> None:
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        else:
            table[key] = value
