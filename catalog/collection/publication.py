"""What the library has: publications, each with its record and its copies."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from msgspec import Struct, msgpack

from catalog.diagnostics import Diagnostic
from catalog.marc import Record
from filing.callnumbers import Scheme

BATCH = 250


class Holding(Struct, frozen=True, array_like=True, gc=False):
    """One copy. Nothing private is taken from the record, so nothing private can print."""

    library: str = ""
    location: str = ""
    prefix: str = ""
    call_number: str = ""
    volume: str = ""
    copy: str = ""
    barcode: str = ""
    note: str = ""
    status: Literal["held", "hidden", "on order"] = "held"

    @property
    def shelf_mark(self) -> str:
        return f"{self.prefix} {self.call_number}".strip()


class Publication(Struct, frozen=True, array_like=True, gc=False):
    id: str
    record: Record
    holdings: tuple[Holding, ...]
    file: str = ""
    number: int | None = None

    def locate(self, faults: Iterable[Diagnostic]) -> list[Diagnostic]:
        return [each.at(self.file, self.number, self.id) for each in faults]


encode = msgpack.Encoder().encode
decode = msgpack.Decoder(Publication).decode


@dataclass(frozen=True)
class Collection:
    """The publications, kept in the working database, and the places that hold them."""

    database: sqlite3.Connection
    table: str
    size: int
    libraries: Counter[str]
    locations: Counter[str]
    usual_scheme: Scheme | None

    def batches(self) -> Iterator[list[bytes]]:
        """Encoded, so that only the worker that needs a publication pays for decoding it."""
        rows = self.database.execute(f"SELECT body FROM {self.table} ORDER BY rowid")
        while batch := rows.fetchmany(BATCH):
            yield [body for (body,) in batch]

    def __iter__(self) -> Iterator[Publication]:
        return (decode(body) for batch in self.batches() for body in batch)
