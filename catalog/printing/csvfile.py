"""CSV that a spreadsheet program opens with every cell still text."""

import codecs
import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

_FORMULA = re.compile(r"\s*[=+@-]|[\t\r]")


def write_rows(stream: TextIO, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([as_text(str(cell)) for cell in row] for row in rows)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Excel takes a file for UTF-8 only by its mark, so one that needs the mark gets it."""
    with path.open("w", encoding="utf-8", newline="") as file:
        write_rows(file, header, rows)
    if not (data := path.read_bytes()).isascii():
        path.write_bytes(codecs.BOM_UTF8 + data)


def as_text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    is_number = re.fullmatch(r"-\d+(\.\d+)?", cell)
    return f"'{cell}" if _FORMULA.match(cell) and not is_number else cell
