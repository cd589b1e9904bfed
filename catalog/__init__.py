"""Book Catalog from Python. What this module exports is kept working in every later version.

Work is shared among processes, so on Windows and macOS a script must call these functions under
`if __name__ == "__main__":`, or pass `jobs=1`.
"""

import datetime
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from catalog.errors import CatalogError

__all__ = ["CatalogError", "build", "filed_entries"]

_Path = str | PathLike[str]


def build(
    *files: _Path,
    config: _Path | None = None,
    output: _Path | None = None,
    where: str | None = None,
    date: datetime.date | None = None,
    jobs: int | None = None,
) -> list[Path]:
    """Does what `catalog build` does, and returns the files that were written.

    With no `files`, the records are those that the settings name. Raises CatalogError.
    """
    from catalog.pipeline import rebuilding
    from catalog.run import configuration, job

    settings = configuration.load_settings(
        Path(config) if config else None, [*map(Path, files)], where=where
    )
    with job.start_job(settings, date, jobs) as running:
        folder = Path(output) if output else settings.folder / "build"
        return rebuilding.build_if_changed(running, folder, settings.output.products, strict=False)


def filed_entries(
    *files: _Path, config: _Path | None = None, where: str | None = None, jobs: int | None = None
) -> Iterator[dict[str, str]]:
    """Yields the catalog's entries in order, as `catalog entries --format jsonl` writes them."""
    from catalog.pipeline import building
    from catalog.run import configuration, job

    settings = configuration.load_settings(
        Path(config) if config else None, [*map(Path, files)], where=where
    )
    with job.start_job(settings, None, jobs) as running:
        yield from building.entries(running)
