"""A spreadsheet's bytes to numbered rows of text."""

import csv
import datetime
import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from catalog.diagnostics import Diagnostic, fault, quoted
from catalog.errors import CatalogError
from catalog.read import charsets, limits
from catalog.read.files import Content
from catalog.read.sniff import refusal

Row = tuple[int, list[str]]

HEADING_ROWS = 30  # how far down a sheet its headings are looked for

_SEPARATORS = ",;\t|:^~"
_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_AS_TEXT = re.compile(r'="(.*)"|\'([=+@\d-].*)', re.DOTALL)  # two ways to keep Excel from meddling


class Sheet(NamedTuple):
    name: str
    rows: list[Row]


def sheets(
    content: Content, encoding: str, score: Callable[[list[str]], int], faults: list[Diagnostic]
) -> list[Sheet]:
    """`score` tells how much a row looks like the headings, and so which separator is right."""
    data = content.data[:]
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return _workbook(content, data, faults)
    charset = charsets.Charset("utf-8" if content.recoded else encoding or None)
    text = charsets.decode_unicode(data, charset, faults).replace("\ufeff", "").replace("\0", "")
    lines = re.split(r"\r*\n|\r", text.rstrip("\x1a"))
    if max(map(len, lines)) > limits.RECORD_BYTES:
        raise CatalogError(
            f"{content.name} has a line longer than the limit of {limits.RECORD_BYTES >> 20} MB; "
            "it is probably no spreadsheet, so save the list again as CSV."
        )
    csv.field_size_limit(limits.RECORD_BYTES)

    def likeness(separator: str) -> int:
        return max(
            (score(cells) for _, cells in _rows(lines[:HEADING_ROWS], separator, [])), default=0
        )

    return [Sheet("", list(_rows(lines, max(_SEPARATORS, key=likeness), faults)))]


def _rows(lines: list[str], separator: str, faults: list[Diagnostic]) -> Iterator[Row]:
    """A line whose quotation marks do not pair is read by itself, lest it swallow the rest."""
    place = number = 0
    while place < len(lines):
        # A cell of many lines is rare, and the search for its end must not take the whole file.
        ahead = (lines[n] + "\n" for n in range(place, min(place + 500, len(lines))))
        reader = csv.reader(
            ahead, delimiter=separator, skipinitialspace=separator != "\t", strict=True
        )
        number += 1
        try:
            cells, used = next(reader), reader.line_num
        except csv.Error:
            cells, used = _loosely(lines[place], separator), 1
            if lines[place].count('"') % 2:
                message = f"A quotation mark is not closed in {quoted(lines[place], 40)}."
                faults.append(fault("damaged-row", message).at("", number))
        place += used
        yield number, [_text(cell) for cell in cells]


def _loosely(line: str, separator: str) -> list[str]:
    between = re.escape(separator)
    cells = re.findall(
        rf'(?:^|{between})(?: *"((?:[^"]|"")*+)" *(?={between}|$)|([^{between}]*))', line
    )
    return [inside.replace('""', '"') or bare for inside, bare in cells]


def _workbook(content: Content, data: bytes, faults: list[Diagnostic]) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if data.startswith(b"PK"):
            _check_size(content, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        hidden = [s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible]
        faults += (
            fault("unused-column", f"The sheet {quoted(name)} is hidden.") for name in hidden
        )
        found = [book.get_sheet_by_name(name) for name in names if name not in hidden]
        return [Sheet(s.name, list(_numbered(s.to_python(), s.start))) for s in found]
    except (CatalogError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the reader's panics are no Exceptions
        thing = "a word processor's document, or a workbook that is damaged or has a password"
        raise refusal(content, thing) from None


def _numbered(rows: Sequence[Sequence[object]], start: tuple[int, int] | None) -> Iterator[Row]:
    for number, cells in enumerate(rows, start[0] + 1 if start else 1):
        yield number, [_text(cell) for cell in cells]


def _check_size(content: Content, data: bytes) -> None:
    """The reader makes room for every cell up to the farthest, so a small file can fill memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if "worksheets/" in name and (cells := _CELL.findall(archive.read(name))):
                letters = max((column for column, _ in cells), key=lambda c: (len(c), c))
                width = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters)))
                depth = max(int(row[:9]) for _, row in cells)
                if width * depth > limits.SHEET_CELLS:
                    raise CatalogError(
                        f"{content.name} reaches column {letters.decode()} and row {depth:,}, past the "
                        f"limit of {limits.SHEET_CELLS:,} cells; clear the stray cells, or save it as CSV."
                    )


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # all that a spreadsheet keeps; past that is binary noise
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    text = unicodedata.normalize("NFC", str(cell)).replace("\x1f", " ").strip(" \t\n\xa0\u200b")
    text = re.sub(r"[^\S\n]+", " ", text)
    return (found[1] or found[2] or "") if (found := _AS_TEXT.fullmatch(text)) else text
