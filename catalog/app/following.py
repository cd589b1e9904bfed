"""Keeping corrections and decisions with their books, when the books' ids change.

A row with no ID column has an id made from its cells. So a mended year, or another meaning for a
column, would bring back a book that was left out.
"""

from collections.abc import Iterator, Set
from contextlib import contextmanager, suppress

from catalog.app import rule_files, works
from catalog.app.desk import the_desk, the_library
from catalog.app.works import Identities
from catalog.errors import CatalogError
from catalog.matching.sameness import pair_off


@contextmanager
def following_books(in_same_rows: bool) -> Iterator[None]:
    """Adds to the change that is made within it. The books are read before and after."""
    folder, named, before = the_library().folder, set[str](), Identities()
    with suppress(CatalogError):  # which the change may mend
        if named := rule_files.ids_named(folder.settings()):
            before = the_desk().await_work(folder.settings(), works.identities)
    yield
    if before:
        with suppress(CatalogError):  # which the next page will show
            after = the_desk().await_work(folder.settings(), works.identities)
            new_ids = _by_row(before, after) if in_same_rows else _by_likeness(before, after, named)
            folder.add_to_last_change(rule_files.with_new_ids(folder.settings(), new_ids))


def _by_row(before: Identities, after: Identities) -> dict[str, str]:
    return {before[row].id: after[row].id for row in before.keys() & after.keys()}


def _by_likeness(before: Identities, after: Identities, named: Set[str]) -> dict[str, str]:
    old_ids, new_ids = ({each.id for each in side.values()} for side in (before, after))
    gone = [each for each in before.values() if each.id not in new_ids]
    come = [each for each in after.values() if each.id not in old_ids]
    pairs = pair_off([[each] for each in gone], [[each] for each in come])
    return {gone[old].id: come[new].id for old, new in pairs if gone[old].id in named}
