"""What people put in a list beside its books: ditto marks, totals and dividing rows."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from catalog.diagnostics import Diagnostic
from catalog.read.sheets.columns import IGNORE
from catalog.read.sheets.grid import Sheet
from catalog.read.sheets.layout import TableLayout
from catalog.read.sheets.markup import clean
from catalog.read.sheets.rows import NAME_ROLES, Cells
from catalog.read.sheets.statuses import HELD, heading_status
from catalog.text import plain

_DITTO = re.compile(r"""(?i)ditto\.?|do\.|-do-|"|''|”|〃|idem\.?|ibid\.?|same|(same )?as above""")
_SPOILED = r"#(?i:n/a|(value|ref|name)[!?])"  # what a formula leaves
_NOTHING = re.compile(rf"{_SPOILED}|(?i:n/a|null|none)|nan|NaN|[-–—?]+")
_LISTS = *NAME_ROLES, "subjects", "genre", "tags", "barcode"
_TOTAL = re.compile(
    r"((grand |sub ?)?totals?|итого|всего|summe|totale|jumlah)"
    r"( (cost|price|value|books|copies|titles|items))?( \d+)*"
    r"|(total )?number of (books|titles|copies)( \d+)?|(last )?updated( \w+)? \d.*"
)
_COUNT = re.compile(r"\d{1,3}(,?\d{3})?")
_DIVIDERS = "fiction", "non fiction", "nonfiction"
# A row that has no more than these is numbered, and waits to be filled in.
_OF_NO_BOOK = {"id", "copies", "status", "format", "location", "owned"}


def filled_in(sheet: Sheet, layout: TableLayout) -> Iterator[tuple[int, list[str]]]:
    """Yields the table's rows, with the cell above for each ditto and each merged cell."""
    roles = [column.role for column in layout.columns]
    above: list[str] = []
    for number, typed in layout.rows:
        cells = [
            up if _DITTO.fullmatch(text) else text or sheet.merged.get((number, place), "")
            for place, (text, up) in enumerate(zip_longest(typed, above, fillvalue=""))
        ]
        pairs = zip(roles, cells, above, strict=False)
        if any(role == "author" and text and text != up for role, text, up in pairs):
            # Another author's "Ditto" is a book of that name.
            for place, role in enumerate(roles[: len(typed)]):
                if role == "title" and typed[place].isalpha():
                    cells[place] = typed[place]
        above = cells
        yield number, cells


def by_role(cells: list[str], layout: TableLayout) -> Cells:
    """Returns the row's cleaned cells by role, without those that are unused or say nothing."""
    row = Cells({})
    for column, typed in zip(layout.columns, cells, strict=False):
        if typed and column.role not in ("", IGNORE):
            met: list[Diagnostic] = []
            text = clean(typed, met, is_a_list=column.role in _LISTS)
            row.faults += ((column.role, each) for each in met)
            if text and not re.fullmatch(_SPOILED if column.role == "title" else _NOTHING, text):
                row.texts.setdefault(column.role, []).append(text)
    return row


def is_filler(row: Cells) -> bool:
    """Tells whether the row is a total, a divider, or a blank that waits to be filled in."""
    told = {role for role in row.texts if any(text != "0" for text in row.all(role))}
    if "title" not in row.texts:
        return told <= _OF_NO_BOOK or any(_TOTAL.fullmatch(plain(row[role])) for role in told)
    title = plain(row["title"])
    if told == {"title"} and (not title or title in _DIVIDERS):
        return True
    named = (row[role] for role in told & {"author", "isbn", "publisher"})
    describes_a_book = "call_number" in told or not all(map(_COUNT.fullmatch, named))
    return bool(_TOTAL.fullmatch(title)) and not describes_a_book


def status_below(cells: list[str]) -> str:
    """Returns the status of the rows under a divider such as WISH LIST; nothing for other rows."""
    first, *others = filter(None, cells)
    is_set_off = first.isupper() or " " in first or first.endswith(":")  # "Lost" may be a novel
    status = heading_status(first) if is_set_off and not others else HELD
    return "" if status == HELD else status
