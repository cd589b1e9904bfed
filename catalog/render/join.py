"""Runs of painted pages to one PDF, with its outline, page labels, title and language."""

import datetime
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import pikepdf
from pikepdf import Dictionary, Name, OutlineItem

from catalog.workers import batches
from filing.numerals import roman

_OPEN_AT_ONCE = 100  # macOS allows a process 256 files


class Bookmark(NamedTuple):
    level: int
    title: str
    page: int


class Facts(NamedTuple):
    title: str
    author: str
    language: str
    date: datetime.date
    labels: list[str]
    bookmarks: list[Bookmark]
    is_archival: bool


def join(runs: list[Path], target: Path, facts: Facts) -> None:
    first = runs[0]
    if len(runs) > _OPEN_AT_ONCE:
        runs = [_concatenate(some) for some in batches(runs, _OPEN_AT_ONCE)]
    with ExitStack() as opened:
        pdf = _open_all(runs, opened)
        day = f"D:{facts.date:%Y%m%d}000000Z"
        info = {"/Title": facts.title, "/Author": facts.author, "/Creator": "Book Catalog"}
        pdf.docinfo = pdf.make_indirect(Dictionary(info | {"/CreationDate": day, "/ModDate": day}))
        pdf.Root.Lang = facts.language
        # Cards and labels only fit their stock at full size.
        pdf.Root.ViewerPreferences = Dictionary(DisplayDocTitle=True, PrintScaling=Name("/None"))
        _label_pages(pdf, facts.labels)
        _outline(pdf, facts.bookmarks)
        if facts.is_archival:
            _declare_archival(pdf, opened.enter_context(pikepdf.open(first)))
        pdf.save(
            target, deterministic_id=True, object_stream_mode=pikepdf.ObjectStreamMode.generate
        )


def _open_all(runs: list[Path], opened: ExitStack) -> pikepdf.Pdf:
    pdf = opened.enter_context(pikepdf.new())
    for run in runs:
        pdf.pages.extend(opened.enter_context(pikepdf.open(run)).pages)
    return pdf


def _concatenate(runs: list[Path]) -> Path:
    target = runs[0].with_suffix(".joined")
    with ExitStack() as opened:
        _open_all(runs, opened).save(target)
    return target


def _declare_archival(pdf: pikepdf.Pdf, run: pikepdf.Pdf) -> None:
    """Each run is PDF/A. The whole needs a run's colour profile, and its own facts again in XMP."""
    pdf.Root.OutputIntents = pdf.copy_foreign(run.make_indirect(run.Root.OutputIntents))
    with pdf.open_metadata(set_pikepdf_as_editor=False) as metadata:
        metadata.load_from_docinfo(pdf.docinfo)
        metadata["pdfaid:part"], metadata["pdfaid:conformance"] = "2", "B"


def _label_pages(pdf: pikepdf.Pdf, labels: list[str]) -> None:
    ranges: list[object] = []
    expected = None
    for index, label in enumerate(labels):
        is_arabic = label.isdigit()
        number = int(label) if is_arabic else index + 1
        if label != expected:
            style = Name.D if is_arabic or label != roman(number) else Name.r
            ranges += index, Dictionary(S=style, St=number)
        expected = label and (str(number + 1) if is_arabic else roman(number + 1))
    pdf.Root.PageLabels = Dictionary(Nums=ranges)


def _outline(pdf: pikepdf.Pdf, bookmarks: list[Bookmark]) -> None:
    if not bookmarks:
        return
    with pdf.open_outline() as outline:
        parents: list[tuple[int, list[OutlineItem]]] = [(-1, outline.root)]
        for level, title, page in bookmarks:
            while parents[-1][0] >= level:
                parents.pop()
            item = OutlineItem(title, page)
            parents[-1][1].append(item)
            parents.append((level, item.children))
    pdf.Root.PageMode = Name.UseOutlines
