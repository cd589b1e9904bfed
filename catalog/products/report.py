"""The report: what became of the records, and the faults, worst first."""

import json
import shutil
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import msgspec

from catalog.collection.arrivals import REJECTED
from catalog.diagnostics import SEVERITIES, Diagnostic
from catalog.job import RECORD_COUNTS, Job, Report
from catalog.products.front import long_date
from catalog.render.templates import render_template
from catalog.resources import table

_EXAMPLES_IN_TEXT = 3
_OTHER_COUNTS = "authority_records", "holdings_records", "items", "hidden_items", "entries", "pages"


class Kind(NamedTuple):
    """The faults of one code."""

    code: str
    severity: str
    title: str
    cure: str
    faults: list[Diagnostic]


def by_kind(report: Report) -> list[Kind]:
    faults = defaultdict(list)
    for each in report.diagnostics:
        faults[each.code].append(each)
    told = table("faults")
    kinds = [
        Kind(c, found[0].severity, told[c]["title"], told[c]["cure"], found)
        for c, found in faults.items()
    ]
    return sorted(
        kinds, key=lambda k: (SEVERITIES.index(k.faults[0].severity), -len(k.faults), k.code)
    )


def as_json(report: Report) -> str:
    data = {
        "records": {name: report.records[name] for name in RECORD_COUNTS},
        "counts": dict.fromkeys(_OTHER_COUNTS, 0) | dict(sorted(report.counts.items())),
        "diagnostics": msgspec.to_builtins([f for kind in by_kind(report) for f in kind.faults]),
    }
    return json.dumps(data, ensure_ascii=False, indent=1) + "\n"


def as_text(report: Report) -> str:
    lines = [report.account()]
    for kind in by_kind(report):
        lines += ["", f"{kind.severity.upper()}: {kind.title} ({len(kind.faults):,})"]
        lines += [f"  {each.place}: {each.message}" for each in kind.faults[:_EXAMPLES_IN_TEXT]]
        if more := len(kind.faults[_EXAMPLES_IN_TEXT:]):
            lines.append(f"  … and {more:,} more")
        lines.append(f"  What to do: {kind.cure}")
    return "\n".join(lines if report.diagnostics else [*lines, "No faults were found."]) + "\n"


def write_report(job: Job, folder: Path) -> None:
    report = job.report
    page = render_template(
        job.settings.folder,
        "report.html",
        library=job.settings.library.name,
        date=long_date(job.date, "eng"),
        records={name: report.records[name] for name in RECORD_COUNTS},
        counts=report.counts,
        kinds=by_kind(report),
    )
    (folder / "report.html").write_text(page, "utf-8", newline="")
    (folder / "report.json").write_text(as_json(report), "utf-8", newline="")
    if (job.scratch / REJECTED).exists():
        shutil.copytree(job.scratch / REJECTED, folder / REJECTED)
