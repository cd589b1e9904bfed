"""Rows made from a collection's publications, sorted in the working database."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

from catalog.collection.publication import BATCH, Collection, Publication, decode, encode
from catalog.diagnostics import Diagnostic
from catalog.job import Job

# Gives each row with its sort key, and adds any faults to the list.
RowMaker = Callable[[Publication, list[Diagnostic]], Iterable[tuple[bytes, object]]]

_tables = count()


class Ordered(NamedTuple):
    database: sqlite3.Connection
    table: str
    size: int

    def batches(self, size: int = BATCH) -> Iterator[list[bytes]]:
        """The rows in order, as MessagePack."""
        rows = self.database.execute(f"SELECT body FROM {self.table} ORDER BY key")
        while batch := rows.fetchmany(size):
            yield [body for (body,) in batch]


def put_in_order(job: Job, collection: Collection, make_rows: RowMaker, stage: str) -> Ordered:
    table, size = f"ordered_{next(_tables)}", 0
    job.database.execute(f"CREATE TABLE {table} (key, body)")
    results = job.workers.map(partial(_rows, make_rows), collection.batches())
    for number, (rows, faults) in enumerate(results, 1):
        job.database.executemany(f"INSERT INTO {table} VALUES (?, ?)", rows)
        job.report.add(faults)
        job.progress(stage, min(number * BATCH, collection.size), collection.size)
        size += len(rows)
    job.database.execute(f"CREATE INDEX {table}_in_order ON {table} (key)")
    return Ordered(job.database, table, size)


def _rows(
    make_rows: RowMaker, batch: list[bytes]
) -> tuple[list[tuple[bytes, bytes]], list[Diagnostic]]:
    faults: list[Diagnostic] = []
    rows = [(key, encode(row)) for body in batch for key, row in make_rows(decode(body), faults)]
    return rows, faults
