"""The ledger's copies in the collection: one that has been shipped is a holding."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from catalog.collection import Collection, Holding, Publication
from catalog.collection.classmarks import SCHEME_TAGS, call_number_of
from catalog.collection.publication import collection_of, decode, encode
from catalog.collection.union import pool_of
from catalog.collection.upgrades import copy_by_id, find_copy, with_copy
from catalog.diagnostics import fault, quoted
from catalog.job import Job
from catalog.marc import Field
from catalog.matching.lookup import look_up
from catalog.orders.books import Books, Share
from catalog.orders.requesting import as_request


def with_acquisitions(job: Job, collection: Collection, books: Books) -> Collection:
    items: dict[str, list[Share]] = defaultdict(list)
    for share in (share for line in books.lines.values() for share in line.shares.values()):
        if share.ordered:
            items[share.request.asked.item].append(share)
    items = {
        item: some for item, some in items.items() if not all(s.request.is_cataloged for s in some)
    }
    if not items:
        return collection
    asked = [shares[0].request.asked for shares in items.values()]
    questions = [*map(as_request, asked)]
    found = zip(
        asked, look_up(job, pool_of(collection), questions), find_copy(job, questions), strict=True
    )
    changed: dict[str, Publication] = {}
    bearers = _bearers(collection, books.barcodes)
    for first, hits, copy in found:
        shares = items[first.item]
        named = [share.request.asked.record for share in shares]
        named += (bearers.get(barcode, "") for share in shares for _, barcode in share.copies)
        same = [collection.get(id) for id in named if collection.count(id)]
        same += (decode(hit.body) for hit in hits if hit.verdict == "same")
        id = f"order:{first.item}"
        if same:
            own = changed.get(same[0].id, same[0])
            added = tuple(_copies(job, collection, shares, own))
            changed[own.id] = replace(
                own, holdings=own.holdings + added, other_ids=(*own.other_ids, id)
            )
            continue
        brief = as_request(first).record()
        brief = brief.without(["008"]).adding(
            Field("008", data=f"{shares[0].request.date:%y%m%d}{brief.fixed[6:]}")
        )
        full = next(filter(None, (copy_by_id(job, id) for id in named if id)), copy and copy.record)
        new = Publication(
            id, with_copy(brief, full) if full else brief, (), job.settings.orders.ledger
        )
        new = replace(new, holdings=tuple(_copies(job, collection, shares, new)))
        job.report.records["read"] += 1
        if new.holdings and (full or "provisional" not in job.settings.editing.hold_back):
            changed[id] = new
        else:
            why = "it has only its provisional description" if new.holdings else "it is on order"
            job.report.add(
                new.locate(
                    [fault("held-back", f"{quoted(str(as_request(first)))} is held back: {why}.")]
                )
            )
            job.report.held[id] = encode(
                replace(new, holdings=new.holdings or (Holding(status="on order"),))
            )
    job.report.counts["held_back"] = len(job.report.held)

    def publications() -> Iterator[Publication]:
        yield from (changed.pop(each.id, each) for each in collection)
        yield from changed.values()

    return collection_of(job, publications())


def _bearers(collection: Collection, barcodes: set[str]) -> dict[str, str]:
    """For each of these barcodes that the library's own records have, the record's id."""
    copies = (
        (copy, each.id) for each in (collection if barcodes else ()) for copy in each.holdings
    )
    return {copy.barcode: id for copy, id in copies if copy.barcode in barcodes}


def _copies(
    job: Job, collection: Collection, shares: list[Share], own: Publication
) -> Iterator[Holding]:
    """Those that the library's own records do not have yet."""
    schemes = sorted(
        SCHEME_TAGS,
        key=lambda name: name not in (job.settings.holdings.scheme, collection.usual_scheme),
    )
    for library in dict.fromkeys(share.request.asked.library for share in shares):
        some = [share for share in shares if share.request.asked.library == library]
        held = [copy for copy in own.holdings if not library or copy.library in (library, "")]
        model = Holding(library, call_number=call_number_of(own.record, schemes, []))
        if held:
            model = Holding(held[0].library, held[0].location, held[0].prefix, held[0].call_number)
        shipped = [copy for share in some for copy in share.copies]
        barcodes = {copy.barcode for copy in held} - {""}
        missing = max(0, some[0].request.asked.had + len(shipped) - len(held))
        new = [
            c for s in some if not s.request.is_cataloged for c in s.copies if c[1] not in barcodes
        ]
        if len(barcodes) < len(held) or not all(barcode for _, barcode in new):
            new = new[::-1][:missing][::-1]  # with no barcodes to go by, they can only be counted
        for number, barcode in new:
            yield replace(
                model, barcode=barcode, **({"prefix": "", "call_number": number} if number else {})
            )
        if not (held or shipped) and "on-order" not in job.settings.editing.hold_back:
            yield replace(model, status="on order")
