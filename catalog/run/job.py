"""One run of the program: its settings, its workers, its working files and its report."""

import datetime
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol

from catalog.errors import CatalogError, cannot_write
from catalog.run import fingerprint, memory
from catalog.run.cache import Cache, cache_folder
from catalog.run.database import Database, open_database
from catalog.run.report import Report
from catalog.run.workers import Workers
from catalog.settings.schema import Settings


class Progress(Protocol):
    def __call__(self, stage: str, done: int, total: int | None) -> None: ...


def _silent(stage: str, done: int, total: int | None) -> None:
    pass


@dataclass(frozen=True)
class Job:
    settings: Settings
    date: datetime.date
    workers: Workers
    scratch: Path
    database: Database
    report: Report
    progress: Progress
    cache: Cache
    keeps_rejected: bool = True
    pick_pages: Callable[[Iterable[Any]], Iterable[Any]] = iter  # a preview paints only some
    inputs: set[Path] = field(default_factory=set)  # read, beside those that the settings name
    started: float = field(default_factory=time.monotonic)

    def aside(self) -> "Job":
        """Returns a job for reading something whose faults are no news, such as an older export."""
        return replace(self, report=Report(), keeps_rejected=False)


@contextmanager
def start_job(
    settings: Settings,
    date: datetime.date | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Iterator[Job]:
    """Yields a job, and afterwards removes its working files and stops its workers."""
    memory.forget()
    day, folder = date or datetime.date.today(), cache_folder()
    try:
        with (
            tempfile.TemporaryDirectory(prefix="catalog-", ignore_cleanup_errors=True) as scratch,
            open_database(Path(scratch) / "work.db") as database,
            closing(Workers(jobs)) as workers,
        ):
            cache = Cache(folder, fingerprint.of_design(settings) if folder else b"")
            yield Job(
                settings,
                day,
                workers,
                Path(scratch),
                database,
                Report(),
                progress or _silent,
                cache,
            )
            cache.trim()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CatalogError(cannot_write(error)) from error
