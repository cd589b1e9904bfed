"""A PDF's pages two to a side, in the order in which the sheets are folded."""

from collections.abc import Iterator
from math import ceil
from pathlib import Path

import pikepdf

_ON_A_SHEET = 4  # pages
_MOST_SHEETS = 16  # that one pair of staples holds
_IN_A_GATHERING = 8  # sheets, of a thicker book


def gatherings(pages: int) -> int:
    sheets = ceil(pages / _ON_A_SHEET)
    return 1 if sheets <= _MOST_SHEETS else ceil(sheets / _IN_A_GATHERING)


def sides(pages: int) -> Iterator[tuple[int, int]]:
    """Yields the left and the right page of each side, from 0. Those past the last are blank."""
    sheets = ceil(pages / _ON_A_SHEET)
    first = 0
    for left in range(gatherings(pages), 0, -1):
        here = ceil(sheets / left)
        last = first + here * _ON_A_SHEET - 1
        for sheet in range(here):
            yield last - 2 * sheet, first + 2 * sheet
            yield first + 2 * sheet + 1, last - 2 * sheet - 1
        first, sheets = last + 1, sheets - here


def write_booklet(source: Path, target: Path) -> None:
    # Given the path, pikepdf would fail on a folder whose name the system cannot decode.
    with source.open("rb") as file, pikepdf.open(file) as book, pikepdf.new() as booklet:
        pages = list(book.pages)
        _, _, across, down = map(float, pages[0].mediabox)
        width, height = sorted((across, down))
        for pair in sides(len(pages)):
            side = booklet.add_blank_page(page_size=(2 * width, height))
            for half, number in enumerate(pair):
                if number < len(pages):
                    if across > down:  # a list on its side
                        pages[number].Rotate = 270
                    place = pikepdf.Rectangle(half * width, 0, (half + 1) * width, height)
                    form = booklet.copy_foreign(pages[number].as_form_xobject())
                    _draw(side, form, f"/Page{half}", place)
        booklet.trailer.Info = booklet.copy_foreign(book.docinfo)
        booklet.Root.ViewerPreferences = pikepdf.Dictionary(
            PrintScaling=pikepdf.Name("/None"), Duplex=pikepdf.Name.DuplexFlipShortEdge
        )
        booklet.save(target, deterministic_id=True, min_version="1.7")


def _draw(side: pikepdf.Page, form: pikepdf.Object, name: str, place: pikepdf.Rectangle) -> None:
    """`add_overlay` would name the page at random, and the bytes must not vary."""
    known = side.add_resource(form, pikepdf.Name.XObject, pikepdf.Name(name))
    side.contents_add(
        side.calc_form_xobject_placement(
            form, known, place, invert_transformations=True, allow_shrink=True, allow_expand=False
        )
    )
