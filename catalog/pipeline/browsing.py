"""Making the browsing catalog, as a PDF or as an e-book."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path

from msgspec.structs import replace

from catalog.collection import Collection
from catalog.compose.formats import Formatter, formatter_for
from catalog.compose.places import NOWHERE
from catalog.compose.style import Style, load_style
from catalog.pipeline.baseline import News
from catalog.products.browsing.arranging import Contents, arrange, own_sections
from catalog.products.browsing.epub import write_epub
from catalog.products.browsing.pages import write_pages
from catalog.run.job import Job
from catalog.settings.schema import Settings

WRITERS = {"browse": (write_pages, "browse.pdf"), "ebook": (write_epub, "catalog.epub")}


def check_browsing(settings: Settings) -> None:
    """Refuses a wrong style or section."""
    Formatter(_style(settings), NOWHERE)
    own_sections(settings)


def write_browsing(
    job: Job, collection: Collection, news: News, folders: Mapping[str, Path]
) -> None:
    """Writes each form that has a folder: "browse", "ebook" or both."""
    if job.settings.browse.booklet:
        folded = replace(job.settings.output, booklet=True)
        job = dataclasses.replace(job, settings=replace(job.settings, output=folded))
    style = _style(job.settings)
    formatter = formatter_for(style, collection, job.settings)
    arrangement = arrange(job, collection, style.phrases)
    title = job.settings.browse.title or style.phrases["browse"]
    contents = Contents(title, arrangement, arrangement.rows_of(set(news.ids)), news.caption)
    for product, folder in folders.items():
        write, name = WRITERS[product]
        write(job, formatter, contents, folder / name)
        job.report.counts["entries"] += arrangement.rows.size


def _style(settings: Settings) -> Style:
    return load_style(settings, "products/browse", base=settings.browse.style)
