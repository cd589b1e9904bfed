"""What each command does, from the top. Settings are checked before any record is read."""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from catalog.collection import Collection, Publication, gather
from catalog.collection.fields import Fields
from catalog.collection.publication import transform
from catalog.collection.selection import Selection
from catalog.compose.formats import Formatter, Places, places_shown
from catalog.compose.style import Style, load_phrases, load_style
from catalog.configure import source_files
from catalog.diagnostics import CatalogError, Diagnostic, SettingError
from catalog.entries.filed import file_entries
from catalog.job import Job
from catalog.output import Stage, replacing, staged
from catalog.products import front
from catalog.products.book import BookWriter
from catalog.products.cards import card_sheet, write_cards
from catalog.products.export import check_suffix, write_export
from catalog.products.labels import label_sheet, write_labels
from catalog.products.listing import entry_rows
from catalog.products.lists import plan_list, write_list
from catalog.products.report import write_report
from catalog.products.shelflist import write_shelflist
from catalog.products.tables import list_style
from catalog.render.document import write_document

USUAL_PRODUCTS = "book", "shelflist"


def collect(job: Job) -> Collection:
    """The records as they are to be published."""
    settings, fields = job.settings, Fields(job.settings)
    selection = Selection(settings.where, fields)
    collection = gather(job)
    if settings.where or any(field.codes for field in settings.fields.values()):
        collection = transform(job, collection, partial(_select, selection), "Selecting")
    records = job.report.records
    left = records["read"] - records["rejected"] - records["merged"]
    records["published"], records["excluded"] = collection.size, left - collection.size
    return collection


def _select(
    selection: Selection, publication: Publication, faults: list[Diagnostic]
) -> Publication | None:
    if selected := selection(publication, faults):
        faults += selection.fields.unknown_codes(selected)
    return selected


@contextmanager
def publishing(job: Job, output: Path, strict: bool) -> Iterator[Stage]:
    """Products and the report go out together; under --strict, after a warning, the report alone."""
    with staged(output) as stage:
        yield stage
        write_report(job, stage("report"))
        if strict and _problems(job):
            stage.keep_only("report")
    insist(job, strict, f"see {output / 'report.html'}")


def build(job: Job, output: Path, products: Container[str], strict: bool) -> list[Path]:
    style = _book_style(job)
    for product, check_stock in ("cards", card_sheet), ("labels", label_sheet):
        if product in products:
            check_stock(job.settings)
    with publishing(job, output, strict) as stage:
        collection = collect(job)
        if "book" in products:
            _book(job, style, collection).write(stage("book"))
        for product, write in (
            ("shelflist", write_shelflist),
            ("cards", write_cards),
            ("labels", write_labels),
        ):
            if product in products:
                write(job, collection, stage(product))
    return stage.published


def build_list(job: Job, name: str, output: Path, strict: bool) -> list[Path]:
    style = list_style(job)
    plan = plan_list(name, job.settings, style)
    with publishing(job, output, strict) as stage:
        write_list(job, style, plan, collect(job), stage(f"list {name}"))
    return stage.published


def test_sheet(job: Job, product: str, output: Path) -> list[Path]:
    sheet = (card_sheet if product == "cards" else label_sheet)(job.settings)
    style, name = load_style(job.settings, "standard"), f"{product}-test"
    with staged(output) as stage:
        document = front.document(job, style, style.phrases[product], sheet.paper)
        write_document(job, document, sheet.test_page(style), stage(name) / f"{name}.pdf")
    return stage.published


def entries(job: Job, explain: bool = False) -> Iterator[dict[str, str]]:
    style = _book_style(job)
    collection = collect(job)
    formatter = Formatter(style, places_shown(collection, job.settings))
    return entry_rows(job, file_entries(job, collection, explain=explain), formatter)


def export(job: Job, target: Path, strict: bool) -> None:
    check_suffix(target)
    inputs = (path for source in job.settings.source for path in source_files(source, job.settings))
    if target.resolve() in map(Path.resolve, inputs):
        raise SettingError(
            f"{target} is one of the files to be read, which are never changed; name another."
        )
    phrases = load_phrases(job.settings)
    collection = collect(job)
    with replacing(target) as path:
        write_export(job, collection, phrases, path)
        insist(job, strict)


def check(job: Job) -> None:
    """Everything but the painting, since only setting the type shows which fonts are missing."""
    style = _book_style(job)
    for _ in _book(job, style, collect(job)).parts():
        pass


def insist(job: Job, strict: bool, advice: str = "“catalog check” lists them") -> None:
    if strict and (count := _problems(job)):
        raise CatalogError(f"--strict stops at warnings, and met {count:,}; {advice}.")


def _problems(job: Job) -> int:
    return job.report.count("error") + job.report.count("warning")


def _book_style(job: Job) -> Style:
    style = load_style(job.settings)
    Formatter(style, Places({}, {}))  # which refuses a wrong entry format
    return style


def _book(job: Job, style: Style, collection: Collection) -> BookWriter:
    filed = file_entries(job, collection, job.settings.book.division)
    job.report.counts["entries"] = filed.size
    return BookWriter(
        job, Formatter(style, places_shown(collection, job.settings)), filed, collection.size
    )
