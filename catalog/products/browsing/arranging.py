"""A collection's books in the sections and the order of the browsing catalog."""

from collections import Counter
from collections.abc import Iterator, Mapping, Set
from itertools import groupby, islice, repeat
from math import ceil
from typing import NamedTuple

from msgspec import Struct, msgpack
from msgspec.structs import replace

from catalog.collection import Collection, Publication
from catalog.collection.fields import Fields, View
from catalog.collection.selection import Selection
from catalog.collection.sorted_rows import SortedRows, put_in_order_knowing
from catalog.diagnostics import Diagnostic
from catalog.entries.brief import short_name
from catalog.entries.description import describe, title_field
from catalog.entries.filed import FiledEntries, decode_description
from catalog.entries.shelving import Shelves
from catalog.marc import Field, Record
from catalog.marc.headings import name_heading, split_at_title
from catalog.products.browsing.blurbs import Blurb, person_of, series_of, summary_of
from catalog.products.browsing.classes import topics
from catalog.products.browsing.placing import BIOGRAPHY, FICTION, NONFICTION, Placing, place
from catalog.products.browsing.sections import DEEPEST, Choice, check_names, plan_sections
from catalog.run.job import Job
from catalog.settings.schema import Settings
from filing import call_number_key, heading_key
from filing.keys import Filed, file_heading, number_key

_MOST_IN_A_SECTION = 250
_MOST_AUTHORS = 3  # of one book, in the index


class Indexed(NamedTuple):
    key: bytes
    text: str
    letter: str


class _Order(Struct, frozen=True, array_like=True, gc=False):
    """The start of a `Book`, which is quicker to read than all of it."""

    choice: Choice
    key: bytes
    mark: str  # by which a long section is parted: a letter, or a class


class Book(_Order, frozen=True):
    blurb: Blurb
    authors: list[Indexed]
    title: Indexed


class Section(NamedTuple):
    captions: tuple[str, ...]  # from its part down
    size: int
    span: str = ""  # of its letters or classes, if it is a piece of a long one
    colon: str = ":"  # as the language spaces it

    @property
    def heads(self) -> tuple[str, ...]:
        """Returns the captions as they print. A span has a level of its own, if one is left."""
        if len(self.captions) < DEEPEST:
            return *self.captions, *filter(None, [self.span])
        return *self.captions[:-1], self.name

    @property
    def name(self) -> str:
        return f"{self.colon} ".join(filter(None, (self.captions[-1], self.span)))


decode_book = msgpack.Decoder(Book).decode
_decode_order = msgpack.Decoder(_Order).decode


class Arrangement(NamedTuple):
    sections: list[Section]
    rows: SortedRows

    def rows_of(self, ids: Set[str]) -> list[bytes]:
        if not ids:
            return []
        return [row for row in self.rows if decode_book(row).blurb.description.id in ids]

    def each(self) -> Iterator[tuple[Section, list[bytes]]]:
        """Yields each section with its books, encoded."""
        rows = iter(self.rows)
        return ((section, list(islice(rows, section.size))) for section in self.sections)


class Contents(NamedTuple):
    """What the PDF and the e-book both have."""

    title: str
    arrangement: Arrangement
    new: list[bytes]  # the books that have come since an edition, encoded
    since: str  # the words that head those


def new_captions(captions: tuple[str, ...], before: tuple[str, ...]) -> list[tuple[int, str]]:
    """Returns each of a section's captions that the section before lacks, with its level from 0."""
    pairs = enumerate(zip(captions, before, strict=False))
    same = next((level for level, (one, other) in pairs if one != other), len(before))
    return list(enumerate(captions))[min(same, len(captions) - 1) :]


def own_sections(settings: Settings) -> list[tuple[str, Selection]]:
    """Returns the library's own sections, or raises SettingError for anything wrong in [browse]."""
    check_names(settings)
    source = f"{settings.file}, [[browse.section]]"
    fields = Fields(settings)
    return [(each.name, Selection(each.where, fields, source)) for each in settings.browse.section]


def arrange(
    job: Job, collection: Collection, phrases: Mapping[str, str], filed: FiledEntries | None = None
) -> Arrangement:
    """If the books are `filed` already, their descriptions are used again."""
    maker = _Maker(
        Shelves(job.settings, collection.numbering), own_sections(job.settings), phrases["colon"]
    )
    described = filed.table.descriptions() if filed else repeat(b"")
    unsorted = put_in_order_knowing(job, collection, described, maker.rows, "Sorting by kind")
    counts = Counter(_decode_order(row).choice for row in unsorted)
    plan = plan_sections(counts, job.settings, phrases)
    rows = SortedRows(job.database)
    for batch in unsorted.batches():
        orders = map(_decode_order, batch)
        keys = (plan.keys[each.choice] + each.key for each in orders)
        rows.add(list(zip(keys, batch, strict=True)))
    sections: list[Section] = []
    for number, same in groupby(map(_decode_order, rows), lambda each: plan.numbers[each.choice]):
        sections += _parted(plan.captions[number], [each.mark for each in same], phrases["colon"])
    return Arrangement(sections, rows)


def _parted(captions: tuple[str, ...], marks: list[str], colon: str) -> Iterator[Section]:
    """Parts a long section where its letters or classes change: Mystery: A–F."""
    share = len(marks) / ceil(len(marks) / _MOST_IN_A_SECTION)
    parts: list[list[str]] = [[]]
    for _, same in groupby(marks):
        some = list(same)
        if len(parts[-1]) + len(some) / 2 > share and parts[-1]:
            parts.append([])
        parts[-1] += some
    if len(parts) == 1:
        yield Section(captions, len(marks), colon=colon)
        return
    for part in parts:
        known = [mark for mark in part if mark]
        yield Section(captions, len(part), "–".join(dict.fromkeys(known[:1] + known[-1:])), colon)


class _Maker(NamedTuple):
    shelves: Shelves
    own: list[tuple[str, Selection]]
    colon: str

    def rows(
        self, whole: Publication, described: bytes, faults: list[Diagnostic]
    ) -> Iterator[tuple[bytes, Book]]:
        settings = self.shelves.settings
        told = decode_description(described) if described else describe(whole, settings)
        book = replace(whole, record=whole.public_record)
        record = book.record
        placing = place(book, told.medium, self.shelves, settings.browse.drop)
        own = next((name for name, wanted in self.own if _holds(wanted, whole)), "")
        choice: Choice = ((own,), ()) if own else (placing.path, placing.apart)
        title = self._filed(record, title_field(record, settings, []))
        person = person_of(record, placing.mark) if placing.path == (BIOGRAPHY,) else None
        series, number = series_of(record)
        if placing.path[0] == NONFICTION:
            lead, mark = _by_class(placing)
        else:
            first = self._filed(record, person or record.main_entry) or title
            lead, mark = (first.key, _letter(first)) if first else (b"", "")
        key = bytes([_ORDER.get(placing.path[0], len(_ORDER))]) + lead
        if placing.path[0] == NONFICTION and (author := self._filed(record, record.main_entry)):
            key += author.key
        if series and number:  # so that a series stands together, in reading order
            key += heading_key(series, rules=settings.filing) + number_key(number, settings.filing)
        key += (title.key if title else b"") + f"{told.year}\0{told.id}".encode()
        blurb = Blurb(
            replace(told, notes=(), name="" if record.first("130") else told.name),
            summary_of(record, settings.browse.summary, short_name(person), self.colon),
            series if number else "",
            number,
            short_name(person),
            leads_with_author=placing.path[0] != NONFICTION and not person,
        )
        named = (
            Indexed(title.key, told.brief_title, title.letter) if title else Indexed(b"", "", "")
        )
        yield b"", Book(choice, key, mark, blurb, list(self._authors(record)), named)

    def _authors(self, record: Record) -> Iterator[Indexed]:
        for field in record.all("100", "110", "111", "700")[:_MOST_AUTHORS]:
            name = replace(split_at_title(field)[0], tag=f"1{field.tag[1:]}")
            if filed := self._filed(record, name):
                yield Indexed(filed.key, short_name(name), filed.letter)

    def _filed(self, record: Record, field: Field | None) -> Filed | None:
        settings = self.shelves.settings
        is_a_title = field and field.tag in ("130", "245")
        language = (record.language if is_a_title else "") or settings.library.language
        named = field and name_heading(field, language)
        return file_heading(named.heading, settings.filing) if named else None


_ORDER = {FICTION: 0, BIOGRAPHY: 1, NONFICTION: 2}  # where they share a section


def _letter(filed: Filed) -> str:
    """Figures and other scripts have names in its place, which would make no span."""
    return filed.letter if len(filed.letter) == 1 else ""


def _holds(selection: Selection, book: Publication) -> bool:
    return any(selection.holds(View(book, copy)) for copy in book.holdings)


def _by_class(placing: Placing) -> tuple[bytes, str]:
    """Returns a key by topic and class number, and the start of that number."""
    topic = placing.path[1:]
    rank = next((n for n, each in enumerate(topics()) if each == topic), len(topics()))
    if not placing.class_number:
        return bytes([rank, 0xFF]), ""
    number, scheme, _ = placing.class_number
    mark = number[:5].rstrip(".") if scheme == "dewey" else number.partition(".")[0].strip()
    return bytes([rank]) + call_number_key(number, scheme) + b"\0\0", mark
