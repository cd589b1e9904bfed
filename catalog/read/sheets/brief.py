"""One row of a spreadsheet to a brief record."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from catalog.diagnostics import Diagnostic, fault, quoted
from catalog.marc import Field, Record, Subfield
from catalog.marc.punctuation import trim
from catalog.read.sheets import cells
from catalog.read.sheets.columns import MARC_SUBFIELD
from catalog.read.sheets.names import Name, code_name, split_names
from catalog.read.sheets.persons import LIFE_DATES, NameOrder, is_forename
from catalog.read.sheets.recase import recase, recase_person
from catalog.text import plain
from filing.articles import nonfiling_count
from filing.periods import is_bare_date

_TAGS = {"person": "00", "body": "10", "meeting": "11", "title": "30"}
_NO_AUTHOR = "anonymous", "anon", "unknown", "various", "various authors", "n a", "na", "none"
# "edited by X", "X (ed.)" and "X, Y, ed.", but not the forename in "Sanders, Ed."
_RELATOR = re.compile(
    r"(?i)^(edit|translat|illustrat|compil)ed by "
    r"|(?: \(|, (?!ed\.?$)|(?<=[^,]), (?=(?-i:ed)))"
    r"(ed|tr|ill|comp)(?:s|itors?|ans|anslator|us|ustrator|iler)?\.?\)?$"
)
# John Smith (ed. and trans.)
_SECOND_ROLE = re.compile(r"(?i)\(((?:ed|tr|ill|comp)[a-z]*\.?)(?:,| and| &) [a-z]+\.?\)$")
# Victor Hugo (trans. Norman Denny)
_HELPER = re.compile(r"(?i) ?\((ed|tr|ill|comp)(?:[a-z]*\.|[a-z]+ed by)(?: by)? ([^()]+)\)$")
_RELATORS = {"ed": "editor", "tr": "translator", "il": "illustrator", "co": "compiler"}
_STATUS = re.compile(r"lost|missing|withdrawn|on order|discard|weeded|deleted", re.IGNORECASE)
# LibraryThing's "New York : Harper (1979), Edition: 2, Paperback, 256 pages"
_PUBLICATION = re.compile(
    r"(?:(?P<place>[^:,(]+(?:, [^:,(]+)?) : )?(?P<publisher>.*?)(?: \(\d{4}\)|, \W?c?\d{4}|$)"
)
_MOST_COPIES = 500


class Habits(NamedTuple):
    """What one row cannot tell: how the whole sheet is written."""

    recases: bool = True
    has_dewey: bool = False
    names: NameOrder = NameOrder()


class Brief:
    """`row` holds, for each role, the text of the columns that have it."""

    def __init__(self, row: dict[str, list[str]], habits: Habits) -> None:
        self.row, self.habits = row, habits
        self.faults: list[Diagnostic] = []
        self.title = cells.split_title(self._cased(self._cell("title")))
        self.language = cells.language(self._cell("language"))
        self.year = cells.year(self._cell("year"), self.faults)

    def record(self) -> Record:
        shelf_mark = f"{self._cell('prefix')} {self._cell('call_number')}"
        material = cells.material(self._cell("format"), self.title.material, shelf_mark)
        names = list(self._names())
        has_main = bool(names) and names[0].tag[0] == "1"
        fields = [
            *([Field("001", data=self._cell("id"))] if self._cell("id") else []),
            *([Field("007", data=material.carrier)] if material.carrier else []),
            Field("008", data=self._fixed(material)),
            *self._numbers(),
            *names,
            self._title(has_main),
            *self._description(),
            *self._subjects(),
            *self._copies(),
            *self._local(),
        ]
        kept = sorted(
            (field for field in fields if field.data or field.subfields), key=lambda f: f.tag
        )
        # Encoding level 3 is "abbreviated"; c says that the marks between subfields are left out.
        return Record(f"00000n{material.type}{material.level} a22000003c 4500", tuple(kept))

    def _cell(self, role: str) -> str:
        return " ".join(self.row.get(role, [""])[0].split())

    def _cased(self, text: str, is_name: bool = False) -> str:
        return recase(text, is_name) if self.habits.recases else text

    def _doubt(self, message: str) -> None:
        self.faults.append(fault("doubtful-guess", message))

    def _fixed(self, material: cells.Material) -> str:
        year = re.search(r"\d{4}", self.year)
        fixed = list(
            f"{cells.date_entered(self._cell('added'))}{f's{year[0]}' if year else 'nuuuu'}    xx ".ljust(
                35
            )
        )
        fixed[29 if material.type in "efgkor" else 23] = material.form
        return "".join(fixed) + (self.language or "und") + " d"

    def _numbers(self) -> Iterator[Field]:
        found = (cells.isbn(text, self.faults) for text in self.row.get("isbn", ()))
        yield from (
            Field.of("020", a=number) for number in sorted(set(found), key=len, reverse=True)
        )
        yield Field.of("010", a=self._cell("lccn"))
        yield Field.of("035", a=self._cell("oclc") and f"(OCoLC){self._cell('oclc')}")
        yield Field.of("050", " 4", a=self._cell("lc_class"))

    def _names(self) -> Iterator[Field]:
        surname, forenames = self._cell("author_surname"), self._cell("author_forenames")
        authors = self.row.get("author") or [", ".join(filter(None, (surname, forenames)))]
        columns = [("", text, False) for text in authors]
        columns += [("", text, True) for text in self.row.get("other_authors", ())]
        columns += [
            (role, self._cell(role), False) for role in ("editor", "translator", "illustrator")
        ]
        has_main = False
        for role, cell, is_added in columns:
            cell = re.sub(
                r"(?i)^by |,? (et al\.?|and others)$", "", self._cased(cell, is_name=True)
            )
            cell = _HELPER.sub(_as_further_names, _SECOND_ROLE.sub(r"(\1)", cell))
            for text in split_names(cell, commas_part=is_added):
                stated = _RELATOR.search(text)
                relator = _RELATORS[(stated[1] or stated[2])[:2].lower()] if stated else role
                if plain(text := _RELATOR.sub("", text).strip(" ,")) in ("", *_NO_AUTHOR):
                    continue
                name = self._name(text)
                is_main = not (has_main or relator or is_added)
                has_main = has_main or is_main
                subfields = name.subfields + [
                    ("j" if name.kind == "meeting" else "e", relator)
                ] * bool(relator)
                yield Field(
                    ("1" if is_main else "7") + _TAGS[name.kind],
                    name.indicator + " ",
                    tuple(subfields),
                )

    def _name(self, text: str) -> Name:
        name = code_name(text)
        if name.kind == "person":
            text = self.habits.names.with_comma(text)
            name = code_name(text, "person")
            if self.habits.recases:
                (code, entered), *rest = name.subfields
                name = name._replace(subfields=[(code, recase_person(entered)), *rest])
        if name.is_doubtful:
            self._doubt(
                f"{quoted(text)} is taken for a {name.kind}, and entered as {quoted(name.text)}."
            )
        return name

    def _title(self, has_main: bool) -> Field:
        title = self.title
        if re.fullmatch(r"\d{4}-\d\d-\d\d", title.proper):
            self.faults.append(
                fault("damaged-number", f"The title {title.proper} was turned into a date.")
            )
        subtitle = " : ".join(filter(None, (title.subtitle, self._cased(self._cell("subtitle")))))
        indicators = f"{has_main:d}{self._nonfiling(title.proper)}"
        return Field.of("245", indicators, a=title.proper, b=subtitle, c=title.responsibility)

    def _nonfiling(self, title: str) -> int:
        count = min(9, nonfiling_count(title, self.language or "und"))
        if count and not self.language and not nonfiling_count(title, "eng"):
            self._doubt(
                f"{quoted(title)} is filed without its first word, which seems to be an article."
            )
        return count

    def _description(self) -> Iterator[Field]:
        yield Field.of(
            "250", a=cells.edition(self._cased(self._cell("edition")) or self.title.edition)
        )
        stated = _PUBLICATION.match(self._cell("publication"))
        place, publisher = (
            trim(self._cell(r) or (stated and stated[r]) or "") for r in ("place", "publisher")
        )
        yield Field.of(
            "260", a=self._cased(cells.place(place)), b=self._cased(publisher), c=self.year
        )
        pages = self._cell("pages").removesuffix(".0")
        yield Field.of("300", a="" if pages == "0" else f"{pages} p." if pages.isdigit() else pages)
        series, number = cells.split_series(self._cased(self._cell("series")))
        series = series or self.title.series
        if series:
            number = self._cell("series_number").removesuffix(".0") or number or self.title.number
            yield Field.of("490", "1 ", a=series, v=number)
            yield Field.of("830", f" {self._nonfiling(series)}", a=series, v=number)
        yield from (Field.of("500", a=note) for note in self.row.get("notes", ()))
        summary = re.sub(
            r"(?i)</?(p|div|br|b|i|em|strong|span|ul|li|h\d)\b[^<>]*>", " ", self._cell("summary")
        )
        yield Field.of(
            "520", a=html.unescape(summary) if summary != self._cell("summary") else summary
        )
        yield Field.of("856", "40", u=self._cell("url"))

    def _subjects(self) -> Iterator[Field]:
        for role in "subjects", "tags":
            for cell in self.row.get(role, ()):
                for first, *rest in cells.split_subjects(
                    self._cased(cell), commas_part=role == "tags"
                ):
                    yield _subject(first, rest)

    def _copies(self) -> Iterator[Field]:
        number, classed = self._cell("call_number"), cells.dewey(self._cell("dewey"), self.faults)
        if self.habits.has_dewey:
            number = cells.dewey(number, self.faults)
        yield Field.of("082", "04", a=classed, b=self._cell("cutter") if classed else "")
        status = _STATUS.match(self._cell("status"))
        word = status[0].lower() if status else ""
        count = re.sub(r"(?i)\.0$| cop(y|ies)$|^x ?", "", self._cell("copies"))
        copies = min(int(count), _MOST_COPIES) if count.isdecimal() and len(count) < 9 else 1
        if count and not count.isdecimal():
            message = f"{quoted(count)} is not a number of copies in figures; one is counted."
            self.faults.append(fault("damaged-number", message))
        barcodes = re.split(r" ?[;,|] ?", self._cell("barcode"))
        word = word or "withdrawn" * (copies == 0)
        copies = max(copies, len(barcodes))
        for copy, barcode in enumerate(barcodes + [""] * (copies - len(barcodes)), 1):
            yield Field.of(
                "852",
                a=self._cell("library"),
                b=self._cell("location"),
                k=self._cell("prefix"),
                h=number,
                i=self._cell("cutter") if number else "",
                t=str(copy) if copies > 1 else self._cell("copy"),
                p=barcode,
                x=word if word in ("", "lost", "missing", "on order") else "withdrawn",
                **{"3": self._cell("volume")},
            )

    def _local(self) -> Iterator[Field]:
        fields: dict[str, list[Subfield]] = {}
        for role, texts in self.row.items():
            if found := MARC_SUBFIELD.fullmatch(role):
                fields.setdefault(found[1], []).extend((found[2], text) for text in texts)
        return (Field(tag, "  ", tuple(subfields)) for tag, subfields in fields.items())


def _as_further_names(helpers: re.Match[str]) -> str:
    return "".join(f"; {name} ({helpers[1]}.)" for name in split_names(helpers[2]))


def entry_field(kind: str, text: str, language: str) -> Field:
    """The field for an added entry that a person has typed out."""
    if kind == "subject":
        first, *rest = re.split(r" ?(?:--|—) ?", text)
        return _subject(first, rest)
    if kind == "author":
        name = code_name(text)
        return Field("7" + _TAGS[name.kind], name.indicator + " ", tuple(name.subfields))
    count = min(9, nonfiling_count(text, language))
    series, number = cells.split_series(text)
    return (
        Field.of("830", f" {count}", a=series, v=number)
        if kind == "series"
        else Field.of("740", f"{count} ", a=text)
    )


def _subject(first: str, rest: list[str]) -> Field:
    subdivisions = [("y" if _is_period(part) else "x", part) for part in rest]
    forename = first.partition(", ")[2].partition(" ")[0].rstrip(",")
    if is_forename(forename) or (forename.isalpha() and LIFE_DATES.search(first)):
        name = code_name(first)
        if name.kind == "person":
            return Field("600", name.indicator + "4", (*name.subfields, *subdivisions))
    return Field("650", " 4", (("a", first), *subdivisions))


def _is_period(text: str) -> bool:
    return is_bare_date(text) or bool(re.search(r", (ca\. )?\d{3,4}-\d*$", text))
