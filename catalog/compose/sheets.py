"""Cards and labels to their places on sheets of stock."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from typing import NamedTuple

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from catalog.compose.page import INCH, MM, PAPERS, Box, Frame, Page, Size, frame
from catalog.compose.style import Style
from catalog.diagnostics import suggestion
from catalog.errors import SettingError
from catalog.resources import table
from catalog.run.workers import batches
from catalog.settings.schema import Length, Settings, Sheets, Stock

_UNITS = {"mm": MM, "cm": 10 * MM, "in": INCH, "pt": 1.0}
_CUT_MARK, _CUT_GAP = 4 * MM, 1.5 * MM
_LEAST_SIDE = 8 * MM  # of a slip
_TOLERANCE = 0.1  # points by which slips may overlap, or overrun the paper


class Slip(Struct, frozen=True, array_like=True, gc=False):
    """One card or label, measured from its own corner."""

    frames: list[Frame]
    boxes: list[Box] = []


class Sheet(NamedTuple):
    paper: Size
    slip: Size
    places: list[tuple[float, float]]  # row by row
    skipped: int  # on the first sheet
    has_cut_marks: bool

    def pages(self, slips: Iterable[Slip], kind: str, is_first: bool = True) -> Iterator[Page]:
        """Yields sheets of the slips. With `is_first`, the skipped places stay blank."""
        blanks = repeat(Slip([]), self.skipped if is_first else 0)
        for some in batches(chain(blanks, slips), len(self.places)):
            placed = list(zip(some, self.places, strict=False))
            frames = [replace(f, x=f.x + x, y=f.y + y) for s, (x, y) in placed for f in s.frames]
            boxes = [replace(b, x=b.x + x, y=b.y + y) for s, (x, y) in placed for b in s.boxes]
            yield Page(kind, frames, boxes + self._cut_marks())

    def test_page(self, style: Style) -> Iterator[Page]:
        """Returns a page of outlines to hold against the stock, each with its number."""
        width, height = self.slip
        numbers = (
            style.galley(width).add_text("test", str(n + 1)) for n in range(len(self.places))
        )
        slips = (
            Slip([frame(g, 0, (height - g.height) / 2)], [Box("outline", 0, 0, width, height)])
            for g in numbers
        )
        return self.pages(slips, "test-sheet", is_first=False)

    def _cut_marks(self) -> list[Box]:
        if not self.has_cut_marks:
            return []
        xs = sorted({round(x + edge, 2) for x, _ in self.places for edge in (0, self.slip.width)})
        ys = sorted({round(y + edge, 2) for _, y in self.places for edge in (0, self.slip.height)})
        reach = _CUT_GAP + _CUT_MARK
        return [
            *(
                Box("cut-down", x, y, 0, _CUT_MARK)
                for x in xs
                for y in (ys[0] - reach, ys[-1] + _CUT_GAP)
            ),
            *(
                Box("cut-across", x, y, _CUT_MARK, 0)
                for y in ys
                for x in (xs[0] - reach, xs[-1] + _CUT_GAP)
            ),
        ]


def find_sheet(name: str, printer: Sheets, settings: Settings) -> Sheet:
    """Returns the sheet for the stock of this name, the library's or else ours."""
    stocks = msgspec.convert(table("stocks"), dict[str, Stock]) | settings.stocks
    if name not in stocks:
        raise SettingError(f"There is no stock “{name}”; {suggestion(name, stocks)}")
    try:
        return lay_out(stocks[name], printer)
    except ValueError as error:
        raise SettingError(f"The stock “{name}” {error}") from None


def lay_out(stock: Stock, printer: Sheets) -> Sheet:
    """Returns the places of the slips, or raises ValueError with the end of a sentence."""
    paper = (
        PAPERS[stock.paper] if isinstance(stock.paper, str) else Size(*map(_points, stock.paper))
    )
    slip = Size(_points(stock.width), _points(stock.height))
    axes = (stock.columns, stock.left, stock.across), (stock.rows, stock.top, stock.down)
    edges = []
    for axis, (count, margin, pitch) in enumerate(axes):
        step = slip[axis] if pitch is None else _points(pitch)
        extent = step * (count - 1) + slip[axis]
        first = (paper[axis] - extent) / 2 if margin is None else _points(margin)
        overlaps = step < slip[axis] - _TOLERANCE
        overruns = first < -_TOLERANCE or first + extent > paper[axis] + _TOLERANCE
        if slip[axis] < _LEAST_SIDE or overlaps or overruns:
            raise ValueError(
                "does not fit its paper; check its measures, which are in millimeters."
            )
        step += printer.creep[axis] * MM / max(count - 1, 1)
        edges.append([first + printer.offset[axis] * MM + step * place for place in range(count)])
    places = [(x, y) for y in edges[1] for x in edges[0]]
    if printer.start > len(places):
        raise ValueError(f"has no place {printer.start}; start at one from 1 to {len(places)}.")
    return Sheet(paper, slip, places, printer.start - 1, stock.cut_marks)


def _points(length: Length) -> float:
    if isinstance(length, str):
        return float(re.sub("[a-z]", "", length)) * _UNITS[length[-2:]]
    return length * MM
