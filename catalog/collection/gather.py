"""Records to publications: each with its holdings and call number, unless it is to be left out."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from catalog.collection import arrivals
from catalog.collection.classmarks import (
    SCHEME_NAMES,
    SCHEME_TAGS,
    assigned_call_numbers,
    own_call_number,
)
from catalog.collection.holdings import find_holdings, is_suppressed, matches
from catalog.collection.publication import BATCH, Collection, Holding, Publication, Tally, store
from catalog.diagnostics import Diagnostic, fault, quoted
from catalog.job import Job
from catalog.marc import Record
from catalog.settings import ItemFields, Settings
from catalog.workers import batches


class _Policy(NamedTuple):
    settings: Settings
    systems: dict[str, list[str]]  # for each file, the likeliest first
    schemes: list[str]  # the preferred first


class _Row(NamedTuple):
    source: int
    file: str
    number: int
    id: str
    body: bytes
    attached: list[tuple[str, bytes]]  # holdings records, and their files


def gather(job: Job) -> Collection:
    survey = arrivals.load(job)
    chosen = job.settings.holdings.scheme
    policy = _Policy(
        job.settings,
        {file: [name for name, _ in votes.most_common()] for file, votes in survey.systems.items()},
        sorted(SCHEME_TAGS, key=lambda scheme: (scheme != chosen, -survey.schemes[scheme])),
    )
    records = job.report.records
    total = records["read"] - records["rejected"] - records["merged"]
    tallies = job.workers.map(partial(_publish, policy), batches(_rows(job), BATCH))
    return store(job, tallies, "Finding holdings", total)


def _rows(job: Job) -> Iterator[_Row]:
    query = job.database.execute
    query("CREATE INDEX arrivals_by_owner ON arrivals (owner) WHERE kind = 'holdings'")
    for file, number, id, owner in query(
        """SELECT file, number, id, owner FROM arrivals WHERE kind = 'holdings' AND NOT deleted
           AND owner NOT IN (SELECT id FROM arrivals WHERE kind = 'bibliographic')"""
    ):
        message = f"No title has the control number {quoted(owner)}."
        job.report.add([fault("orphan-holdings", message, "004").at(file, number, id)])
    has_attached = job.report.counts["holdings_records"]
    for source, file, number, id, body in query(
        """SELECT source, file, number, id, body FROM arrivals NOT INDEXED
           WHERE kind = 'bibliographic' AND NOT deleted"""
    ):
        attached = has_attached and query(
            """SELECT file, body FROM arrivals INDEXED BY arrivals_by_owner
               WHERE kind = 'holdings' AND owner = ? AND NOT deleted ORDER BY id""",
            [id],
        )
        yield _Row(source, file, number, id, body, list(attached or ()))


def _publish(policy: _Policy, rows: list[_Row]) -> Tally:
    result = Tally.empty()
    for row in rows:
        faults: list[Diagnostic] = []
        record = _with_attached(row)
        items = _items(record, row, policy)
        shown = [item for item in items if _is_public(item, policy.settings)]
        result.counts.update(items=len(items), hidden_items=len(items) - len(shown))
        if not policy.settings.holdings.show_hidden and is_suppressed(record):
            faults.append(fault("all-items-hidden", f"{_title(record)} is suppressed."))
        elif items and not shown:
            reason = "on order" if items[0].status == "on order" else "lost, withdrawn or hidden"
            faults.append(fault("all-items-hidden", f"Each copy of {_title(record)} is {reason}."))
        else:
            holdings = _shelved(record, shown, row, policy, faults)
            result.add(Publication(row.id, record, holdings, row.file, row.number))
        result.faults.extend(each.at(row.file, row.number, row.id) for each in faults)
    return result


def _with_attached(row: _Row) -> Record:
    """The record with its holdings records' fields embedded, as MARC allows."""
    record = arrivals.decode_record(row.body)
    attached = (field for _, body in row.attached for field in arrivals.decode_record(body).fields)
    held = (field for field in attached if field.is_about_copies)
    return Record(record.leader, (*record.fields, *held)) if row.attached else record


def _items(record: Record, row: _Row, policy: _Policy) -> list[Holding]:
    chosen = policy.settings.source[row.source].holdings
    if isinstance(chosen, ItemFields):
        return find_holdings(record, chosen)
    if chosen != "auto":
        return find_holdings(record, [] if chosen == "none" else [chosen])
    files = [file for file, _ in row.attached[:1]] + [row.file]
    return find_holdings(record, [system for file in files for system in policy.systems[file]])


def _is_public(item: Holding, settings: Settings) -> bool:
    if matches(item.location, settings.holdings.hide_locations):
        return False
    return item.status == "held" or settings.holdings.show_hidden


def _shelved(
    record: Record, items: list[Holding], row: _Row, policy: _Policy, faults: list[Diagnostic]
) -> tuple[Holding, ...]:
    """The items, each with a call number and a library if there is one to be had."""
    items = items or [Holding()]
    if not all(item.call_number for item in items):
        number = own_call_number(record) or _assigned(record, policy.schemes, faults)
        items = [item if item.call_number else replace(item, call_number=number) for item in items]
        if not any(item.call_number for item in items) and not record.first("856"):
            faults.append(fault("no-call-number", f"{_title(record)} has no call number."))
    if code := policy.settings.source[row.source].code:
        items = [replace(item, library=code) for item in items]
    return tuple(items)


def _assigned(record: Record, schemes: list[str], faults: list[Diagnostic]) -> str:
    numbers = assigned_call_numbers(record)
    scheme = next((scheme for scheme in schemes if scheme in numbers), None)
    if scheme and scheme != schemes[0]:
        used, usual = SCHEME_NAMES[scheme], SCHEME_NAMES[schemes[0]]
        message = f"There is no {usual} number, so the {used} number {numbers[scheme]} is used."
        faults.append(fault("mixed-schemes", message, SCHEME_TAGS[scheme]))
    return numbers[scheme] if scheme else ""


def _title(record: Record) -> str:
    return quoted(record.value("245", "a").rstrip(" /:;=,."))
