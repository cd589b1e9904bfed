"""The books that corrections and decisions name by id: are they still those of the last edition?"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from catalog.collection import Publication
from catalog.collection.corrections import Corrections
from catalog.collection.identity import all_traits
from catalog.collection.loaded_records import TITLE, LoadedRecords
from catalog.collection.updates import traits_as_read
from catalog.diagnostics import Diagnostic, fault, quoted
from catalog.editions import store
from catalog.editions.store import Edition
from catalog.errors import CatalogError
from catalog.marc.citing import title_proper
from catalog.matching.decisions import Decisions
from catalog.matching.sameness import is_same_book, pair_off
from catalog.matching.traits import Traits
from catalog.settings.schema import Settings

_MOST_IN_RANGES = 1000  # which is enough to show that the books were renumbered


class _Line(NamedTuple):
    file: str
    number: int

    def fault(self, code: str, message: str, id: str) -> Diagnostic:
        return fault(code, f"Line {self.number}: {message}").at(self.file, id=id)


class _Book(NamedTuple):
    title: str
    traits: Traits  # as it was read, before any correction


class NamedBooks:
    def __init__(
        self,
        records: LoadedRecords,
        settings: Settings,
        corrections: Corrections,
        decisions: Decisions,
    ) -> None:
        self._records = records
        self._settings = settings
        pairs = decisions.pairs.items()
        self._lines = {id: _Line(decisions.file, each.line) for ids, each in pairs for id in ids}
        if any(each.ranges for each in corrections.general):
            numbers = ((id, corrections.line_of_range(id)) for id in records.title_ids())
            in_ranges = ((id, _Line(corrections.file, number)) for id, number in numbers if number)
            self._lines.update(islice(in_ranges, _MOST_IN_RANGES))
        for id, (first, *_) in corrections.by_id.items():
            self._lines[id] = _Line(corrections.file, first.line)
        self._books = self._as_read(self._lines)

    def for_an_edition(self) -> tuple[Traits, ...]:
        """Returns the books' traits, disguised, since a book may be named in order to hide it."""
        return tuple(each.traits.disguised() for each in self._books.values())

    def doubts(self) -> list[Diagnostic]:
        """Warns of ids that were other books' in the last edition, and of books with new ids."""
        folder = store.folder_of(self._settings)
        with suppress(CatalogError):  # a damaged edition stops only the commands that need it
            if self._lines and (editions := store.editions(folder)):
                last = editions[-1]
                path = folder / f"{last.name}{store.SUFFIX}"
                return [*self._reassigned(last, path), *self._renumbered(last, path)]
        return []

    def _as_read(self, ids: Iterable[str]) -> dict[str, _Book]:
        found = filter(None, (self._records.get(TITLE, id) for id in sorted(ids)))
        sources = self._settings.source
        return {
            each.id: _Book(title_proper(each.record), traits_as_read(each, sources[each.source]))
            for each in found
        }

    def _reassigned(self, edition: Edition, path: Path) -> Iterator[Diagnostic]:
        recorded = {each.id: each for each in edition.named or ()}
        unsure = {
            id: book
            for id, book in self._books.items()
            if not (id in recorded and is_same_book(recorded[id], book.traits.disguised()))
        }
        same, other = _by_the_books(unsure, path, is_old=edition.named is None)
        unlike_the_record = unsure.keys() & recorded.keys()
        for id in sorted((other | unlike_the_record) - same, key=lambda id: (self._lines[id], id)):
            message = (
                f"{id} is now {quoted(self._books[id].title)}, and was another book's id when "
                f"{edition.name} was published."
            )
            yield self._lines[id].fault("id-of-another-book", message, id)

    def _renumbered(self, edition: Edition, path: Path) -> Iterator[Diagnostic]:
        """Looks for the books of the ids that are gone among those new since the edition."""
        gone = self._lines.keys() - self._books.keys()
        if gone:
            gone -= self._records.former_ids().keys()
        if not gone:
            return
        # Disguised traits are all that is known of a withdrawn book, but they show fewer slips.
        olds = {each.id: [each] for each in edition.named or () if each.id in gone}
        known = {each.id for each in edition.named or ()}
        for book in store.books_in(path):
            known.update((book.id, *book.other_ids))
            if book.id in gone:
                olds.setdefault(book.id, []).extend(all_traits(book))
        news = list(self._as_read(set(self._records.title_ids()) - known).values()) if olds else []
        ids = sorted(olds)
        both_ways = [(each.traits, each.traits.disguised()) for each in news]
        for old, new in sorted(pair_off([olds[id] for id in ids], both_ways)):
            id = ids[old]
            title, traits = news[new]
            message = f"{id} seems to be {quoted(title)}, whose id is now {traits.id}."
            yield self._lines[id].fault("id-has-changed", message, id)


def _by_the_books(
    named: Mapping[str, _Book], path: Path, is_old: bool
) -> tuple[set[str], set[str]]:
    """Returns the ids that the edition shows to have been the same book's, and those that were not.

    An old edition does not say which books were withdrawn by id. Such an id was another book's if
    its book of today is there under another id.
    """
    by_title = {each.title: id for id, each in named.items()} if is_old else {}
    same, other = set[str](), set[str]()
    for book in store.books_in(path) if named else ():
        own_ids = [id for id in (book.id, *book.other_ids) if id in named]
        for id in own_ids:
            if _is_the_book(book, named[id]):
                same.add(id)
            else:
                other.add(id)
        namesake = by_title.get(title_proper(book.record))
        if namesake and namesake not in own_ids and _is_the_book(book, named[namesake]):
            other.add(namesake)
    return same, other


def _is_the_book(book: Publication, named: _Book) -> bool:
    return is_same_book(all_traits(book)[0], named.traits)
