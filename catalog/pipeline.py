"""What each command does, from the top."""

from collections.abc import Container, Iterator
from pathlib import Path

from catalog.collection import gather
from catalog.compose.formats import Formatter, places_shown
from catalog.compose.style import load_phrases, load_style
from catalog.configure import source_files
from catalog.diagnostics import CatalogError, SettingError
from catalog.entries.filed import file_entries
from catalog.job import Job
from catalog.output import replacing, staged
from catalog.products import front
from catalog.products.book import write_book
from catalog.products.export import check_suffix, write_export
from catalog.products.listing import entry_rows
from catalog.products.report import write_report
from catalog.products.shelflist import write_shelflist
from catalog.products.typeset import entry_blocks

USUAL_PRODUCTS = "book", "shelflist"


def build(job: Job, output: Path, products: Container[str], strict: bool) -> list[Path]:
    style = load_style(job.settings)
    with staged(output) as stage:
        collection = gather(job)
        if "book" in products:
            entries = file_entries(job, collection)
            job.report.counts["entries"] = entries.size
            write_book(job, style, collection, entries, stage("book"))
        if "shelflist" in products:
            write_shelflist(job, style, collection, stage("shelflist"))
        write_report(job, stage("report"))
        if strict and _problems(job):
            stage.keep_only("report")
    insist(job, strict, f"see {output / 'report.html'}")
    return stage.published


def entries(job: Job, explain: bool = False) -> Iterator[dict[str, str]]:
    style = load_style(job.settings)
    collection = gather(job)
    formatter = Formatter(style, places_shown(collection, job.settings))
    return entry_rows(job, file_entries(job, collection, explain), formatter)


def export(job: Job, target: Path, strict: bool) -> None:
    check_suffix(target)
    inputs = (path for source in job.settings.source for path in source_files(source, job.settings))
    if target.resolve() in map(Path.resolve, inputs):
        raise SettingError(
            f"{target} is one of the files to be read, which are never changed; name another."
        )
    phrases = load_phrases(job.settings)
    collection = gather(job)
    with replacing(target) as path:
        write_export(job, collection, phrases, path)
        insist(job, strict)


def check(job: Job) -> None:
    """Everything but the painting, since only setting the type shows which fonts are missing."""
    style = load_style(job.settings)
    collection = gather(job)
    entries = file_entries(job, collection)
    job.report.counts["entries"] = entries.size
    formatter = Formatter(style, places_shown(collection, job.settings))
    layout = front.product_layout(job, style, "")
    for _ in entry_blocks(job, entries.groups(), entries.size, formatter, layout):
        pass


def insist(job: Job, strict: bool, advice: str = "“catalog check” lists them") -> None:
    if strict and (count := _problems(job)):
        raise CatalogError(f"--strict stops at warnings, and met {count:,}; {advice}.")


def _problems(job: Job) -> int:
    return job.report.count("error") + job.report.count("warning")
