"""Frames of finished lines to HTML in which an engine has nothing left to decide."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from html import escape
from itertools import accumulate, pairwise

import icu
from markupsafe import Markup

from catalog.compose.fonts import Font
from catalog.compose.lines import RIGHT_TO_LEFT, Passage, Run
from catalog.compose.page import Frame
from catalog.compose.type import Type
from catalog.render.templates import points

_BASELINE = 0.76  # of a line's height, from its top, whatever the face


class Writer:
    """Writes frames, and notes which characters of which fonts they need."""

    def __init__(self, types: dict[str, Type]) -> None:
        self.types = types
        self.characters: dict[Font, set[str]] = defaultdict(set)

    def frame(self, frame: Frame) -> Markup:
        parts, bottom, face, last_line = [], 0.0, "", -1.0
        for y, passages in frame.blocks:
            for whole in passages:
                is_bidi = RIGHT_TO_LEFT.search(whole.text)
                for passage in whole.each_line() if is_bidi else (whole,):
                    if not passage.runs:
                        continue
                    # Engines round a font's metrics, so texts that share a line share their base.
                    if abs(y + passage.bottom - last_line) > 0.01 or passage.lines > 1:
                        face = max(passage.runs, key=lambda run: len(run[1]))[0]
                    last_line = y + passage.bottom
                    rise = (_BASELINE - 0.5) * passage.leading - self.types[face].drop
                    # Engines count in 64ths of a pixel or finer; whole steps cannot add up to drift.
                    margin = round((y + passage.top + rise - bottom) / 0.1875) * 0.1875
                    bottom += margin + passage.lines * passage.leading
                    text = self._reordered(passage) if is_bidi else self._plain(passage, face)
                    shape = _shape(
                        passage.left, passage.width, passage.indent, passage.runover,
                        passage.leading, passage.lines, passage.align, passage.is_rtl,
                    )  # fmt: skip
                    parts.append(
                        f'<p class="p-{passage.shape} {face}" '
                        f'style="margin-top:{margin:g}pt;{shape}">{text}</p>'
                    )
        return Markup("".join(parts))

    def _plain(self, passage: Passage, base: str) -> str:
        parts = []
        for face, font, text in self._segments(passage.runs):
            text = escape(text, False)
            if font != self.types[face].font:
                parts.append(f'<span class="{face} f-{font.name}">{text}</span>')
            else:
                parts.append(text if face == base else f'<span class="{face}">{text}</span>')
        return "".join(parts)

    def _reordered(self, line: Passage) -> str:
        """Each stretch of one font and one direction in a box, the boxes from left to right.

        WeasyPrint misorders spans in right-to-left text, so ICU does the ordering for both engines.
        """
        segments = list(self._segments(line.runs))
        text = icu.UnicodeString("".join(text for _, _, text in segments))
        starts = list(accumulate((len(icu.UnicodeString(t)) for _, _, t in segments), initial=0))
        bidi = icu.Bidi()
        bidi.setPara(text, int(line.is_rtl))
        parts = []
        for start, length, is_rtl in map(bidi.getVisualRun, range(bidi.countRuns())):
            boxes = [
                f'<bdi class="{face} f-{font.name}" dir="{"rtl" if is_rtl else "ltr"}">'
                f"{escape(str(text[max(start, a) : min(start + length, b)]), False)}</bdi>"
                for (face, font, _), (a, b) in zip(segments, pairwise(starts), strict=True)
                if max(start, a) < min(start + length, b)
            ]
            parts += boxes[::-1] if is_rtl else boxes
        return "".join(parts)

    def _segments(self, runs: tuple[Run, ...]) -> Iterator[tuple[str, Font, str]]:
        for face, run in runs:
            for font, text in self.types[face].segments(run):
                self.characters[font].update(text)
                yield face, font, text


@lru_cache(4096)
def _shape(
    left: float, width: float, indent: float, runover: float,
    leading: float, lines: int, align: str, is_rtl: bool,
) -> str:  # fmt: skip
    runover = runover if lines > 1 else indent
    if is_rtl and align == "left":  # it keeps the indention, and starts from the right
        align = "right"
    rules = {
        "margin-left": points(left + runover) if left + runover else "",
        "width": points(width - runover),
        "text-indent": points(indent - runover) if indent != runover else "",
        "line-height": f"{leading:g}pt",
        "height": f"{lines * leading:g}pt",
        "text-align": align if align != "left" else "",
    }
    return ";".join(f"{name}:{value}" for name, value in rules.items() if value)
