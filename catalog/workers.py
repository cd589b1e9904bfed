"""Work in batches on all processors, with the results in order and few of them in memory."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import chain, islice
from typing import TypeVar

from catalog.diagnostics import CatalogError

T = TypeVar("T")
R = TypeVar("R")

_MOST_BY_DEFAULT = 8  # past this the main process cannot keep them fed


def batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    left = iter(items)
    while batch := list(islice(left, size)):
        yield batch


class Workers:
    def __init__(self, jobs: int | None = None) -> None:
        processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
        self._jobs = jobs or min(processors or os.cpu_count() or 1, _MOST_BY_DEFAULT)
        self._pool: ProcessPoolExecutor | None = None

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        left = iter(tasks)
        first = list(islice(left, 2))
        if self._jobs == 1 or len(first) < 2:  # not worth a process
            yield from map(function, chain(first, left))
            return
        self._pool = self._pool or ProcessPoolExecutor(self._jobs, initializer=_start_worker)
        pending: deque[Future[R]] = deque()
        try:
            for task in chain(first, left):
                pending.append(self._pool.submit(function, task))
                if len(pending) > 2 * self._jobs:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BrokenProcessPool:
            raise CatalogError(
                "A worker process died, perhaps for lack of memory; try again with --jobs 1."
            ) from None

    def close(self) -> None:
        """Stop at once, finished or not."""
        if self._pool:
            # Python has a public call for this only from 3.14.
            for process in list((self._pool._processes or {}).values()):
                process.kill()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def collect_less_garbage() -> None:
    """Our values seldom form cycles, so looking for them often is wasted."""
    gc.set_threshold(50_000)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process stops the workers
    collect_less_garbage()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A main process that is killed outright cannot stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
