"""The fixed words that readers see: ours, in the library's language, and then its own."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from catalog.diagnostics import display_name, suggestion
from catalog.errors import SettingError
from catalog.resources import SHIPPED, table
from catalog.run.copies import checksum_of, is_edited
from catalog.settings.schema import Settings
from catalog.settings.tomlfiles import convert, read_toml

_NAME = "styles/phrases.toml"
_A_COPY = 50  # phrases: a file with so many of ours unchanged was copied, and not written


def fill_phrase(phrase: str, values: Mapping[str, object]) -> str:
    """Returns the phrase with each {name} replaced. One that has no value stays as it is."""
    return re.sub(r"\{(\w+)\}", lambda found: str(values.get(found[1], found[0])), phrase)


def load_phrases(settings: Settings) -> dict[str, str]:
    """Returns our phrases, as changed by the library's phrases.toml and then by its settings."""
    phrases = dict(our_phrases(settings.library.language))
    path = settings.folder / _NAME
    changes = [(display_name(path), _own(path))] if is_edited(settings.folder, _NAME) else []
    for source, changed in [*changes, (settings.file, settings.phrases)]:
        for key, text in changed.items():
            if key not in phrases and not key.startswith("script_"):
                raise SettingError(
                    f"{source}: there is no phrase “{key}”; {suggestion(key, phrases)}"
                )
            phrases[key] = _tidy(key, text)
    return phrases


@cache
def our_phrases(language: str) -> dict[str, str]:
    """Returns them in English where we have no translation."""
    paths = SHIPPED / _NAME, _translation(language)
    files = (read_toml(path, path.name) for path in paths if path.is_file())
    return {key: _tidy(key, text) for file in files for key, text in file.items()}


def languages() -> list[str]:
    """Returns the codes of those in which we have phrases."""
    return ["eng", *sorted(path.stem for path in _translation("eng").parent.glob("*.toml"))]


def _translation(language: str) -> Path:
    return SHIPPED / "styles" / "languages" / f"{language}.toml"


def _own(path: Path) -> dict[str, str]:
    """Of a copy of the English file, only what was changed is the library's."""
    source = display_name(path)
    theirs = convert(read_toml(path, source), dict[str, str], source)
    changed = {key: text for key, text in theirs.items() if not _is_our_english(key, text)}
    return changed if len(theirs) - len(changed) >= _A_COPY else theirs


def _is_our_english(key: str, text: str) -> bool:
    former = table("first-release")["reworded"].get(key)
    return _tidy(key, text) == our_phrases("eng").get(key) or checksum_of(text) == former


def _tidy(key: str, phrase: str) -> str:
    if key == "thousands":  # which may be a space
        return phrase
    return re.sub(r"[ \t\n]+", " ", phrase).strip(" ")
