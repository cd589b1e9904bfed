"""Every setting of catalog.toml, declared once with its type, default and meaning."""

from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from filing import Rules

Division = Literal["dictionary", "two-way", "three-way", "names-titles-subjects"]
Engine = Literal["auto", "weasyprint", "plutoprint"]
Preset = Literal["auto", "none", "marc", "alma", "destiny", "evergreen", "koha", "sierra", "sirsi"]


def _means(description: str) -> Meta:
    return Meta(description=description)


class Table(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A table of a TOML file. An unknown key is an error."""


class Library(Table, frozen=True):
    name: Annotated[str, _means("The library's name, for title pages and running titles.")] = ""
    place: Annotated[str, _means("Its town or address, for the foot of the title page.")] = ""
    language: Annotated[
        str,
        Meta(
            description="The MARC code of the language of headings, and of books that name none.",
            pattern="^[a-z]{3}$",
        ),
    ] = "eng"


class ItemFields(Table, frozen=True):
    """Where a library system puts the facts about a copy. Each value is subfield codes."""

    tag: Annotated[str | tuple[str, ...], _means("The field that stands for one copy.")]
    library: Annotated[str, _means("The owning library or branch.")] = ""
    location: Annotated[str, _means("The room or collection. The first code present counts.")] = ""
    prefix: Annotated[str, _means("What stands before the call number, such as REF.")] = ""
    call_number: Annotated[str, _means("The call number's parts, in order.")] = ""
    volume: Annotated[str, _means("The volume or issue.")] = ""
    copy: Annotated[str, _means("The copy number.")] = ""
    barcode: Annotated[str, _means("The barcode.")] = ""
    note: Annotated[str, _means("A note that readers may see.")] = ""
    hidden: Annotated[
        dict[str, tuple[str, ...]],
        _means('Values that mean lost, withdrawn or suppressed: { s = ["lost*", "w"] }.'),
    ] = {}
    on_order: Annotated[dict[str, tuple[str, ...]], _means("Values that mean on order.")] = {}


class Source(Table, frozen=True):
    files: Annotated[
        str | tuple[str, ...],
        _means("Files, or patterns such as exports/*.mrc. A later record replaces an earlier."),
    ]
    code: Annotated[str, _means("The library's symbol, where there are several.")] = ""
    name: Annotated[str, _means("The library's name, for the key to the symbols.")] = ""
    holdings: Annotated[
        Preset | ItemFields, _means("The system that wrote the items, or a table of their fields.")
    ] = "auto"
    encoding: Annotated[str, _means("The files' encoding, if it is not detected rightly.")] = ""
    columns: Annotated[
        dict[str, str],
        _means('What a spreadsheet\'s columns hold: { "Writer" = "author", "Course" = "960a" }.'),
    ] = {}
    recase: Annotated[bool, _means("Give small letters to a spreadsheet's text in capitals.")] = (
        True
    )


class Holdings(Table, frozen=True):
    scheme: Annotated[
        Literal["auto", "lc", "dewey", "sudoc", "nlm"],
        _means(
            "The classification to take from a record that has no call number of the library's."
        ),
    ] = "auto"
    show_hidden: Annotated[bool, _means("Print lost, withdrawn and suppressed items too.")] = False
    hide_locations: Annotated[
        tuple[str, ...], _means("Locations whose items readers are not to see; * is a wildcard.")
    ] = ()
    show_locations: Annotated[
        Literal["unusual", "all", "named", "none"],
        _means("Which locations print: all but the commonest, all, those named below, or none."),
    ] = "unusual"
    locations: Annotated[dict[str, str], _means("What to print for each location code.")] = {}
    libraries: Annotated[dict[str, str], _means("The name of each library code.")] = {}


class Filing(Rules, frozen=True, kw_only=True):
    rules: Annotated[
        Literal["ala-1968", "ala-1980", "lc-1980"],
        _means("The rule set. It gives each switch in this table its default."),
    ] = "ala-1968"


class Entries(Table, frozen=True):
    trace_all_titles: Annotated[
        bool, _means("Enter every book under its title, whatever the record says.")
    ] = False
    trace_all_series: Annotated[
        bool, _means("Enter a book under a series statement (490) if it has no series entry.")
    ] = False
    fold_connecting: Annotated[
        bool, _means("File what a person edited or translated among that person's own books.")
    ] = False
    thesauri: Annotated[
        tuple[str, ...],
        _means('The subject lists to use, such as ["lcsh", "sears", "local"]; empty chooses.'),
    ] = ()


class Book(Table, frozen=True):
    style: Annotated[str, _means("standard, compact, large-print, or one of your own.")] = (
        "standard"
    )


class Shelflist(Table, frozen=True):
    form: Annotated[
        Literal["brief", "full"],
        _means("With a box to tick for each copy, or with full descriptions and tracings."),
    ] = "brief"
    sections_by: Annotated[
        tuple[Literal["library", "location", "prefix"], ...],
        _means('What makes a section: any of "library", "location" and "prefix", in that order.'),
    ] = ("prefix",)
    sections: Annotated[
        dict[str, str],
        _means('Sections in shelf order, with their headings: { REF = "Reference", "" = "Main" }.'),
    ] = {}


class Output(Table, frozen=True):
    paper: Annotated[Literal["letter", "a4"], _means("The size of the paper.")] = "letter"
    duplex: Annotated[bool, _means("Mirror the margins, for printing on both sides.")] = True
    engine: Annotated[Engine, _means("The program that paints PDFs. Pages break alike in all.")] = (
        "auto"
    )


class Fonts(Table, frozen=True):
    serif: Annotated[str, _means("The family of the text.")] = "Noto Serif"
    sans: Annotated[str, _means("The family of call numbers, subjects and large print.")] = (
        "Noto Sans"
    )
    fallback: Annotated[
        tuple[str, ...], _means("Families to try first for characters that those two lack.")
    ] = ()


class Tables(Table, frozen=True, kw_only=True):
    """What catalog.toml holds."""

    library: Library = field(default_factory=Library)
    source: tuple[Source, ...] = ()
    holdings: Holdings = field(default_factory=Holdings)
    filing: Filing
    entries: Entries = field(default_factory=Entries)
    book: Book = field(default_factory=Book)
    shelflist: Shelflist = field(default_factory=Shelflist)
    output: Output = field(default_factory=Output)
    fonts: Fonts = field(default_factory=Fonts)
    phrases: dict[str, str] = {}


class Settings(Tables, frozen=True, kw_only=True):
    """The tables, and where they came from."""

    folder: Path
    file: str = "catalog.toml"

    @property
    def library_names(self) -> dict[str, str]:
        return self.holdings.libraries | {each.code: each.name for each in self.source if each.name}
