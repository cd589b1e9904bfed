"""Entries to paragraphs, by the entry formats of a style."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace

from catalog.collection import Collection
from catalog.compose.lines import ELLIPSIS, RIGHT_TO_LEFT, UNBROKEN, Run
from catalog.compose.patterns import Pattern, Vocabulary, compile_pattern, fill_pattern, plain_text
from catalog.compose.places import Places, in_few_marks, places_shown
from catalog.compose.style import Pieces, Style
from catalog.entries.brief import cut_title
from catalog.entries.description import Description
from catalog.entries.entry import Entry
from catalog.entries.notes import Note
from catalog.errors import SettingError
from catalog.marc.punctuation import close, is_closed
from catalog.marc.runs import Coverage
from catalog.settings.schema import Settings
from filing.numerals import roman

_AS_DESCRIBED = (
    "id", "main_entry", "uniform_title", "title", "short_title", "edition", "publication", "year",
    "extent", "series", "isbn", "original", "original_title", "copy_notes", "name", "brief_title",
    "lccn", "request_number",
)  # fmt: skip
FIELDS = (
    *_AS_DESCRIBED, "title_proper", "rest_of_title", "see", "other_title", "part", "number",
    "notes", "bound_with", "original_notes", "format", "held", "tracings", "name_before",
    "name_after", "other_brief_title", "role", "title_details", "about", "in_series", "summary",
)  # fmt: skip
_PARTS_OF_TITLE = frozenset(("title_proper", "rest_of_title", "title_details"))
_NOTES = frozenset(("notes", "bound_with", "original_notes"))
_BOUND_WITH = "501"
_TRACED = {"author": 1, "title": 2, "series": 3}
_BETWEEN_INITIALS = re.compile(r"(?<=\b[A-Z]\.) (?=[A-Z]\.)")
_BEFORE_A_UNIT = re.compile(r"(?<=[\d\]]) (?=(cm|mm|in|min|pp?|v|pages|volumes?|leaves)\b)")


class Paragraph(NamedTuple):
    shape: str
    runs: list[Run]


class Printed(NamedTuple):
    """An entry's paragraphs: those that open its heading, its own, and the call number."""

    opening: list[Paragraph]
    intro: list[Paragraph]
    body: list[Paragraph]
    tail: list[Run]


def is_under_its_title(entry: Entry, book: Description) -> bool:
    return entry.heading.casefold() == book.short_title.casefold()


class Formatter:
    def __init__(self, style: Style, places: Places) -> None:
        self.style, self.places = style, places
        self._formats = {
            name: (self.compile(each.intro, name), [self.compile(p, name) for p in each.body])
            for name, each in style.entries.items()
        }
        self._fields = {
            name: sorted(
                {field for pattern in (intro, *body) for piece in pattern for field in piece.fields}
            )
            for name, (intro, body) in self._formats.items()
        }

    def compile(self, pieces: Pieces, name: str) -> Pattern:
        """Returns the pieces as a pattern. An error names the entry format `name`."""
        style = self.style
        try:
            return compile_pattern(
                pieces, Vocabulary(FIELDS, style.phrases, style.face_set.faces, style.texts)
            )
        except ValueError as error:
            raise SettingError(f"styles/{style.name}.toml, [entries.{name}]: {error}") from None

    def prints(self, field: str) -> bool:
        """Tells whether any entry format has this field."""
        return any(field in fields for fields in self._fields.values())

    def entry(
        self, entry: Entry, description: Description, heading: str, with_intro: bool = False
    ) -> Printed:
        """Returns the entry's paragraphs, as if it were its heading's only one."""
        values, tail = self.values(description, entry), self.tail(description)
        return self.printed(entry, values, tail, heading, alone=True, with_intro=with_intro)

    def printed(
        self,
        entry: Entry,
        values: dict[str, str],
        tail: list[Run],
        heading: str,
        *,
        alone: bool,
        with_intro: bool,
    ) -> Printed:
        """Returns an entry's paragraphs, with its `heading` if one is given."""
        format = self.style.entries[entry.form]
        shapes = self.style.shapes
        pattern = self._formats[entry.form][0]
        intro = fill_pattern(pattern, values, shapes["intro"].face) if with_intro else []
        body = self.body(entry.form, values)
        body += self.pointers(entry, "pointer")
        opening = []
        if format.heading and heading:
            face = shapes[format.heading].face
            heading = cut_title(heading, format.longest_heading or len(heading))
            may_run_in = format.run_in and alone and body and not intro
            if may_run_in and not (entry.original or entry.note or RIGHT_TO_LEFT.search(heading)):
                lead = heading if is_closed(heading) else heading + "."
                gap = UNBROKEN if lead.endswith("-") else ""  # after an open date
                opening = [Paragraph("run-in", [(face, f"{lead}{gap} "), *body[0].runs])]
                body = body[1:]
            else:
                opening = [Paragraph(format.heading, [(face, heading)])]
            if entry.original:
                opening.append(Paragraph("original", [(shapes["original"].face, entry.original)]))
            if entry.note:
                opening.append(Paragraph("heading-note", [("note", entry.note)]))
        return Printed(opening, [Paragraph("intro", intro)] if intro else [], body, tail)

    def pointers(self, entry: Entry, shape: str) -> list[Paragraph]:
        """Returns a paragraph for each of the entry's references."""
        paragraphs = []
        for pointer in entry.references:
            phrase = pointer.wording or self.style.phrases[pointer.phrase]
            runs = [
                ("italic", phrase + " "),
                ("subject-name" if pointer.are_subjects else "text", "; ".join(pointer.headings)),
            ]
            if pointer.has_more:
                runs.append(("italic", " " + self.style.phrases["and_following"]))
            paragraphs.append(Paragraph(shape, runs))
        return paragraphs

    def body(self, form: str, values: dict[str, str]) -> list[Paragraph]:
        """Returns the paragraphs of the entry format `form`, less those that come out empty."""
        format = self.style.entries[form]
        paragraphs = []
        shape = format.shape
        for number, pattern in enumerate(self._formats[form][1]):
            shape = format.shapes[number] if number < len(format.shapes) else shape
            if runs := fill_pattern(pattern, values, self.style.shapes[shape].face):
                paragraphs.append(Paragraph(shape, runs))
                shape = f"{shape}-more" if f"{shape}-more" in self.style.shapes else shape
        return paragraphs

    def text(self, printed: Printed) -> str:
        """Returns the entry as it prints, in one line."""
        faces = self.style.face_set.faces
        paragraphs = [p.runs for p in (*printed.opening, *printed.intro, *printed.body)]
        cased = (
            [(face, text.upper() if faces[face].capitals else text) for face, text in runs]
            for runs in (*paragraphs, printed.tail)
        )
        return " ".join(" ".join(map(plain_text, cased)).split())

    def extent(self, description: Description) -> str:
        """Returns it as the record has it, but a bare number of pages in the catalog's language."""
        count = description.extent.removesuffix(" p.")
        is_bare = count != description.extent and count.isdecimal()
        return self.style.phrase("count_of_pages", count=count) if is_bare else description.extent

    def values(self, description: Description, entry: Entry | None = None) -> dict[str, str]:
        """Returns the text of each field; for an entry, only of those that its format prints."""
        wanted = self._fields[entry.form] if entry else FIELDS
        values = {name: getattr(description, name, "") for name in wanted}
        title, short = description.title, description.short_title
        if not _PARTS_OF_TITLE.isdisjoint(values):
            proper = short if title.startswith(short) else title
            details = (description.bare_title or title)[len(proper) :]
            values.update(
                title_proper=proper, rest_of_title=title[len(proper) :], title_details=details
            )
        if "extent" in values:
            values["extent"] = _BEFORE_A_UNIT.sub(UNBROKEN, self.extent(description))
        if "see" in values:
            values["see"] = _BETWEEN_INITIALS.sub(UNBROKEN, description.main_entry) or short
        if description.main_entry and not (entry and is_under_its_title(entry, description)):
            values["other_title"] = short
        if entry:
            values |= self._of_the_entry(description, entry)
        if description.labels and "format" in values:
            labels = (f"[{self.style.phrases[name]}]" for name in description.labels)
            values["format"] = " ".join(label.replace(" ", UNBROKEN) for label in labels)
        if description.runs and "held" in values:
            values["held"] = self.style.phrase("library_has", volumes=self.held(description))
        if not _NOTES.isdisjoint(values):
            values |= self._notes(description.notes)
        return {name: values[name] for name in wanted}

    def _of_the_entry(self, book: Description, entry: Entry) -> dict[str, str]:
        """The fields that depend on the heading under which the book stands."""
        name = _BETWEEN_INITIALS.sub(UNBROKEN, book.name)
        if entry.kind == "series" and book.main_entry and entry.heading.startswith(book.main_entry):
            name = ""  # an author's own series
        is_cut = len(book.brief_title) < len(book.short_title)
        return {
            "brief_title": book.short_title
            if is_cut and entry.kind == "main"
            else book.brief_title,
            "part": entry.part,
            "number": entry.number,
            "role": self._roles(entry.roles) if entry.roles else "",
            "name_before": "" if entry.is_by_title else name,
            "name_after": name if entry.is_by_title else "",
            "other_brief_title": "" if is_under_its_title(entry, book) else book.brief_title,
        }

    def held(self, description: Description) -> str:
        """Returns what is held of a serial or a set, with the place of each run where they differ."""
        by_place: dict[str, list[str]] = {}
        for each in description.runs:
            library = self.places.libraries.get(each.library) if each.names_library else ""
            location = self.places.location((each.library, each.location))
            place = " ".join(filter(None, (library, location)))
            by_place.setdefault(place, []).append(self.run(each.run))
        joined = {place: "; ".join(dict.fromkeys(runs)) for place, runs in by_place.items()}
        return "; ".join(f"{runs} ({place})" if place else runs for place, runs in joined.items())

    def run(self, run: Coverage) -> str:
        more = {"lacking": run.lacking, "supplements": run.supplements, "indexes": run.indexes}
        worded = (self.style.phrase(f"held_{n}", volumes=text) for n, text in more.items() if text)
        return "; ".join(filter(None, (run.volumes, *worded)))

    def tracings(self, entries: Iterable[Entry]) -> str:
        """Returns the added entries' headings: subjects as 1, 2, then the others as I, II."""
        added = [entry for entry in entries if entry.kind != "main"]
        subjects = [entry.heading for entry in added if entry.kind == "subject"]
        others = []
        for entry in sorted(added, key=lambda each: _TRACED.get(each.kind, 0)):
            if entry.kind == "author":
                others.append(" ".join(filter(None, (close(entry.heading), entry.part))))
            elif entry.tag == "245":  # the title statement: the book's own title
                others.append(self.style.phrases["traced_title"])
            elif entry.kind != "subject":
                others.append(f"{self.style.phrases[f'traced_{entry.kind}']}: {entry.heading}")
        numbered = [
            *((str(number), text) for number, text in enumerate(subjects, 1)),
            *((roman(number).upper(), text) for number, text in enumerate(others, 1)),
        ]
        return " ".join(f"{number}.{UNBROKEN}{close(text)}" for number, text in numbered)

    def tail(self, description: Description) -> list[Run]:
        """Returns each call number with the symbols of the libraries and places that have it."""
        by_number: dict[str, list[str]] = {}
        marks = description.marks
        for mark in in_few_marks(marks) if len(marks) > 1 else marks:
            by_number.setdefault(mark.call_number, []).append(self.places.of(mark))
        runs: list[Run] = []
        for number, places in by_number.items():
            where = ", ".join(dict.fromkeys(filter(None, places)))
            if not number and description.is_online:
                number = self.style.phrases["online"]
            if runs and (number or where):
                runs[-1] = runs[-1][0], runs[-1][1] + "; "
            if number:
                gap = 2 * UNBROKEN if where else ""
                runs.append(("call-number", number.replace(" ", UNBROKEN) + gap))
            if where:
                runs.append(("place", where))
        return runs

    def _roles(self, roles: tuple[str, ...]) -> str:
        phrases = self.style.phrases
        names = (phrases.get(role, role) if role.startswith("role_") else role for role in roles)
        return self.style.phrase("as_role", role=", ".join(names))

    def _notes(self, notes: Iterable[Note]) -> dict[str, str]:
        """The notes that the style prints, each cut to the length that it allows."""
        printed: dict[str, list[str]] = {name: [] for name in _NOTES}
        for note in notes:
            limit = self.style.note_length(note.tag)
            text = "" if note.text.startswith(self.style.notes_left_out) else note.text
            if len(text) > limit:
                text = text[:limit].rpartition(" ")[0].rstrip(" ,:;/=—.") or text[:limit]
                text = text and f"{text}{UNBROKEN}{ELLIPSIS}"
            if text:
                text = replace(note, text=text).worded(self.style.phrases)
                kind = "bound_with" if note.tag == _BOUND_WITH else "notes"
                printed["original_notes" if note.is_original else kind].append(close(text))
        return {name: " ".join(dict.fromkeys(texts)) for name, texts in printed.items()}


def formatter_for(
    style: Style, collection: Collection, settings: Settings, with_symbols: bool = False
) -> Formatter:
    """Returns a formatter that names the libraries and locations which these readers need.

    `with_symbols` is for a product that has a key to them.
    """
    return Formatter(style, places_shown(collection, settings, with_symbols))
