"""The steps from the sources' files to the collection that is published."""

from functools import partial

from catalog.authority.control import Control, establish
from catalog.collection import Collection, Publication, gather
from catalog.collection.fields import Fields
from catalog.collection.publication import transform
from catalog.collection.selection import Selection
from catalog.diagnostics import Diagnostic
from catalog.job import Job


def collect(job: Job, previews: bool = False) -> tuple[Collection, Control]:
    """The publications, and the references and notes that go with their headings."""
    selection = Selection(job.settings.where, Fields(job.settings))
    collection, control = establish(job, gather(job, previews))
    collection = select(job, collection, selection)
    records = job.report.records
    left = records["read"] - records["rejected"] - records["merged"]
    records["published"], records["excluded"] = collection.size, left - collection.size
    return collection, control


def select(job: Job, collection: Collection, selection: Selection) -> Collection:
    if job.settings.where or any(field.codes for field in job.settings.fields.values()):
        return transform(job, collection, partial(_selected, selection), "Selecting")
    return collection


def _selected(
    selection: Selection, publication: Publication, faults: list[Diagnostic]
) -> Publication | None:
    if selected := selection(publication, faults):
        faults += selection.fields.unknown_codes(selected)
    return selected
