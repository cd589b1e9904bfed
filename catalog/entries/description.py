"""A publication to its description: the texts from which every entry is put together."""

import re
from collections.abc import Iterator

from msgspec import Struct

from catalog.collection import Holding, Publication
from catalog.collection.publication import UNNAMED_HOST
from catalog.diagnostics import Diagnostic, fault, quoted
from catalog.entries.brief import brief_title, names_only_the_author, short_name
from catalog.entries.notes import HOST, Note, as_partner, notes_of, with_materials
from catalog.entries.shelfmarks import HeldRun, ShelfMark, shelf_marks
from catalog.marc import Field, Record
from catalog.marc.headings import name_heading
from catalog.marc.imprints import COPYRIGHT, function_of, imprints_of
from catalog.marc.media import is_online, medium
from catalog.marc.numbers import lccn
from catalog.marc.public import link
from catalog.marc.punctuation import close, statement, trim
from catalog.run.phrases import load_phrases, our_phrases
from catalog.settings.schema import Settings

_OTHER_FUNCTIONS = {"0": "produced", "2": "distributed", "3": "manufactured"}
_LATER_PUBLISHERS = {"2": "later_publisher", "3": "current_publisher"}  # by the first indicator


class Description(Struct, frozen=True, array_like=True, gc=False):
    """What prints of a publication. Texts lack their final marks, which the entry formats give."""

    id: str
    main_entry: str = ""
    uniform_title: str = ""
    title: str = ""
    short_title: str = ""
    edition: str = ""
    publication: str = ""  # the imprint; styles and templates know it by this name
    year: str = ""
    extent: str = ""
    series: str = ""
    isbn: str = ""
    notes: tuple[Note, ...] = ()
    original: str = ""  # title to series, in the original script
    original_title: str = ""
    medium: str = ""
    is_online: bool = False
    runs: tuple[HeldRun, ...] = ()
    held: str = ""  # the runs in words, which only the site fills in, for its templates
    marks: tuple[ShelfMark, ...] = ()
    copy_notes: str = ""
    labels: tuple[str, ...] = ()  # names of phrases: its format, "on_order", "changed"
    name: str = ""  # the main entry, shortened
    brief_title: str = ""
    bare_title: str = ""  # the title without responsibility, if that only repeats the heading
    lccn: str = ""
    request_number: str = ""
    language: str = ""

    @property
    def call_number(self) -> str:
        return "; ".join(dict.fromkeys(mark.call_number for mark in self.marks if mark.call_number))


def title_field(record: Record, settings: Settings | None, faults: list[Diagnostic]) -> Field:
    """Returns the 245, or a stand-in for it: with no settings, in the staff's English."""
    title = next((field for field in record.all("245") if trim(field.text("abknp"))), None)
    if title and not trim(title.text("ak")):
        faults.append(fault("no-title", f"The title {quoted(title.text('bnp'))} has no $a.", "245"))
    if title:
        return title
    # Uniform, translated, variant, related and key titles.
    other = record.first("240", "242", "246", "740", "130", "222")
    borrowed = other and trim(other.first("a"))
    text = borrowed or (load_phrases(settings) if settings else our_phrases("eng"))["no_title"]
    faults.append(fault("no-title", f"There is no title, so {quoted(text)} stands in.", "245"))
    is_traced = "1" if borrowed else "0"  # the first indicator
    return Field("245", is_traced + " ", (("a", text),))


def describe(
    publication: Publication, settings: Settings | None = None, title: Field | None = None
) -> Description:
    """Draws what prints from the public facts. `title` is the 245, if the caller has found it."""
    record = publication.public_record
    title = title or title_field(record, settings, [])
    marks, runs = shelf_marks(publication)
    label = medium(record)
    main, short_title = record.main_entry, _heading_text(title)
    imprints = imprints_of(record)
    is_on_order = all(copy.status == "on order" for copy in publication.holdings)
    originals = record.all("880")
    original_title = next((f for f in originals if link(f)[0] == "245"), None)
    return Description(
        id=publication.id,
        main_entry=_heading_text(main),
        uniform_title=_heading_text(printed_uniform_title(record)),
        title=statement(title),
        short_title=short_title,
        name=short_name(main),
        brief_title=brief_title(title, short_title),
        bare_title=statement(title, "c") if names_only_the_author(title, main) else "",
        request_number=publication.request_number,
        language=record.language,
        lccn=lccn(record.value("010", "a")),
        edition=" ".join(with_materials(f, statement(f)) for f in record.all("250", "254", "255")),
        publication=_imprint(imprints),
        year=record.year,
        extent=_extent(record),
        series=_series(record.all("400", "410", "411", "440", "490")),
        isbn=record.value("020", "a").partition(" ")[0].rstrip(":;"),
        notes=(*_other_imprints(imprints), *_with_host(notes_of(record), publication.holdings)),
        original=_original(originals) if originals else "",
        original_title=_heading_text(as_partner(original_title)) if original_title else "",
        medium=label,
        is_online=_can_be_had_online(record, publication),
        labels=tuple(filter(None, (label, "on_order" if is_on_order else "", publication.mark))),
        runs=runs,
        marks=marks,
        copy_notes=" ".join(dict.fromkeys(close(h.note) for h in publication.holdings if h.note)),
    )


def printed_uniform_title(record: Record) -> Field | None:
    """Returns the 240, unless a first indicator of 0 says that it is not printed."""
    return next((field for field in record.all("240") if field.indicators[0] != "0"), None)


def original_heading(record: Record, field: Field) -> Field | None:
    """Returns the heading field in its original script, if an 880 has it."""
    number = link(field)[1] if field.first("6") else ""
    if not number:
        return None
    pair = field.tag, number
    return next((as_partner(other) for other in record.all("880") if link(other) == pair), None)


def _heading_text(field: Field | None) -> str:
    named = field and name_heading(field, "")
    return named.text if named else ""


def _can_be_had_online(record: Record, publication: Publication) -> bool:
    # An 856 with the indicators 40 is a web link to the resource itself.
    has_a_link = any(field.indicators == "40" for field in record.all("856"))
    return has_a_link or any(map(publication.is_remote, publication.holdings)) or is_online(record)


def _with_host(notes: list[Note], copies: tuple[Holding, ...]) -> list[Note]:
    """A part that stands with its host says so, even if its record has only the host's number."""
    if copies[0].host in ("", UNNAMED_HOST) or any(
        note.tag in (HOST, "501", "580") for note in notes
    ):
        return notes
    return [*notes, Note(HOST, close(copies[0].host), "host")]


def _extent(record: Record) -> str:
    extents = (with_materials(field, statement(field)) for field in record.all("300"))
    return "; ".join(filter(None, dict.fromkeys(extents)))


def _imprint(imprints: list[Field]) -> str:
    """The first statement, which borrows another's date if it has no year of its own."""
    if not imprints:
        return ""
    first = imprints[0]
    dates = [field.first("c") for field in imprints if field.first("c")]
    date = next((date for date in dates if re.search(r"\d", date)), "".join(dates[:1]))
    if date == first.first("c"):
        return statement(first)
    undated = [subfield for subfield in first.subfields if subfield[0] != "c"]
    return statement(first.having((*undated, ("c", date))))


def _other_imprints(imprints: list[Field]) -> Iterator[Note]:
    """Yields further publishers under the tag 260, and those with another function under 264."""
    for field in imprints[1:]:
        text = close(with_materials(field, statement(field)))
        if not field.all("ab") or statement(field) == statement(imprints[0]):
            continue
        if function_of(field) in _OTHER_FUNCTIONS:
            yield Note("264", text, _OTHER_FUNCTIONS[function_of(field)])
        elif function_of(field) != COPYRIGHT:
            yield Note("260", text, _LATER_PUBLISHERS.get(field.indicators[0], "also_published"))


def _series(fields: list[Field]) -> str:
    statements = (
        with_materials(field, trim(statement(field, "lwxyz")).removesuffix(" ;"))
        for field in fields
    )
    bare = (text[1:-1] if text[:1] + text[-1:] == "()" else text for text in statements)
    return " ".join(f"({text})" for text in dict.fromkeys(bare) if text)


def _original(originals: list[Field]) -> str:
    areas = [
        close(statement(field))
        for tags in (("245",), ("250",), ("260", "264"))
        for field in originals
        if link(field)[0] in tags
    ]
    series = _series([field for field in originals if link(field)[0] in ("440", "490")])
    return " — ".join(filter(None, [*areas, series]))
