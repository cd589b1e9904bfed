"""A build that would change nothing is not made again. This module loads quickly, to that end."""

import os
from collections import Counter
from collections.abc import Collection
from pathlib import Path

from msgspec import Struct, msgpack

from catalog.diagnostics import Diagnostic
from catalog.run import fingerprint
from catalog.run.job import Job


class _Outcome(Struct):
    files: list[str]
    inputs: list[bytes]  # that the settings do not name; a path may be no valid text
    checksum: bytes
    records: dict[str, int]
    counts: dict[str, int]
    engines: set[str]
    diagnostics: list[Diagnostic]


def build_if_changed(
    job: Job, output: Path, products: Collection[str], strict: bool, since: str | None = None
) -> list[Path]:
    """Builds unless nothing has changed, and returns the files that are now in place."""
    report, sources = job.report, fingerprint.of_input(job.settings)
    baseline = fingerprint.of_files([Path(since)] if since else [])
    asked = Path.cwd(), output, sorted(products), strict, since, job.date, sources, baseline
    key = repr(asked).encode(errors="replace")
    if kept := sources and job.cache.get(key):
        last = msgpack.decode(kept, type=_Outcome)
        files = [output / name for name in last.files]
        if _checksum(output, files, last.inputs) == last.checksum:
            report.records, report.counts = Counter(last.records), Counter(last.counts)
            report.engines, report.was_current = last.engines, True
            report.add(last.diagnostics)
            return files

    from catalog.pipeline import building

    files = building.build(job, output, products, strict, since)
    if job.cache.folder and sources and sources == fingerprint.of_input(job.settings):
        inputs = sorted(map(os.fsencode, job.inputs))
        names = [path.relative_to(output).as_posix() for path in files]
        outcome = _Outcome(
            names, inputs, _checksum(output, files, inputs), dict(report.records), dict(report.counts),
            report.engines, report.diagnostics,
        )  # fmt: skip
        job.cache.put(key, msgpack.encode(outcome))
    return files


def _checksum(output: Path, files: list[Path], inputs: list[bytes]) -> bytes:
    """The dates of the inner folders show a stray file that has come or gone."""
    inner = sorted({path.parent for path in files} - {output, output / "site"})
    read = (Path(os.fsdecode(name)) for name in inputs)
    return fingerprint.of_stamps([*files, *inner]) + fingerprint.of_files(read)
