"""Building the products, and the commands that only read."""

import dataclasses
from collections.abc import Container, Iterator
from contextlib import contextmanager
from pathlib import Path

from msgspec.structs import replace

from catalog.authority.establishing import Authorities
from catalog.collection import Collection
from catalog.collection.fields import Fields
from catalog.collection.selection import Selection
from catalog.compose.formats import Formatter, formatter_for
from catalog.compose.places import NOWHERE
from catalog.compose.style import Style, load_style
from catalog.entries.filed import FiledEntries, file_entries
from catalog.errors import CatalogError
from catalog.output import Stage, staged
from catalog.pipeline import browsing
from catalog.pipeline.baseline import Baseline, News, find_baseline, news_of, nothing_new
from catalog.pipeline.collecting import Collected, collect, empty_selection, select
from catalog.printing import front_matter
from catalog.printing.tables import list_style
from catalog.products.book.writer import BookWriter
from catalog.products.book_lists import plan_list, write_list
from catalog.products.cards.changes import changed_cards, changed_copies
from catalog.products.cards.sets import card_sheet, write_cards
from catalog.products.labels import label_sheet, write_labels
from catalog.products.shelflist import in_shelf_order, write_shelflist
from catalog.products.site import Extras, write_site
from catalog.products.staff.entries import entry_rows
from catalog.products.staff.headings import HeadingOptions, write_headings, write_suggestions
from catalog.products.staff.report import write_report
from catalog.render.document import write_document
from catalog.run.job import Job
from catalog.settings.schema import Settings

# The products that show the new books, and whose request slips and forms need the books' numbers.
_TO_CHOOSE_FROM = "site", "browse", "ebook"


@contextmanager
def publishing(job: Job, output: Path, strict: bool) -> Iterator[Stage]:
    """Publishes what is written on the stage. Under --strict, a warning publishes only the report."""
    with staged(job, output) as stage:
        yield stage
        job.report.add(stage.strays())
        write_report(job, stage.folder_for("report"))
        if strict and _problems(job):
            stage.keep_only("report")
    fail_if_strict(job, strict, f"see {output / 'report.html'}")


def build(
    job: Job, output: Path, products: Container[str], strict: bool, since: str | None = None
) -> list[Path]:
    """Makes the products. With `since`, cards and labels are only of what is new or changed."""
    check_settings(job.settings, products)
    baseline = find_baseline(job, since) if since else None
    with publishing(job, output, strict) as stage:
        collected = collect(job, numbered=any(each in products for each in _TO_CHOOSE_FROM))
        write_products(job, collected, products, stage, baseline)
    return stage.published


def check_settings(settings: Settings, products: Container[str]) -> None:
    """Refuses a wrong style or stock before any record is read."""
    book_style(settings)
    for product, check_stock in ("cards", card_sheet), ("labels", label_sheet):
        if product in products:
            check_stock(settings)
    if any(each in products for each in browsing.WRITERS):
        browsing.check_browsing(settings)


def write_products(
    job: Job,
    collected: Collected,
    products: Container[str],
    stage: Stage,
    baseline: Baseline | None = None,
    edition: str = "",
) -> None:
    """Writes each product that is named into its folder on the stage."""
    collection, authorities = collected.collection, collected.authorities
    job = with_members_name(job, collection)
    formatter = formatter_for(book_style(job.settings), collection, job.settings)
    extras, filed, news = Extras(), None, News()
    if any(each in products for each in _TO_CHOOSE_FROM):
        news = news_of(job, collected, formatter, baseline, but=edition)
    if "book" in products or "site" in products:
        filed = _filed(job, collection, authorities, all_titles="site" in products)
    if filed and "book" in products:
        keyed = formatter_for(formatter.style, collection, job.settings, with_symbols=True)
        book = BookWriter(job, keyed, filed, collection.size, edition)
        book.write(stage.folder_for("book"))
        extras = Extras(book.volumes, book.printed)
    if "shelflist" in products or "site" in products:
        shelves = in_shelf_order(job, collection, filed)
    if "shelflist" in products:
        write_shelflist(job, collection, shelves, stage.folder_for("shelflist"))
    if filed and "site" in products:
        extras = extras._replace(
            references=authorities.references, new_ids=news.ids, since=news.caption
        )
        write_site(
            job, formatter, collection, filed, shelves, extras, stage.folder_for("site") / "site"
        )
    if folders := {each: stage.folder_for(each) for each in browsing.WRITERS if each in products}:
        browsing.write_browsing(job, collection, news, folders)
    if "cards" in products or "labels" in products:
        _write_slips(job, collected, products, stage, baseline)


def _write_slips(
    job: Job,
    collected: Collected,
    products: Container[str],
    stage: Stage,
    baseline: Baseline | None,
) -> None:
    """Writes the cards and the labels: with a baseline, only of what is new or changed."""
    collection, authorities = collected.collection, collected.authorities
    old = baseline.collection(job, collected) if baseline else None
    if "cards" in products:
        wanted = (
            changed_cards(
                job, old, collection, baseline.caption(job.settings), stage.folder_for("cards")
            )
            if baseline and old
            else collection
        )
        write_cards(job, wanted, authorities, stage.folder_for("cards"))
        if baseline and not wanted.size:
            job.report.add([nothing_new("cards", baseline)])
    if "labels" in products:
        wanted = changed_copies(job, old, collection) if old else collection
        write_labels(job, wanted, stage.folder_for("labels"))
        if baseline and not wanted.size:
            job.report.add([nothing_new("labels", baseline)])


def with_members_name(job: Job, collection: Collection, *more: Selection) -> Job:
    """Returns the job with a member's name for the library's, if only its books are selected."""
    settings = job.settings
    code, *others = list(collection.libraries) or [""]
    name = settings.library_names.get(code)
    selections = Selection(settings.where, Fields(settings)), *more
    if others or not name or not any("library" in each.names for each in selections):
        return job
    library = replace(settings.library, name=name)
    return dataclasses.replace(job, settings=replace(settings, library=library))


def build_list(job: Job, name: str, output: Path, strict: bool) -> list[Path]:
    style = list_style(job.settings)
    plan = plan_list(name, job.settings, style)
    with publishing(job, output, strict) as stage:
        collection = collect(job).collection
        listed = select(job, collection, plan.selection)
        if collection.size and not listed.size:
            job.report.add([empty_selection(plan.selection)])
        write_list(
            with_members_name(job, listed, plan.selection),
            style,
            plan,
            listed,
            stage.folder_for(f"list {name}"),
        )
    return stage.published


def headings(
    job: Job, output: Path, wanted: HeadingOptions, since: str | None, review: bool, strict: bool
) -> list[Path]:
    baseline = find_baseline(job, since) if since else None
    with publishing(job, output, strict) as stage:
        collected = collect(job)
        collection, authorities = collected.collection, collected.authorities
        if baseline:
            wanted = wanted._replace(
                known=baseline.collection(job, collected), since=baseline.caption(job.settings)
            )
        if review:
            write_suggestions(job, collection, authorities, stage.folder_for("suggestions"))
        else:
            write_headings(job, collection, authorities, wanted, stage.folder_for("headings"))
    return stage.published


def test_sheet(job: Job, product: str, output: Path) -> list[Path]:
    """Prints only the outlines of cards or labels, for checking a printer."""
    sheet = (card_sheet if product == "cards" else label_sheet)(job.settings)
    style, name = load_style(job.settings, "standard"), f"{product}-test"
    with staged(job, output) as stage:
        document = front_matter.document(job.settings, style, style.phrases[product], sheet.paper)
        write_document(
            job, document, sheet.test_page(style), stage.folder_for(name) / f"{name}.pdf"
        )
    return stage.published


def entries(job: Job, explain: bool = False) -> Iterator[dict[str, str]]:
    style = book_style(job.settings)
    collection, authorities, *_ = collect(job)
    formatter = formatter_for(style, collection, job.settings)
    return entry_rows(
        job.workers, file_entries(job, collection, authorities, explain=explain), formatter
    )


def check(job: Job) -> None:
    """Does all but the painting, since only setting the type shows which fonts are missing."""
    check_settings(job.settings, ())
    collection, authorities, *_ = collect(job)
    formatter = formatter_for(book_style(job.settings), collection, job.settings)
    for _ in BookWriter(
        job, formatter, _filed(job, collection, authorities), collection.size
    ).parts():
        pass


def fail_if_strict(job: Job, strict: bool, advice: str = "“catalog check” lists them") -> None:
    if strict and (count := _problems(job)):
        raise CatalogError(f"--strict stops at errors and warnings, and met {count:,}; {advice}.")


def _problems(job: Job) -> int:
    return job.report.count("error") + job.report.count("warning")


def book_style(settings: Settings) -> Style:
    style = load_style(settings)
    Formatter(style, NOWHERE)  # which refuses a wrong entry format
    return style


def _filed(
    job: Job, collection: Collection, authorities: Authorities, all_titles: bool = False
) -> FiledEntries:
    filed = file_entries(
        job, collection, authorities, job.settings.book.division, all_titles=all_titles
    )
    job.report.counts["entries"] = filed.size
    return filed
