"""Text to the operators that show its glyphs.

What is made here goes between `[(` and `)]TJ`. It is mostly two-byte codes; to kern, or to do
anything else, it closes the string and opens another. Each word is worked out once.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple, TypeVar

import icu

from catalog.compose import fonts
from catalog.compose.faces import WORDS_KEPT, pair_widths, shape
from catalog.compose.fonts import Font
from catalog.compose.typography import AS_TYPED

K = TypeVar("K")
V = TypeVar("V")


class Meaning(NamedTuple):
    """The character that a search or a copy gets for a glyph. Of several, the least counts."""

    is_a_guess: bool  # since the glyph is only ever shown with its actual text
    character: str


GlyphTexts = dict[int, Meaning]

OPEN, CLOSE = b"[(", b")]TJ "
_SPECIAL = re.compile(rb"[()\\\r]")
_WORD = re.compile(" |[^ ]+")
# Persian and other letters share joined forms with those of Arabic itself, which end here.
_LAST_ARABIC_LETTER = "\u064a"
_AS_TYPED = str.maketrans(AS_TYPED)


class _Memo(dict[K, V]):
    def __init__(self, make: Callable[[K], V]) -> None:
        self._make = make

    def __missing__(self, key: K) -> V:
        if len(self) > WORDS_KEPT:
            self.clear()
        self[key] = value = self._make(key)
        return value


class _UsualWords:
    """The words of a font in which each character is a glyph, and only pairs are kerned."""

    def __init__(self, font: Font) -> None:
        self._widths, self._shaper = pair_widths(font), fonts.shaper(font)
        self._pairs = _Memo(self._pair)
        self._words = _Memo(self._word)
        self._spaced = _Memo[str, bytes](lambda word: self._word(f"{word} "))

    def shown(self, text: str) -> bytes:
        *words, last = text.split(" ")
        return b"".join(map(self._spaced.__getitem__, words)) + self._words[last]

    def _word(self, word: str) -> bytes:
        return b"".join(map(self._pairs.__getitem__, zip(f"\n{word}", word, strict=False)))

    def _pair(self, pair: tuple[str, str]) -> bytes:
        glyph = self._shaper.get_nominal_glyph(ord(pair[1]))
        kerning = self._widths[pair] - self._shaper.get_glyph_h_advance(glyph)
        return _move(kerning, self._shaper.face.upem) + _code(glyph)


_usual_words = cache(_UsualWords)


class UsedGlyphs:
    """Shapes any text, and notes the glyphs that a run of pages has used."""

    def __init__(self) -> None:
        self._shaped: dict[Font, GlyphTexts] = defaultdict(dict)
        self._usual: dict[Font, tuple[_UsualWords, list[str]]] = {}

    def usual(self, font: Font, text: str) -> bytes:
        """Returns the glyphs of a text that needs no shaping."""
        if not (found := self._usual.get(font)):
            found = self._usual[font] = _usual_words(font), []
        words, texts = found
        texts.append(text)
        return words.shown(text)

    def shown(self, font: Font, size: float, text: str, is_rtl: bool = False) -> bytes:
        words = _WORD.findall(text)
        parts = []
        for word in reversed(words) if is_rtl else words:
            operators, texts = _shaped[font, size, word, is_rtl]
            add_meanings(self._shaped[font], texts)
            parts.append(operators)
        return b"".join(parts)

    def all(self) -> list[tuple[Font, GlyphTexts]]:
        used = self._shaped
        for font, (_, texts) in self._usual.items():
            characters = sorted({*"".join(texts), " "}, reverse=True)
            glyph_of = fonts.shaper(font).get_nominal_glyph
            add_meanings(used[font], {glyph_of(ord(c)): Meaning(False, c) for c in characters})
        return [(font, dict(sorted(used[font].items()))) for font in sorted(used)]


def add_meanings(known: GlyphTexts, more: GlyphTexts) -> None:
    for glyph, meaning in more.items():
        known[glyph] = min(meaning, known.get(glyph, meaning))


class _Cluster(NamedTuple):
    text: str
    glyphs: list[int]
    operators: bytes


def _shape(key: tuple[Font, float, str, bool]) -> tuple[bytes, GlyphTexts]:
    """Glyphs that are not one to a character must say together what they stand for.

    Viewers get that right for a whole word, but from right to left only for a cluster.
    """
    font, size, word, is_rtl = key
    glyph_of = fonts.shaper(font).get_nominal_glyph
    parts, needs_text = [], False
    meanings: GlyphTexts = {}
    for text, glyphs, operators in _clusters(font, size, word, is_rtl):
        seen = icu.Char.charMirror(text) if is_rtl and len(text) == 1 else text
        own = {glyph_of(ord(each)): each for each in seen}
        is_a_joined_form = is_rtl and text.isalpha() and text <= _LAST_ARABIC_LETTER
        is_plain = len(text) == len(glyphs) == 1 and (glyphs[0] in own or is_a_joined_form)
        for glyph in glyphs:
            meaning = Meaning(not (is_plain or glyph in own), own.get(glyph, text[0]))
            add_meanings(meanings, {glyph: meaning})
        parts.append(_with_text(operators, text) if is_rtl and not is_plain else operators)
        needs_text = needs_text or not (is_plain or is_rtl)
    shown = b"".join(parts)
    return _with_text(shown, word.translate(_AS_TYPED)) if needs_text else shown, meanings


_shaped = _Memo(_shape)


def _clusters(font: Font, size: float, word: str, is_rtl: bool) -> Iterator[_Cluster]:
    """Yields them from left to right."""
    buffer, shaper = shape(font, word, "rtl" if is_rtl else "ltr"), fonts.shaper(font)
    em = shaper.face.upem
    placed = list(zip(buffer.glyph_infos, buffer.glyph_positions, strict=True))
    starts = sorted({info.cluster for info, _ in placed})
    ends = dict(zip(starts, [*starts[1:], len(word)], strict=True))
    for start, same in groupby(placed, lambda each: each[0].cluster):
        glyphs, width = [], 0
        for info, place in same:
            glyphs.append((info.codepoint, width + place.x_offset, place.y_offset))
            width += place.x_advance
        operators, pen = b"", 0
        for glyph, x, y in glyphs:
            code = _code(glyph)
            if y:
                code = _between(b"%.2f Ts" % (y * size / em)) + code + _between(b"0 Ts")
            operators += _move(x - pen, em) + code
            pen = x + shaper.get_glyph_h_advance(glyph)
        numbers = [glyph for glyph, _, _ in glyphs]
        yield _Cluster(word[start : ends[start]], numbers, operators + _move(width - pen, em))


def _with_text(operators: bytes, text: str) -> bytes:
    return _between(b"/Span<</ActualText%s>>BDC" % text_string(text)) + operators + _between(b"EMC")


def text_string(text: str) -> bytes:
    return b"<FEFF%s>" % text.encode("utf-16-be").hex().encode()


def _between(operator: bytes) -> bytes:
    return CLOSE + operator + OPEN


def _move(units: int, em: int) -> bytes:
    return b")%g(" % round(-1000 * units / em, 1) if units else b""


@cache
def _code(glyph: int) -> bytes:
    return _SPECIAL.sub(lambda found: b"\\%03o" % ord(found[0]), glyph.to_bytes(2))


def without_empty_strings(operators: bytes) -> bytes:
    """Returns them without the strings that nothing went into. pdfium would lose a move before one."""
    return operators.replace(OPEN + CLOSE, b" ").replace(b"()", b" ")
