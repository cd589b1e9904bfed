"""Faults that are reported, and the wording that all messages share."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from catalog.resources import table

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")
_MOST_LISTED = 40


class Diagnostic(Struct, frozen=True, gc=False):
    """One fault. `data/faults.toml` gives each code its severity, title and cure."""

    code: str
    severity: Severity
    file: str = ""
    record: int | None = None
    id: str = ""
    tag: str = ""
    message: str = ""
    column: str = ""  # of a spreadsheet, by its letter
    names: tuple[str, ...] = ()  # in a doubt on a name: as it was typed, and the headings made

    def at(self, file: str, record: int | None = None, id: str = "") -> "Diagnostic":
        """Returns this fault, placed in a file and a record."""
        return replace(self, file=file, record=record, id=id)

    @property
    def place(self) -> str:
        parts = (
            self.file,
            self.record and f"record {self.record}",
            self.id and f"id {self.id}",
            self.tag and f"field {self.tag}",
        )
        return ", ".join(part for part in parts if part)

    @property
    def place_in_sheet(self) -> str:
        parts = (
            self.file,
            self.record and f"row {self.record}",
            self.column and f"column {self.column}",
        )
        return ", ".join(part for part in parts if part)


def fault(code: str, message: str, tag: str = "") -> Diagnostic:
    """Makes a fault of one of the codes in data/faults.toml."""
    message = message.encode(errors="replace").decode()  # it may quote bytes that are no text
    return Diagnostic(code, table("faults")[code]["severity"], tag=tag, message=message)


def quoted(text: str, limit: int = 70) -> str:
    return f"“{text[: limit - 1]}…”" if len(text) > limit else f"“{text}”"


def plural(count: int, one: str, several: str = "") -> str:
    return f"{count:,} {one if count == 1 else several or one + 's'}"


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """Ends a sentence about an unknown name, with the nearest known one or with all of them."""
    names = sorted(known)
    lowered = {name.lower(): name for name in names}
    if near := get_close_matches(wrong.lower(), lowered, 1):
        return f"did you mean “{lowered[near[0]]}”?"
    listed = ", ".join(names[:_MOST_LISTED])
    if len(names) > _MOST_LISTED:
        listed += ", and so on"
    return f"choose from {listed}." if names else "none is defined."


def display_name(path: Path) -> str:
    """Returns the path as a user would write it: from the current folder, if it lies below that."""
    shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    return readable_name(shown)


def readable_name(name: Path | str) -> str:
    """Python keeps a name's bytes that the system cannot decode, and no page can hold those."""
    return str(name).encode(errors="surrogateescape").decode(errors="replace")
