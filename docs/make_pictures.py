"""Makes the manual's pictures, from the example library: make docs. It needs Chromium."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import Page, expect, sync_playwright

DOCS = Path(__file__).absolute().parent
_CATALOG = sys.executable, "-m", "catalog"
_DAY = "--date", "2026-12-01"
_BACKGROUND, _EDGE, _GAP = "#e8e4da", "#a09a8c", 24
_PIXELS_A_POINT = 1.5
_TOP = 0.55  # of a page, which is enough to show what it is like
_PREVIEWS = 10  # on the app's third page


def _build(library: Path) -> None:
    products = "book,browse,ebook,site,shelflist,cards,labels"
    for command in (
        ["publish", "2026", "--only", "site", "--where", "year < 2005"],
        ["supplement", "--since", "2026"],
        ["build", "--only", products],
        ["list", "new-books"],
    ):
        subprocess.run([*_CATALOG, *command, "-q", *_DAY], cwd=library, check=True)


def _pages(pdf: Path, words: str, count: int = 1, share: float = _TOP) -> list[Image.Image]:
    """Returns the tops of the first page that has these words, and of those after it."""
    with pypdfium2.PdfDocument(pdf) as document:
        texts = (page.get_textpage().get_text_range() for page in document)
        first = next(number for number, text in enumerate(texts) if words in text)
        whole = [document[first + n].render(_PIXELS_A_POINT).to_pil() for n in range(count)]
        return [each.crop((0, 0, each.width, round(share * each.height))) for each in whole]


def _chapter(ebook: Path, words: str) -> Path:
    """Unpacks the e-book, and returns its first chapter with these words."""
    shutil.unpack_archive(ebook, ebook.with_suffix(""), "zip")
    chapters = sorted(ebook.with_suffix("").rglob("*[0-9].xhtml"))
    return next(each for each in chapters if words in each.read_text("utf-8"))


def _screen(page: Page) -> Image.Image:
    return Image.open(BytesIO(page.screenshot()))


def _in_the_browser(library: Path) -> Iterator[tuple[str, list[Image.Image]]]:
    command = *_CATALOG, "app", library, "--no-browser"
    with (
        sync_playwright() as playwright,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app,
    ):
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1000, "height": 700})
            page.goto((library / "build" / "site" / "index.html").as_uri())
            yield "site", [_screen(page)]
            page.set_viewport_size({"width": 480, "height": 640})
            page.goto(_chapter(library / "build" / "catalog.epub", "Achebe").as_uri())
            yield "ebook", [_screen(page)]
            page.set_viewport_size({"width": 1000, "height": 1160})
            page.goto(app.stdout.readline() if app.stdout else "")
            page.get_by_role("link", name="Your catalog").click()
            expect(page.locator(".picture img")).to_have_count(_PREVIEWS, timeout=60_000)
            page.wait_for_load_state("networkidle")
            yield "app", [_screen(page)]
        finally:
            app.terminate()


def _side_by_side(images: list[Image.Image]) -> Image.Image:
    height = min(each.height for each in images)
    fitted = (ImageOps.contain(each, (each.width, height)) for each in images)
    framed = [ImageOps.expand(each.convert("RGB"), 1, _EDGE) for each in fitted]
    width = sum(each.width + _GAP for each in framed) + _GAP
    whole, left = Image.new("RGB", (width, height + 2 * _GAP), _BACKGROUND), _GAP
    for each in framed:
        whole.paste(each, (left, _GAP))
        left += each.width + _GAP
    return whole


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        example = DOCS.parent / "examples" / "town-library"
        library = Path(scratch, "library")
        shutil.copytree(example, library, ignore=shutil.ignore_patterns("build"))
        _build(library)
        made = library / "build"
        pictures = {
            "book": _pages(made / "catalog.pdf", "Austen, Jane, 1775", count=2),
            "browse": _pages(made / "browse.pdf", "Achebe, Chinua", count=2),
            "cards": _pages(made / "cards.pdf", "Silent spring", count=2, share=1),
            "labels": _pages(made / "labels.pdf", "Austen"),
            "shelflist": _pages(made / "shelflist.pdf", "FIC AUS"),
            "supplement": _pages(made / "supplement.pdf", "Atkinson"),
            "list": _pages(made / "new-books.pdf", "2026-"),
            **dict(_in_the_browser(library)),
        }
        pictures["overview"] = [
            *_pages(made / "catalog.pdf", "Austen, Jane, 1775", share=1),
            *_pages(made / "browse.pdf", "Achebe, Chinua", share=1),
            *pictures["app"],
        ]
    (DOCS / "pictures").mkdir(exist_ok=True)
    for name, images in pictures.items():
        few_colors = _side_by_side(images).quantize(48, Image.Quantize.FASTOCTREE)
        few_colors.save(DOCS / "pictures" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
