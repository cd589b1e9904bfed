"""Words and their places, read out of a real PDF. Measures are in points from the top left."""

import ctypes
import io
from itertools import groupby
from typing import NamedTuple

import pikepdf
import pypdfium2
from pypdfium2 import raw


class Word(NamedTuple):
    text: str
    left: float
    right: float
    baseline: float
    size: float


class Line(NamedTuple):
    text: str
    left: float
    right: float
    baseline: float


class Page(NamedTuple):
    width: float
    height: float
    words: list[Word]

    def lines(self, left=0, right=10_000, top=0, bottom=10_000):
        inside = [w for w in self.words if left <= w.left < right and top <= w.baseline < bottom]
        rows = []
        for word in sorted(inside, key=lambda word: word.baseline):
            if not rows or word.baseline - rows[-1][0].baseline > 2:
                rows.append([])
            rows[-1].append(word)
        rows = [sorted(row, key=lambda word: word.left) for row in rows]
        return [
            Line(" ".join(w.text for w in r), r[0].left, r[-1].right, r[0].baseline) for r in rows
        ]

    @property
    def text(self):
        return " ".join(word.text for word in self.words)


def read_pdf(path):
    with pypdfium2.PdfDocument(path) as document:
        return [Page(*page.get_size(), list(_words(page))) for page in document]


def pdf_text(path):
    return " ".join(page.text for page in read_pdf(path))


def body_text(path="build/catalog.pdf"):
    """The book's entries, without its front matter, guide words and running titles."""
    pages = [page for page in read_pdf(path)[2:] if page.words]
    return " ".join(w.text for page in pages for w in page.words if 60 < w.baseline < 740)


def glyph_places(path):
    """For each page, where each glyph but a space starts, in order from the left.

    All meaning is first taken out of the file, or a viewer would place characters and not glyphs.
    """
    with pikepdf.open(path) as pdf:
        for page in pdf.pages:
            kept = [
                each
                for each in pikepdf.parse_content_stream(page)
                if str(each.operator) not in ("BDC", "BMC", "EMC")
            ]
            page.Contents = pdf.make_stream(pikepdf.unparse_content_stream(kept))
            for _, font in page.Resources.Font.items():
                if "/ToUnicode" in font:
                    del font.ToUnicode
        bare = io.BytesIO()
        pdf.save(bare)
    x, y = ctypes.c_double(), ctypes.c_double()
    with pypdfium2.PdfDocument(bare) as document:
        for page in document:
            text, places = page.get_textpage(), []
            for index in range(text.count_chars()):
                left, bottom, right, top = text.get_charbox(index)
                if not raw.FPDFText_IsGenerated(text, index) and top - bottom > 0.1 < right - left:
                    raw.FPDFText_GetCharOrigin(text, index, x, y)
                    places.append((x.value, y.value))
            yield sorted(places)


def tagged(path):
    """What a screen reader meets: each element's roles within its section, and its text."""
    texts = {}
    with pypdfium2.PdfDocument(path) as document, pikepdf.open(path) as pdf:
        for page, tree_page in zip(document, pdf.pages, strict=True):
            text_page = page.get_textpage()
            for each in page.get_objects([raw.FPDF_PAGEOBJ_TEXT], textpage=text_page):
                key = tree_page.objgen, raw.FPDFPageObj_GetMarkedContentID(each)
                texts[key] = f"{texts.get(key, '')} {each.extract()}"

        def walk(element, above):
            role = f"{str(element.S)[1:]} {element.get('/Lang', '')}".strip()
            roles = above if role in ("Document", "Sect") else [*above, role]
            marks = [
                (element.Pg.objgen, kid) if isinstance(kid, int) else (kid.Pg.objgen, kid.MCID)
                for kid in element.K
                if isinstance(kid, int) or "/MCID" in kid
            ]
            if marks or not len(element.K):
                yield "/".join(roles), " ".join(" ".join(texts.get(m, "") for m in marks).split())
            for kid in element.K:
                if not isinstance(kid, int) and "/S" in kid:
                    yield from walk(kid, roles)

        return list(walk(pdf.Root.StructTreeRoot.K, []))


def overprinted(page):
    """Pairs of words of which one stands on the other."""
    words = sorted(page.words, key=lambda word: word.baseline)
    pairs = []
    for place, word in enumerate(words):
        for other in words[place + 1 :]:
            if other.baseline - word.baseline > 0.8 * min(word.size, other.size):
                break
            if min(word.right, other.right) - max(word.left, other.left) > 1:
                pairs.append((word.text, other.text))
    return pairs


def _words(page):
    text, height = page.get_textpage(), page.get_height()
    x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()
    letters, word = [], 0
    for index in range(text.count_chars()):
        character = (
            chr(raw.FPDFText_GetUnicode(text, index)).replace("\x02", "-").replace("\ufffe", "-")
        )
        if character.isspace():
            word += 1
            continue
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        raw.FPDFText_GetMatrix(text, index, matrix)
        if letters and abs(height - y.value - letters[-1][1].baseline) > 2:
            word += 1
        size = raw.FPDFText_GetFontSize(text, index) * abs(matrix.a)
        letters.append(
            (word, Word(character, x.value, text.get_charbox(index)[2], height - y.value, size))
        )
    for _, group in groupby(letters, lambda pair: pair[0]):
        parts = [letter for _, letter in group]
        whole = "".join(part.text for part in parts)
        yield Word(whole, min(p.left for p in parts), max(p.right for p in parts), *parts[0][3:])
