"""Brief records replaced by full ones from cataloging that the library does not hold."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from catalog.collection.classmarks import SCHEME_TAGS
from catalog.collection.loaded_records import CATALOGING, TITLE, LoadedRecords, decode_record
from catalog.collection.publication import Publication, encode
from catalog.diagnostics import fault, quoted
from catalog.errors import CatalogError
from catalog.marc import Field, Record
from catalog.marc.citing import title_proper
from catalog.marc.quality import is_brief, is_local, is_only_a_number, merit
from catalog.matching.compare import compare
from catalog.matching.decisions import DECIDED, Decisions
from catalog.matching.facts import facts_of
from catalog.matching.lookup import look_up
from catalog.matching.pairs import Pair, by_first, find_pairs
from catalog.read.sheets.requests import Request
from catalog.run.job import Job
from catalog.run.workers import Workers
from catalog.text import plain

# What else of the library's record stays: its id, its links, and the classes on its spines.
_ID_AND_LINKS = "001", "003", "856"
_KEPT = *_ID_AND_LINKS, *SCHEME_TAGS.values()


class Offer(NamedTuple):
    """Cataloging that was not taken, for a person to look at."""

    pair: Pair
    own: Record
    cataloging: Record


def upgrade(job: Job, records: LoadedRecords, decisions: Decisions) -> list[Offer]:
    """Gives brief records fuller cataloging, and returns the offers that are left to a person.

    It changes the loaded records themselves, so that corrections apply to what they become.
    """
    if not any(source.role == CATALOGING for source in job.settings.source):
        return []
    alike = find_pairs(job, records.pool(TITLE), records.pool(CATALOGING))
    pairs = [*decisions.undecided(alike), *_decided(records, decisions)]
    matches = dict(by_first(pairs))
    offers: list[Offer] = []
    upgraded = []
    for loaded in records.in_order_of_ids(TITLE):
        own = loaded.record
        if is_only_a_number(own):
            continue
        found = [
            Offer(pair, own, cataloging)
            for pair in matches.get(loaded.id, ())
            if (cataloging := records.cataloging(pair.other_id))
        ]
        title = quoted(title_proper(own))
        chosen = _choose(found)
        if chosen and (
            chosen.pair.weight == DECIDED
            or (is_brief(own) and merit(chosen.cataloging) > merit(own))
        ):
            upgraded.append((encode(with_cataloging(own, chosen.cataloging)), loaded.id))
            said = fault("upgraded", f"{title} takes {chosen.pair.other_id}: {chosen.pair.reason}.")
        elif is_brief(own):
            ending = "."
            if found and not chosen:
                offers += map(_for_review, found)
                ending = "; there is copy to review."
            said = fault("waiting-for-copy", title + ending)
        elif chosen and with_cataloging(own, chosen.cataloging) != own:
            reason = f"copy for comparison: {chosen.pair.reason}"
            offers.append(chosen._replace(pair=chosen.pair._replace(reason=reason)))
            said = fault("copy-offered", f"{title} could take {chosen.pair.other_id}.")
        else:
            continue
        job.report.add([said.at(loaded.file, loaded.number, loaded.id)])
    records.replace_titles(upgraded)
    job.report.counts["upgraded"] += len(upgraded)
    return offers


def fill_in_numbers(job: Job, records: LoadedRecords, titles_read: int) -> None:
    """Gives each row that has only an ISBN the description in the cataloging with that number."""
    rows = list(records.sheet_rows())
    bare = [row for row in rows if is_only_a_number(row.record)]
    requests = [Request({"isbn": row.record.value("020", "a")}) for row in bare]
    found: list[Publication | None] = [None for _ in bare]
    if not any(source.role == CATALOGING for source in job.settings.source):
        sizes = Counter(row.file for row in rows)
        counts = Counter(row.file for row in bare)
        _refuse_lists_of_numbers(sizes, counts, titles_read)
    elif bare:
        found = find_cataloging(job.workers, records, requests)
    for row, cataloging in zip(bare, found, strict=True):
        own = row.record
        isbn = own.value("020", "a") or own.value("020", "z")
        if cataloging:
            records.replace_titles([(encode(with_cataloging(own, cataloging.record)), row.id)])
            job.report.counts["upgraded"] += 1
            said = fault("upgraded", f"The ISBN {isbn} takes {cataloging.id}.")
        else:
            said = fault("only-an-isbn", f"There is no title, and no copy has the ISBN {isbn}.")
        job.report.add([said.at(row.file, row.number, row.id)])


def _refuse_lists_of_numbers(sizes: Counter[str], bare: Counter[str], titles: int) -> None:
    """`titles` is the number in all the files."""
    for file, count in bare.items():
        if count > max(1, sizes[file] / 2) or bare.total() == titles:
            raise CatalogError(
                f"{file} holds ISBNs and no titles, and there is nothing to look them up in; add a "
                "column Title, or name MARC records of the books under a [[source]] with "
                'role = "copy".'
            )


def find_cataloging(
    workers: Workers, records: LoadedRecords, requests: Sequence[Request]
) -> list[Publication | None]:
    """Returns for each request the best record of its edition, if there is one."""
    found = (
        [Publication(hit.id, decode_record(hit.body), ()) for hit in hits if hit.verdict == "same"]
        for hits in look_up(workers, records.pool(CATALOGING), requests)
    )
    return [
        max(some, key=lambda each: merit(each.record))
        if some and _are_one_edition(each.record for each in some)
        else None
        for some in found
    ]


def _are_one_edition(records: Iterable[Record]) -> bool:
    return not any(compare(*two).has_conflict for two in combinations({*map(facts_of, records)}, 2))


def _decided(records: LoadedRecords, decisions: Decisions) -> Iterator[Pair]:
    for pair in decisions.joined():
        for id, other_id in (pair.id, pair.other_id), (pair.other_id, pair.id):
            if records.cataloging(other_id):
                yield pair._replace(id=id, other_id=other_id)


def _choose(found: list[Offer]) -> Offer | None:
    """The best of the likeliest, unless those are of several editions."""
    same = [each for each in found if each.pair.verdict == "same"]
    heaviest = max((each.pair.weight for each in same), default=0)
    likeliest = [each for each in same if each.pair.weight == heaviest]
    if not _are_one_edition(each.cataloging for each in likeliest if each.pair.weight < DECIDED):
        return None
    return max(likeliest, key=lambda each: merit(each.cataloging), default=None)


def _for_review(offer: Offer) -> Offer:
    reason = offer.pair.reason
    if offer.pair.verdict == "same":
        reason += "; but other copy is as like"
    return offer._replace(pair=offer.pair._replace(verdict="review", reason=f"copy: {reason}"))


def with_cataloging(own: Record, cataloging: Record) -> Record:
    """Returns the cataloging's description, with all that only the library knows."""
    has_class = bool(own.first(*SCHEME_TAGS.values()))
    dropped = _KEPT if has_class else _ID_AND_LINKS
    taken = [f for f in cataloging.fields if f.tag not in ("008", *dropped) and not is_local(f)]
    said = {plain(field.text()) for field in taken}
    kept = (
        field
        for field in own.fields
        if field.tag in _KEPT
        or is_local(field)
        or (field.tag[0] == "5" and plain(field.text()) not in said)  # a note
    )
    entered = Field("008", data=own.fixed[:6] + cataloging.fixed[6:])  # the day that it came
    leader = own.leader[:6] + cataloging.leader[6:]  # with its own record status, at 05
    return Record(leader, tuple(sorted((*taken, entered, *kept), key=_place)))


def _place(field: Field) -> str:
    """By tag, but notes, subjects and copies keep their order, which means something."""
    return field.tag[0] if field.tag[0] in "56" else min(field.tag, "852")
