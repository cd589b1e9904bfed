"""A book's facts as a form shows them, and a changed form to lines of the corrections file."""

import re
from collections.abc import Iterator, Mapping, Sequence

from catalog.collection import Publication
from catalog.collection.corrections import Corrections
from catalog.errors import CatalogError
from catalog.marc import Field, Record, Subfield
from catalog.marc.headings import heading_subfields, is_subject, name_heading
from catalog.marc.punctuation import trim
from catalog.marc.subdivisions import DASH, TYPED_DASH
from catalog.names import code_name
from catalog.text import plain
from filing.articles import nonfiling_count

LABELS = {
    "title": "Title",
    "subtitle": "Subtitle",
    "author": "Author",
    "publisher": "Publisher",
    "year": "Year",
    "call_number": "Call number",
}
_PUBLISHED = "1"  # the second indicator of the 264 that names the publisher


def facts_of(book: Publication) -> dict[str, str]:
    record = book.record
    title, imprint = record.first("245"), _imprint(record)
    author = name_heading(record.main_entry, "") if record.main_entry else None
    return {
        "title": trim(title.first("a")) if title else "",
        "subtitle": trim(title.first("b")) if title else "",
        "author": trim(author.text) if author else "",
        "publisher": trim(imprint.first("b")),
        "year": trim(imprint.first("c")),
        "call_number": book.holdings[0].shelf_mark,
    }


def subjects_of(book: Publication) -> dict[str, Field]:
    """Returns its subjects by the way in which they are typed."""
    named = ((name_heading(field, ""), field) for field in filter(is_subject, book.record.fields))
    return {heading.text.replace(DASH, TYPED_DASH): field for heading, field in named if heading}


def ids_of(book: Publication, corrections: Corrections, whole: bool) -> list[str]:
    """Returns the id by which corrections know it; for the `whole`, those of merged records too."""
    renumbered = {
        action.text: id
        for id, some in corrections.by_id.items()
        for correction in some
        for action in correction.actions
        if action.verb == "renumber"
    }
    ids = [book.id, *(member.id for member in book.members if whole)]
    return [renumbered.get(id, id) for id in ids]


def actions_for(
    book: Publication, facts: Mapping[str, str], subjects: Sequence[str], language: str
) -> list[str]:
    """Returns the corrections that give the book these facts and subjects."""
    record, old = book.record, facts_of(book)
    new = {name: " ".join(facts.get(name, text).split()) for name, text in old.items()}
    changed = {name: text for name, text in new.items() if text != old[name]}
    for name in "title", "call_number":
        if changed.get(name) == "":
            raise CatalogError(f"{LABELS[name]} cannot be made empty. Type the right one.")
    title, imprint = record.first("245") or Field("245", "10"), _imprint(record)
    actions = [
        *_set(record, title, {"a": changed.get("title"), "b": changed.get("subtitle")}),
        *_set(record, imprint, {"b": changed.get("publisher"), "c": changed.get("year")}),
    ]
    if "title" in changed:
        own = record.language if record.language not in ("", "und") else language
        actions.append(f"set 245 {title.indicators[0].strip() or 1}{_skipped(new['title'], own)}")
    if "year" in changed:
        year = re.search(r"\d{4}", changed["year"])
        actions.append(f"set 008/07-10 {year[0] if year else 'uuuu'}")
    if "author" in changed:
        actions += _author(record.main_entry, changed["author"])
    if "call_number" in changed:
        actions.append(f"shelve {changed['call_number']}")
    return [*actions, *_subjects(book, subjects)]


def _imprint(record: Record) -> Field:
    published = (field for field in record.all("264") if field.indicators[1] == _PUBLISHED)
    return next(published, None) or record.first("260") or Field("260", "  ")


def _skipped(title: str, language: str) -> int:
    return min(9, nonfiling_count(title, language))  # an indicator is one figure


def _set(record: Record, field: Field, texts: Mapping[str, str | None]) -> Iterator[str]:
    """Sets the subfields that have a text, and removes those whose text is empty."""
    # The mark that leads to the next subfield stays.
    new = {
        code: text and text + field.first(code)[len(trim(field.first(code))) :]
        for code, text in texts.items()
        if text is not None
    }
    if (
        new and record.all(field.tag)[1:]
    ):  # it is named by its words, which the first line would change
        subfields = [(code, new.pop(code, text)) for code, text in field.subfields]
        yield f"set {_naming(field)} {_contents(field.having([*subfields, *new.items()]))}"
        return
    for code, text in new.items():
        yield (
            f"set {field.tag} {_written([(code, text)])}" if text else f"remove {field.tag} ${code}"
        )


def _author(old: Field | None, text: str) -> Iterator[str]:
    roles = tuple(old.all("e")) if old else ()
    # Like a name in a spreadsheet, it is turned round unless it has its comma.
    new = code_name(text, as_typed="," in text).field("1", roles) if text else None
    if old and not (new and new.tag == old.tag):
        yield f"remove {old.tag}"
    if new:
        yield f"set {new.tag} {_contents(new)}"


def _subjects(book: Publication, typed: Sequence[str]) -> Iterator[str]:
    old = subjects_of(book)
    wanted = dict.fromkeys(filter(None, (" ".join(text.split()) for text in typed)))
    dropped = [field for text, field in old.items() if text not in wanted]
    yield from (f"remove {_naming(field)}" for field in dropped)
    for text in wanted:
        if text not in old:
            yield f"enter subject {text}"
        elif any(_words(field) in _words(old[text]) for field in dropped):
            # To remove Cats has taken Cats--Fiction too.
            yield f"add {old[text].tag} {_contents(old[text])}"


def _words(field: Field) -> str:
    return plain(field.text())


def _naming(field: Field) -> str:
    """Returns how a correction names this field among others with its tag."""
    texts = [text for _, _, text in heading_subfields(field)] if is_subject(field) else []
    words = re.sub('["“”]', " ", " ".join(texts) or field.text())
    return f'{field.tag} "{words.strip()}"'


def _contents(field: Field) -> str:
    return f"{field.indicators.replace(' ', '#')} {_written(field.subfields)}"


def _written(subfields: Sequence[Subfield]) -> str:
    return "".join(f"${code}{text.replace('$', '{dollar}')}" for code, text in subfields if text)
