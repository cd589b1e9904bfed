"""A style: the measures, faces, entry formats and phrases of the printed products.

The library's own file of the same name is laid over ours key by key, so it need hold only what it
changes, and it keeps working when ours gains a key.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from msgspec import Meta
from msgspec.structs import replace

from catalog.compose.faces import Face, FaceSet
from catalog.compose.lines import Galley, Points, Shape
from catalog.compose.page import PAPERS, Size
from catalog.diagnostics import display_name, suggestion
from catalog.errors import SettingError
from catalog.resources import SHIPPED
from catalog.run.copies import is_edited
from catalog.run.phrases import fill_phrase, load_phrases
from catalog.settings.schema import Settings, Table
from catalog.settings.tomlfiles import convert, overlay, read_text, read_toml

Pieces = tuple[str, ...]
Name = Annotated[str, Meta(pattern=r"^[a-z][\w-]*$")]  # it becomes a CSS class

_SMALLER_MARGINS = 0.75
_LEAST_COLUMN_WIDTH = 100  # points
_LEAST_COLUMN_HEIGHT = 200


class Margins(Table, frozen=True):
    top: Points
    bottom: Points
    inner: Points
    outer: Points
    columns: Annotated[int, Meta(ge=1, le=6)]
    gutter: Points


class EntryFormat(Table, frozen=True):
    body: tuple[Pieces, ...]  # paragraphs
    heading: str = "heading"  # the shape of the heading; none if empty
    intro: Pieces = ()  # printed once under the heading
    shape: str = "entry"
    shapes: tuple[str, ...] = ()  # for the first paragraphs, where they differ
    run_in: bool = False  # a heading's only entry starts on the heading's line
    longest_heading: Annotated[int, Meta(ge=0)] = 0  # in characters; 0 cuts none


class Pruning(Table, frozen=True):
    same_lines: bool
    same_titles: bool
    lone_intros: bool


class _File(Table, frozen=True):
    page: Margins
    faces: dict[Name, Face]
    shapes: dict[Name, Shape]
    notes: dict[str, Annotated[int, Meta(ge=0)]]
    notes_left_out: tuple[str, ...]
    prune: Pruning
    texts: dict[str, Pieces]
    entries: dict[str, EntryFormat]


class Style(NamedTuple):
    name: str
    paper: Size
    page: Margins
    face_set: FaceSet
    shapes: dict[str, Shape]
    notes: dict[str, int]
    notes_left_out: tuple[str, ...]
    prune: Pruning
    texts: dict[str, Pieces]
    entries: dict[str, EntryFormat]
    phrases: dict[str, str]
    css: str

    def galley(self, width: float, left: float = 0) -> Galley:
        return Galley(self.face_set.types, self.shapes, width, left)

    def note_length(self, tag: str) -> int:
        """Returns how many characters of a note with this tag may print."""
        return self.notes.get(tag, self.notes.get(f"{tag[:2]}x", 0))

    def letter(self, label: str) -> str:
        """Returns what heads a section of an alphabet: its letter, or its script's phrase."""
        return self.phrases.get(f"script_{label.lower().replace(' ', '_')}", label)

    def figure(self, number: int) -> str:
        return f"{number:,}".replace(",", self.phrases["thousands"])

    def phrase(self, name: str, /, **values: object) -> str:
        """Returns the phrase of this name, with the values filled in."""
        return fill_phrase(self.phrases[name], values)


def load_style(settings: Settings, name: str | None = None, base: str = "standard") -> Style:
    """Returns the style of this name, by default the book's, with the library's changes.

    A product's style builds on `base`, if that is not the standard one.
    """
    name = name or settings.book.style
    folders = _folders(settings)
    layers = list(_layers(name, folders, (), base))
    data: dict[str, Any] = {}
    for _, _, layer in layers:
        data = overlay(data, layer)
    # Errors name the library's most specific file, or else ours.
    paths = [path for _, path, _ in layers]
    own_paths = [path for path in paths if path.is_relative_to(folders[-1])]
    source = display_name((own_paths or paths)[-1])
    file = convert(data, _File, source)
    paper = PAPERS[settings.output.page]
    if settings.output.page != settings.output.sheet:
        file = replace(file, page=_for_half_a_sheet(file.page))
    _check(file, paper, source)
    css = load_css(settings, dict.fromkeys(name for name, _, _ in layers))
    face_set = FaceSet(file.faces, settings.fonts, settings.folder / "fonts")
    _ = face_set.types  # so that a font that is not there is refused now
    return Style(
        name, paper, file.page, face_set, file.shapes, file.notes, file.notes_left_out,
        file.prune, file.texts, file.entries, load_phrases(settings), css,
    )  # fmt: skip


def _for_half_a_sheet(page: Margins) -> Margins:
    sides = page.top, page.bottom, page.inner, page.outer
    top, bottom, inner, outer = (_SMALLER_MARGINS * each for each in sides)
    return Margins(top, bottom, inner, outer, (page.columns + 1) // 2, page.gutter)


def book_styles(settings: Settings) -> list[str]:
    """Returns the names of ours, the usual one first, and then of the library's."""
    names = (path.stem for folder in _folders(settings) for path in sorted(folder.glob("*.toml")))
    found = dict.fromkeys(["standard", *names, settings.book.style])
    return [name for name in found if name != "phrases"]


def names_field(settings: Settings, style: str, field: str) -> bool:
    """Tells whether any file of the style has this field, without loading the style's fonts."""
    return any(f"{{{field}" in str(data) for _, _, data in _layers(style, _folders(settings), ()))


def load_css(settings: Settings, names: Iterable[str]) -> str:
    """Returns the style sheets joined: for each name ours, and then the library's."""
    sheets = [path for name in names for path in _files(f"{name}.css", _folders(settings))]
    return "\n".join(read_text(sheet, display_name(sheet)) for sheet in sheets)


def _folders(settings: Settings) -> list[Path]:
    return list(dict.fromkeys([SHIPPED / "styles", settings.folder / "styles"]))


def _files(name: str, folders: list[Path]) -> list[Path]:
    """Returns our file of this name, and the library's unless that is a mere copy."""
    ours, *theirs = folders
    own = [each / name for each in theirs if is_edited(each.parent, f"styles/{name}")]
    return [ours / name, *own] if (ours / name).is_file() else own


def _layers(
    name: str, folders: list[Path], seen: tuple[str, ...], base: str = "standard"
) -> Iterator[tuple[str, Path, dict[str, Any]]]:
    """The files that make up a style, the most general first."""
    paths = _files(f"{name}.toml", folders)
    if not paths or name == "phrases" or name in seen:
        known = {path.stem for folder in folders for path in folder.glob("*.toml")} - {"phrases"}
        raise SettingError(f"There is no style “{name}”; {suggestion(name, known - {*seen})}")
    layers = [(name, path, read_toml(path, display_name(path))) for path in paths]
    bases = [str(data.pop("extends")) for _, _, data in layers if "extends" in data]
    if name == "standard":
        yield from layers
        return
    if bases and base == "standard":
        base = bases[-1]
    below = list(_layers(base, folders, (*seen, name)))
    if name.startswith("products/"):
        # A product's own sizes would undo the large print that the library's file extends.
        common = [layer for layer in below if layer[0] == "standard"]
        below, layers = [*common, layers[0], *below[len(common) :]], layers[1:]
    yield from (*below, *layers)


def _check(file: _File, paper: Size, source: str) -> None:
    def need(name: str, known: dict[str, Any], kind: str, table: str) -> None:
        if name not in known:
            raise SettingError(
                f"{source}: there is no {kind} “{name}” for [{table}]; {suggestion(name, known)}"
            )

    for name, shape in file.shapes.items():
        need(shape.face, file.faces, "face", f"shapes.{name}")
    for name, entry in file.entries.items():
        for shape_name in filter(None, (entry.heading, entry.shape, *entry.shapes)):
            need(shape_name, file.shapes, "shape", f"entries.{name}")
    page = file.page
    text_width = paper.width - page.inner - page.outer - page.gutter * (page.columns - 1)
    height = paper.height - page.top - page.bottom
    if text_width / page.columns < _LEAST_COLUMN_WIDTH or height < _LEAST_COLUMN_HEIGHT:
        raise SettingError(f"{source}: [page] leaves no room for text; make its margins smaller.")
