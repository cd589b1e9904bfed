"""How a library's files were read, with all that a person may want to look over or settle."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from catalog.authority.establishing import Authorities
from catalog.authority.variants import Variant
from catalog.collection import Collection
from catalog.collection.loading import SheetColumns
from catalog.compose.formats import Formatter, formatter_for
from catalog.compose.places import Places
from catalog.editions.store import Edition
from catalog.entries.description import Description, describe
from catalog.entries.filed import FiledEntries, decode_description, file_entries
from catalog.pipeline.baseline import News, changes_in_the_book, latest
from catalog.pipeline.building import book_style
from catalog.pipeline.collecting import Collected, collect
from catalog.products.staff.duplicates import Sides, aspects
from catalog.products.staff.headings import likely_variants
from catalog.products.supplement import differences
from catalog.run.job import Job
from catalog.run.report import Report
from catalog.text import plain


class Book(NamedTuple):
    id: str
    author: str
    title: str
    year: str
    call_number: str
    words: str  # by which it is found, in their plain form
    encoded: bytes  # its publication


class Doubt(NamedTuple):
    """A name in a spreadsheet that could be read in another way."""

    sheet: str
    typed: str
    headings: tuple[str, ...]  # that were made of it
    ids: list[str]


class ChangedBook(NamedTuple):
    kind: str
    description: Description
    differences: list[tuple[str, str, str]]


class Review(NamedTuple):
    report: Report
    sheets: list[SheetColumns]
    locations: Counter[str]  # with their copies, hidden or not
    doubts: list[Doubt]
    duplicates: list[Sides]
    variants: list[Variant]
    books: dict[str, Book]  # in the order of their main entries
    authorities: Authorities
    places: Places
    edition: Edition | None  # the last main one
    changes: list[ChangedBook]  # since then
    news: News


def review(job: Job) -> Review:
    settings = job.settings
    collected = collect(job, numbered=True)
    collection, authorities = collected.collection, collected.authorities
    filed = file_entries(job, collection, authorities)
    formatter = formatter_for(book_style(settings), collection, settings)
    baseline = latest(settings, main_only=True)
    old = baseline.collection(job, collected) if baseline else None
    changes = list(_changes(job, old, collection, formatter)) if old else []
    new_ids = [each.description.id for each in changes if each.kind == "added"]
    return Review(
        report=job.report,
        sheets=collected.loaded.sheets,
        locations=collected.locations,
        doubts=_doubts(job.report),
        duplicates=list(_still_apart(collected)),
        variants=likely_variants(job, collection, authorities),
        books=_books(filed),
        authorities=authorities,
        places=formatter.places,
        edition=baseline.edition if baseline else None,
        changes=changes,
        news=News(new_ids, baseline.new_since(settings)) if baseline else News(),
    )


def _doubts(report: Report) -> list[Doubt]:
    ids = defaultdict(list)
    for each in report.diagnostics:
        if each.names:
            ids[each.file, each.names].append(each.id)
    return [Doubt(sheet, names[0], names[1:], some) for (sheet, names), some in ids.items()]


def _still_apart(collected: Collected) -> Iterator[Sides]:
    collection = collected.collection
    for pair in sorted(collected.pairs, key=lambda each: (each.verdict != "same", each)):
        if collection.count(pair.id) and collection.count(pair.other_id):
            one, other = collection.get(pair.id), collection.get(pair.other_id)
            yield Sides(pair, aspects(one), aspects(other))


def _books(filed: FiledEntries) -> dict[str, Book]:
    books = {}
    for told in map(decode_description, filed.table.descriptions()):
        facts = told.main_entry, told.title, told.series, told.call_number, told.isbn, told.id
        books[told.id] = Book(
            told.id, told.main_entry, told.short_title, told.year, told.call_number,
            plain(" ".join((*facts, told.original_title))), filed.collection.encoded(told.id),
        )  # fmt: skip
    return {id: books[id] for id in filed.table.ids()}


def _changes(
    job: Job, old: Collection, new: Collection, formatter: Formatter
) -> Iterator[ChangedBook]:
    for change in changes_in_the_book(job, old, new.following(old), formatter).each():
        yield ChangedBook(
            change.kind,
            describe(change.publication, job.settings),
            differences(change, formatter, job.settings),
        )
