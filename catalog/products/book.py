"""The book catalog."""

from collections.abc import Iterator
from pathlib import Path

from catalog.collection import Collection
from catalog.compose.formats import Formatter, places_shown
from catalog.compose.page import Page
from catalog.compose.style import Style
from catalog.entries.filed import FiledEntries
from catalog.job import Job
from catalog.products import front
from catalog.products.typeset import entry_blocks
from catalog.render.document import Document, write_document


def write_book(
    job: Job, style: Style, collection: Collection, entries: FiledEntries, folder: Path
) -> None:
    document = Document(front.document_title(job, style.phrases["catalog"]), style, style.paper)
    pages = _pages(job, style, collection, entries)
    job.report.counts["pages"] += write_document(
        job, document, pages, folder / "catalog.pdf", folder / "pages"
    )


def _pages(job: Job, style: Style, collection: Collection, entries: FiledEntries) -> Iterator[Page]:
    phrases, places = style.phrases, places_shown(collection, job.settings)
    layout = front.product_layout(job, style, phrases["catalog"])
    extent = front.count_of_titles(style, collection.size)
    pages = [front.title_page(job, layout, phrases["catalog"], [phrases["dictionary"]], extent)]
    guide = front.how_to_use(job.settings, style, places, phrases["finding_dictionary"])
    pages += front.prose_pages(layout, phrases["how_to_use"], guide, len(pages) + 1)
    blocks = entry_blocks(job, entries.groups(), entries.size, Formatter(style, places), layout)
    return front.paginate(layout, pages, blocks)
