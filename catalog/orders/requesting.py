"""What is asked for, looked up among the holdings, the copy and the earlier requests."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count
from pathlib import Path

from msgspec.structs import replace

from catalog.collection import Collection, Holding, Publication
from catalog.collection.fields import Fields, View
from catalog.collection.loaded_records import LoadedRecords
from catalog.collection.publication import decode
from catalog.collection.upgrades import find_cataloging
from catalog.diagnostics import display_name
from catalog.marc.numbers import isbn13
from catalog.matching.compare import compare
from catalog.matching.facts import Facts, facts_of
from catalog.matching.lookup import Hit, look_up
from catalog.orders.accounts import Accounts
from catalog.orders.directory import Directory
from catalog.orders.events import DESCRIPTION, MOST_COPIES, Requested
from catalog.orders.money import parse_amount, standing
from catalog.orders.state import Refusal, total
from catalog.read.sheets.requests import Request, read_requests
from catalog.run.job import Job
from catalog.run.memory import for_one_run
from catalog.text import plain

COLUMNS = {
    "quantity": "copies", "qty": "copies", "binding": "binding", "price": "price", "cost": "price",
    "list price": "price", "unit price": "price", "supplier": "supplier", "vendor": "supplier",
}  # fmt: skip
# Our names for a record's fields, as `Fields` has them.
_FROM_RECORD = {
    "author": "main_author",
    "title": "title",
    "edition": "edition",
    "publisher": "publisher",
    "year": "year",
}


def as_request(asked: Requested) -> Request:
    return Request({name: text for name in DESCRIPTION if (text := getattr(asked, name))})


def as_cells(asked: Requested) -> dict[str, str]:
    terms = {
        "library": asked.library,
        "binding": asked.binding,
        "supplier": asked.supplier,
        "copies": str(asked.quantity),
    }
    return (
        as_request(asked).cells | terms | {"price": "" if asked.price is None else str(asked.price)}
    )


def checked(id: str, request: Request, directory: Directory, file: Path | None = None) -> Requested:
    """Makes an event of a request. What is wrong is refused; what is missing holds it later."""
    cells = {name: " ".join(text.split()) for name, text in request.cells.items()} | {
        "number": request.number
    }
    try:
        copies = cells.get("copies", "").removesuffix(".0") or "1"
        if not (copies.isdecimal() and len(copies) < 9 and 0 < int(copies) <= MOST_COPIES):
            raise Refusal(
                f"“{copies}” is not a number of copies; give one from 1 to {MOST_COPIES:,}."
            )
        asked = Requested(
            id, "", int(copies), directory.library(cells.get("library")),
            binding=cells.get("binding", ""),
            price=parse_amount(cells["price"]) if re.search(r"\d", cells.get("price", "")) else None,
            supplier=directory.supplier(cells["supplier"]) if cells.get("supplier") else "",
            record=cells.get("record", ""),
        )  # fmt: skip
    except Refusal as refusal:
        place = f"{display_name(file)}, line {request.line}: " if file and request.line else ""
        raise Refusal(f"{place}{refusal}") from None
    return replace(asked, **{name: cells.get(name, "") for name in DESCRIPTION})


def examine(
    job: Job,
    own: tuple[Collection, LoadedRecords] | None,
    accounts: Accounts,
    directory: Directory,
    new: Sequence[Requested],
) -> Iterator[Requested]:
    """Yields each with its item, its cataloging and any doubt. Record each before taking the next.

    `own` is what the library holds and the cataloging that it has, unless it has no records.
    """
    held, records = own or (None, None)
    questions = [as_request(asked) for asked in new]
    hits = look_up(job.workers, held.pool, questions) if held else [[] for _ in new]
    offered = find_cataloging(job.workers, records, questions) if records else [None for _ in new]
    for asked, found, cataloging in zip(new, hits, offered, strict=True):
        same = [decode(hit.body) for hit in found if hit.verdict == "same"]
        if held and held.count(asked.record):
            same = [held.get(asked.record)]
        elif asked.record:
            if not (records and (named := records.cataloging(asked.record))):
                raise Refusal(f"There is no record {asked.record}; “catalog find” shows the ids.")
            cataloging = Publication(asked.record, named, ())
        if described := next(iter(same), cataloging):
            asked = _completed(asked, described, Fields(job.settings))
        others = [each.asked for each in accounts.requests.values() if each.asked.id != asked.id]
        items = {each.item for each in others}
        free = (id for n in count() if (id := f"I{asked.id[1:]}{'+' * n}") not in items)
        item = next((each.item for each in others if _is_same(asked, each)), next(free))
        had = sum(len(_copies_of(asked.library, each, directory)) for each in same)
        asked = replace(asked, item=item, had=had)
        yield replace(
            asked, doubt="; ".join(_doubts(job.settings.folder, accounts, directory, asked, found))
        )


def _completed(asked: Requested, publication: Publication, fields: Fields) -> Requested:
    known = {name: fields.values(View(publication), field) for name, field in _FROM_RECORD.items()}
    filled = {
        name: values[0].text
        for name, values in known.items()
        if values and not getattr(asked, name)
    }
    return replace(asked, record=asked.record or publication.id, **filled)


def _copies_of(library: str, publication: Publication, directory: Directory) -> list[Holding]:
    return [
        c for c in publication.holdings if len(directory.libraries) == 1 or c.library == library
    ]


def _doubts(
    folder: Path, accounts: Accounts, directory: Directory, asked: Requested, hits: list[Hit]
) -> Iterator[str]:
    if owned := [
        hit
        for hit in hits
        if hit.verdict != "related" and _copies_of(asked.library, decode(hit.body), directory)
    ]:
        yield f"{'held' if owned[0].verdict == 'same' else 'perhaps held'} already as {owned[0].id}"
    own = [
        r
        for r in accounts.requests.values()
        if r.asked.library == asked.library and r.asked.id != asked.id
    ]
    live = {
        id for line in accounts.lines.values() for id, share in line.shares.items() if share.ordered
    }
    earlier = (r.asked for r in own if (r.waiting or r.asked.id in live) and not r.is_cataloged)
    if twin := next((each for each in earlier if _is_same(asked, each, "review")), None):
        yield f"asked for already in {twin.id}"
    buyer = directory.libraries.get(asked.library)
    if (
        buyer
        and buyer.approved
        and not any(_alike(_facts(asked), each) for each in _approved(folder / buyer.approved))
    ):
        yield "not among the library's approved titles"
    if buyer and buyer.budget is not None:
        waiting = [(r.waiting, r.asked.price) for r in own] + [(asked.quantity, asked.price)]
        wanted = total(copies * (price or Decimal(0)) for copies, price in waiting)
        if standing(accounts, asked.library).used + wanted > buyer.budget:
            yield "over the library's budget"


def _is_same(one: Requested, other: Requested, or_else: str = "same") -> bool:
    if one.record and other.record:
        return one.record == other.record
    if one.number and (isbn13(one.number) or one.number) == (isbn13(other.number) or other.number):
        return (
            not (one.title and other.title)
            or compare(_facts(one), _facts(other)).verdict != "different"
        )
    if set(_facts(one).title).isdisjoint(_facts(other).title):
        return False
    is_as_typed = all(
        plain(getattr(one, name)) == plain(getattr(other, name)) for name in DESCRIPTION
    )
    return is_as_typed or compare(_facts(one), _facts(other)).verdict in ("same", or_else)


def _alike(asked: Facts, listed: Facts) -> bool:
    """A list of approved titles need not name editions."""
    is_the_work = asked.title == listed.title and compare(asked, listed).verdict != "different"
    return bool(asked.numbers & listed.numbers or (asked.title and is_the_work))


@for_one_run
def _facts(asked: Requested) -> Facts:
    return facts_of(as_request(asked).record())


@for_one_run
def _approved(path: Path) -> list[Facts]:
    return [facts_of(each.record()) for each in read_requests(path)[0]]
