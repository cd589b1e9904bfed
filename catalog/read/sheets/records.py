"""A spreadsheet's rows to records, with the rows for copies of one book made one."""

import hashlib
import re
from collections.abc import Iterator
from itertools import chain, repeat
from typing import NamedTuple

from catalog.diagnostics import Diagnostic, fault, quoted
from catalog.errors import CatalogError
from catalog.marc import Field, Record
from catalog.marc.numbers import isbn13
from catalog.read.files import Content
from catalog.read.raw import Raw, to_raw
from catalog.read.sheets.brief import Brief, Habits
from catalog.read.sheets.columns import IGNORE, Columns
from catalog.read.sheets.grid import HEADING_ROWS, Row, Sheet, sheets
from catalog.read.sheets.persons import name_order
from catalog.settings import Source
from catalog.text import plain
from filing import call_number_key

_DITTO = "ditto", "do.", '"', "''", "”", "〃"
_NOTHING = "n/a", "#n/a", "-", "--", "—", "?"
_DIVIDERS = "fiction", "non fiction", "nonfiction"
_DEWEY = re.compile(r"\d{3}[.,]\d|\d{3} [A-Za-z]|\d\d?\.\d+$")
_SOME_BOOK = "title", "author", "author_surname", "isbn", "call_number", "barcode"


class _Row(NamedTuple):
    number: int
    record: Record
    faults: list[Diagnostic]


def read(content: Content, source: Source) -> list[tuple[int, Raw, tuple[Diagnostic, ...]]]:
    """Each record with the number of its first row, and its faults."""
    columns, faults = Columns(source.columns), list[Diagnostic]()
    found = sheets(content, source.encoding, columns.score, faults)
    if skipped := set(map(plain, source.skip_sheets)) - {""}:
        found = [sheet for sheet in found if plain(sheet.name) not in skipped]
    headed = {sheet.name: _heading_row(sheet, columns) for sheet in found}
    if all(place is None for place in headed.values()):
        raise _no_headings(content, found)
    if len(used := [quoted(name) for name in headed if headed[name] is not None]) > 1:
        faults.append(fault("several-sheets", f"These are all read: {', '.join(used)}."))
    books: dict[str, list[_Row]] = {}
    for sheet in found:
        if (place := headed[sheet.name]) is not None:
            for row in _rows(sheet, place, columns, source, faults):
                books.setdefault(_identity(row.record), []).append(row)
        elif any(any(cells) for _, cells in sheet.rows):
            faults.append(
                fault("unused-column", f"The sheet {quoted(sheet.name)} has no column of titles.")
            )
    records, faults = [], [each.at(content.name, each.record) for each in faults]
    for identity, rows in books.items():
        own = (each.at("", row.number) for row in rows for each in row.faults)
        records.append((rows[0].number, to_raw(_merge(identity, rows)), (*faults, *own)))
        faults = []  # those of the whole file go with its first record
    return records


def _heading_row(sheet: Sheet, columns: Columns) -> int | None:
    scores = [columns.score(cells) for _, cells in sheet.rows[:HEADING_ROWS]]
    return scores.index(max(scores)) if any(scores) else None


def _no_headings(content: Content, found: list[Sheet]) -> CatalogError:
    rows = (cells for sheet in found for _, cells in sheet.rows[:HEADING_ROWS])
    first = next((", ".join(filter(None, cells)) for cells in rows if any(cells)), "")
    shown = quoted("".join(c for c in first if c.isprintable()), 50)
    return CatalogError(
        f"{content.name} is not MARC, and as a spreadsheet it has no column headed Title (it starts "
        f"{shown}); put a row of headings above the books, or name the columns under [[source]]."
    )


def _rows(
    sheet: Sheet, place: int, columns: Columns, source: Source, faults: list[Diagnostic]
) -> Iterator[_Row]:
    (first, headings), body = sheet.rows[place], sheet.rows[place + 1 :]
    roles = columns.roles(headings)
    used = {column for _, cells in body for column, text in enumerate(cells) if text}
    unused = [quoted(h) for n, h in enumerate(headings) if n in used and not roles[n]]
    if unused:
        faults.append(fault("unused-column", f"Not used: {', '.join(unused)}.").at("", first))
    habits = _habits(body, roles, source)
    if habits.names.surnames_first:
        message = "The authors seem to be written surname first, and are all read so."
        faults.append(fault("doubtful-guess", message).at("", first))
    above: list[str] = []
    for number, typed in body:
        cells = [
            up if text.lower() in _DITTO else text
            for text, up in zip(typed, chain(above, repeat("")), strict=False)
        ]
        above = cells if any(cells) else above
        row: dict[str, list[str]] = {}
        for role, text in zip(roles, cells, strict=False):
            if (
                role
                and role != IGNORE
                and text
                and (role == "title" or text.lower() not in _NOTHING)
            ):
                row.setdefault(role, []).append(text)
        if not any(cells) or _are_headings(cells, headings):
            continue
        title = plain(row.get("title", ["x"])[0])
        is_filler = title in ("total", "totals", "grand total") or (
            len(row) == 1 and (not title or title in _DIVIDERS)
        )
        if not any(role in row for role in _SOME_BOOK) or (is_filler and "author" not in row):
            message = f"The row {quoted(', '.join(filter(None, cells)), 40)} names no book."
            faults.append(
                fault("filler-row" if is_filler else "damaged-row", message).at("", number)
            )
            continue
        brief = Brief(row, habits)
        if any(cells[len(headings) :]):
            message = f"The row has {len(cells)} cells under {len(headings)} headings."
            brief.faults.append(fault("damaged-row", message))
        yield _Row(number, brief.record(), brief.faults)


def _habits(body: list[Row], roles: list[str | None], source: Source) -> Habits:
    def column(role: str) -> list[str]:
        return [c[n] for _, c in body for n, each in enumerate(roles[: len(c)]) if each == role]

    # A column of 1, 2, 3 holds running numbers; one with 823.914 in it holds Dewey numbers.
    has_dewey = any(map(_DEWEY.match, column("call_number")))
    return Habits(source.recase, has_dewey, name_order(column("author")))


def _are_headings(cells: list[str], headings: list[str]) -> bool:
    """As where lists were pasted together, each with its own spacing and capitals."""
    same = sum(bool(a) and a.lower() == b.lower() for a, b in zip(cells, headings, strict=False))
    return 2 * same > sum(map(bool, cells))


def _identity(record: Record) -> str:
    """The same for copies of one edition, wherever their rows stand."""
    described = (
        field.text() for field in record.all("100", "110", "111", "130", "245", "250", "260")
    )
    kind = record.leader[6:8] + record.fixed[23] + record.fixed[29] + record.control("007")
    text = "\n".join((*map(plain, described), isbn13(record.value("020", "a")), kind))
    if not record.first("245"):  # nothing shows two such rows to be one book
        text += repr(record.all("852"))
    return "s" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]


def _merge(identity: str, rows: list[_Row]) -> Record:
    records = sorted((row.record for row in rows), key=lambda each: (-len(each.fields), repr(each)))
    ids = [id for each in records if (id := each.control("001"))]
    fields = [Field("001", data=min(ids, key=call_number_key, default=identity))]
    for number, record in enumerate(records):
        tags = {field.tag for field in fields}
        for field in record.without(["001"]).fields:
            is_new = field.tag not in tags or (field.tag >= "500" and field not in fields)
            if not number or is_new or field.tag == "852":
                fields.append(field)
    return Record(records[0].leader, tuple(sorted(fields, key=lambda field: field.tag)))
