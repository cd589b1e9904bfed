"""The other process, which does one piece of work for the app and ends.

It takes an `Order` on its standard input, and gives `Message`s on its standard output.
"""

import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, Literal, NamedTuple

from catalog.errors import CatalogError, unexpected
from catalog.run.job import Job, start_job
from catalog.run.workers import tune_process
from catalog.settings.schema import Settings


class Order(NamedTuple):
    folder: Path  # to work in, so that messages name files as their owner would
    settings: Settings
    work: Callable[[Job], Iterable[Any]]


Message = tuple[Literal["progress", "result", "problem", "done"], Any]


def main() -> None:
    import catalog.app.works  # noqa: F401 (while it waits, so that the work starts at once)

    tune_process()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the app stops us
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that working files are removed
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # lest a library print into it
    with suppress(EOFError, BrokenPipeError):  # the app has ended
        _carry_out(pickle.load(sys.stdin.buffer), channel)


def _carry_out(order: Order, channel: BinaryIO) -> None:
    def send(message: Message) -> None:
        pickle.dump(message, channel)
        channel.flush()

    def progress(stage: str, done: int, total: int | None) -> None:
        send(("progress", (stage, done, total)))

    try:
        os.chdir(order.folder)
        with start_job(order.settings, progress=progress) as job:
            for result in order.work(job):
                send(("result", result))
    except CatalogError as error:
        send(("problem", str(error)))
    except Exception as error:
        if os.environ.get("CATALOG_DEBUG"):
            raise
        send(("problem", unexpected(error)))
    else:
        send(("done", None))
