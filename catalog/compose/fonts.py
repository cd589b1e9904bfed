"""Font files: those that ship with us, the library's, and the system's."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import fontpkg_noto_sans
import fontpkg_noto_serif
import uharfbuzz as hb

_SHIPPED = fontpkg_noto_serif.ROOT, fontpkg_noto_sans.ROOT
_SYSTEM = {
    "darwin": ["/System/Library/Fonts", "/Library/Fonts", "~/Library/Fonts"],
    "win32": ["$WINDIR/Fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts"],
}.get(
    sys.platform, ["/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts"]
)
# For a character that the text's own font lacks, the families that sit best beside it.
_PREFERRED = {
    "serif": ["Noto Serif CJK SC", "Noto Serif", "Noto Naskh Arabic", "Times New Roman", "Songti", "SimSun"],
    "sans": ["Noto Sans CJK SC", "Noto Sans", "Arial", "Segoe UI", "DejaVu Sans"],
}  # fmt: skip


class Font(NamedTuple):
    """One face of a file. A variable font is pinned at this weight and width."""

    path: str
    place: int  # in a collection
    family: str
    weight: float
    italic: bool
    width: float

    @property
    def name(self) -> str:
        words = self.family, f"{self.weight:g}", f"{self.width:g}", "italic" * self.italic
        return re.sub(r"\W+", "-", " ".join(words).lower().strip())

    def has(self, character: str) -> bool:
        return bool(shaper(self).get_nominal_glyph(ord(character)))


@cache
def shaper(font: Font) -> hb.Font:
    opened = hb.Font(hb.Face(hb.Blob.from_file_path(font.path), font.place))
    opened.set_variations({"wght": font.weight, "wdth": font.width})
    return opened


def subset(font: Font, characters: Iterable[str]) -> bytes:
    """A static font of just these characters: quick for an engine to load, and small to embed."""
    face = shaper(font).face
    wanted = hb.SubsetInput()
    wanted.unicode_set.update({0x20, *map(ord, characters)})
    wanted.flags = hb.SubsetFlags.NO_HINTING | hb.SubsetFlags.NOTDEF_OUTLINE
    wanted.pin_all_axes_to_default(face)
    for axis in face.axis_infos:
        if value := {"wght": font.weight, "wdth": font.width}.get(axis.tag):
            wanted.pin_axis_location(
                face, axis.tag, min(max(value, axis.min_value), axis.max_value)
            )
    return bytes(hb.subset(face, wanted).blob.data)


def find(family: str, folder: Path, weight: float, italic: bool, width: float) -> Font | None:
    """The nearest face of a family. Our own copy wins, so that pages break alike everywhere."""
    for families in _sources(folder):
        if faces := families.get(family.lower()):
            return _nearest(faces, weight, italic, width)
    return None


def fallbacks(kind: str, folder: Path, weight: float) -> Iterator[Font]:
    """A face of every family there is, the most fitting first."""
    preferred = [*_PREFERRED[kind], *_PREFERRED["sans"], ""]

    def rank(family: str) -> tuple[int, str]:
        return next(
            n for n, name in enumerate(preferred) if family.startswith(name.lower())
        ), family

    for families in _sources(folder):
        for family in sorted(families, key=rank):
            yield _nearest(families[family], weight, False, 100)


def family_names(folder: Path) -> set[str]:
    return {faces[0].family for families in _sources(folder) for faces in families.values()}


def _nearest(faces: list[Font], weight: float, italic: bool, width: float) -> Font:
    def varied(font: Font) -> Font:
        axes = {axis.tag for axis in shaper(font).face.axis_infos}
        return font._replace(
            weight=weight if "wght" in axes else font.weight,
            width=width if "wdth" in axes else font.width,
        )

    return min(
        map(varied, faces),
        key=lambda f: (f.italic != italic, abs(f.weight - weight), abs(f.width - width), f.path),
    )


def _sources(folder: Path) -> Iterator[dict[str, list[Font]]]:
    """Lazily, since most catalogs never need the system's fonts."""
    yield _scan(_SHIPPED)
    yield _scan((folder,))
    yield _scan(tuple(Path(os.path.expandvars(name)).expanduser() for name in _SYSTEM))


@cache
def _scan(folders: tuple[Path, ...]) -> dict[str, list[Font]]:
    families: dict[str, list[Font]] = {}
    for path in sorted(path for folder in folders for path in folder.rglob("*")):
        if path.suffix.lower() in (".ttf", ".otf", ".ttc") and os.access(path, os.R_OK):
            for font in _faces(path):
                families.setdefault(font.family.lower(), []).append(font)
    return families


def _faces(path: Path) -> Iterator[Font]:
    blob = hb.Blob.from_file_path(path)
    for place in range(hb.Face(blob).count):
        face = hb.Face(blob, place)
        names = hb.OTNameIdPredefined
        family = face.get_name(names.TYPOGRAPHIC_FAMILY) or face.get_name(names.FONT_FAMILY)
        # The engines paint outlines, not pictures; and the "last resort" has a box for everything.
        if (
            family
            and {"glyf", "CFF "} & set(face.table_tags)
            and "lastresort" not in family.lower()
        ):
            style = hb.Font(face).get_style_value
            tags = hb.StyleTag
            italic = bool(style(tags.ITALIC))
            yield Font(str(path), place, family, style(tags.WEIGHT), italic, style(tags.WIDTH))
