"""A collection's entries, sorted in the working database and read back heading by heading."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import NamedTuple

from msgspec import msgpack

from catalog.collection import Collection
from catalog.collection.publication import decode, encode
from catalog.diagnostics import Diagnostic
from catalog.entries.description import Description
from catalog.entries.divisions import WHOLE, for_division, place
from catalog.entries.entry import Entry, enter
from catalog.job import Job
from catalog.settings import Division, DivisionName, Settings
from catalog.workers import batches

_decode_entry = msgpack.Decoder(Entry).decode
_decode_description = msgpack.Decoder(Description).decode
_Row = tuple[DivisionName, bytes, bytes, str, str, bytes]

# A heading with more entries comes in several groups, so that none is ever large.
_GROUP = 200
_BATCH = 600


class Group(NamedTuple):
    """Entries under one heading, still encoded."""

    rows: list[tuple[bytes, bytes]]
    heading: str
    is_continued: bool

    def entries(self) -> list[tuple[Entry, Description]]:
        return [(_decode_entry(entry), _decode_description(text)) for entry, text in self.rows]


@dataclass(frozen=True)
class FiledEntries:
    database: sqlite3.Connection
    entries: str  # the names of the tables
    descriptions: str
    sizes: Counter[str]  # of the divisions

    @property
    def size(self) -> int:
        return self.sizes.total()

    def groups(self, division: str = WHOLE) -> Iterator[Group]:
        rows = self.database.execute(
            f"""SELECT grp, heading, entry, description
                FROM {self.entries} CROSS JOIN {self.descriptions} USING (id)
                WHERE division = ? ORDER BY key""",
            [division],
        )
        for _, under_one in groupby(rows, lambda row: row[0]):
            heading = ""
            for some in batches(under_one, _GROUP):
                is_continued = bool(heading)
                heading = heading or _best_form([row[1] for row in some])
                yield Group([row[2:] for row in some], heading, is_continued)


def in_batches(groups: Iterable[Group]) -> Iterator[list[Group]]:
    batch, size = [], 0
    for group in groups:
        batch.append(group)
        size += len(group.rows)
        if size >= _BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def file_entries(
    job: Job,
    collection: Collection,
    division: Division = "dictionary",
    explain: bool = False,
    main_only: bool = False,
) -> FiledEntries:
    tables = (
        job.new_table("division, key, grp, heading, id, entry"),
        job.new_table("id PRIMARY KEY, description"),
    )
    filed, done = FiledEntries(job.database, *tables, Counter()), 0
    work = partial(_enter, for_division(job.settings, division), division, explain, main_only)
    for descriptions, rows, faults in job.workers.map(work, collection.batches()):
        job.database.executemany(f"INSERT INTO {filed.descriptions} VALUES (?, ?)", descriptions)
        job.database.executemany(f"INSERT INTO {filed.entries} VALUES (?, ?, ?, ?, ?, ?)", rows)
        job.report.add(faults)
        filed.sizes.update(row[0] for row in rows)
        done += len(descriptions)
        job.progress("Making entries", done, collection.size)
    job.database.execute(f"CREATE INDEX {filed.entries}_keys ON {filed.entries} (division, key)")
    return filed


def _enter(
    settings: Settings, division: Division, explain: bool, main_only: bool, batch: list[bytes]
) -> tuple[list[tuple[str, bytes]], list[_Row], list[Diagnostic]]:
    descriptions, rows, faults = [], [], []
    for publication in map(decode, batch):
        entered = enter(publication, settings, explain)
        descriptions.append((publication.id, encode(entered.description)))
        for key, group, entry in entered.entries[: 1 if main_only else None]:
            rows.append(
                (place(entry, division), key, group, entry.heading, publication.id, encode(entry))
            )
        faults += entered.faults
    return descriptions, rows, faults


def _best_form(headings: list[str]) -> str:
    """Of forms that differ in case or punctuation, the commonest that is not all in one case."""
    if len(headings) == 1:
        return headings[0]
    uses = Counter(headings)
    return min(uses, key=lambda text: (text.isupper() or text.islower(), -uses[text], text))
