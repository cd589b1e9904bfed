"""A person's name, in either order, to the subfields of a heading."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from catalog.marc import Subfield
from catalog.resources import table, words
from catalog.text import plain

LIFE_DATES = re.compile(
    r"(?:,\s*|\s\(|\s(?=\d{4}-))((?:(?:b|d|fl|ca)\.|born|died|active|approximately|-)\s*\d[^,()]*"
    r"|\d{1,4}\??(?: or \d+| ?b\.c\.| [a-z]+\.? \d+)?\s?[-–][^,():]*"
    r"|\d+\w\w(?:/\d+\w\w)? cent[^,()]*)\)?[.,]?$",
    re.IGNORECASE,
)
_NUMERAL = re.compile(r"(.+) ((?=[IVX])X{0,3}(?:IX|IV|V?I{0,3}))")
_INITIALS = re.compile(r"([^\W\d]\.? ?){1,3}")
BARE_INITIALS = re.compile("(?!(MD|DD|JR|SR|DR|MRS?|MS|ST|NG)$)[B-DF-HJ-NP-TWZ]{2,3}")  # no numeral


def is_forename(word: str) -> bool:
    return plain(word) in words("names", "forenames") or bool(re.fullmatch(r"([^\W\d]\.)+", word))


class NameOrder(NamedTuple):
    """What a whole column tells of names that have no comma."""

    surnames_first: bool = False
    # For the words of each name that has one elsewhere, in either order, how many are the surname:
    # 2 for the first two, -2 for the last two.
    surnames: Mapping[tuple[str, ...], int] = {}

    def with_comma(self, name: str) -> str:
        if "," in name:
            return name
        if count := self.surnames.get(_words(name)):
            head, tail = " ".join(name.split()[:count]), " ".join(name.split()[count:])
            return f"{head}, {tail}" if count > 0 else f"{tail}, {head}"
        return _with_comma(name) if self.surnames_first else name


def name_order(names: Iterable[str]) -> NameOrder:
    """Elton John proves nothing, but a column of names that mostly end in forenames does."""
    ends, surnames = Counter[tuple[bool, bool]](), dict[tuple[str, ...], int]()
    distinct = sorted(set(names))
    for name in distinct:
        surname, comma, forenames = name.partition(", ")
        if not comma and len(parts := name.split()) > 1:
            ends[is_forename(parts[0]), is_forename(parts[-1])] += 1
        elif re.fullmatch(r"[^\d,;(&/]+", forenames) and not is_forename(surname):
            surnames[_words(name)] = count = len(surname.split())
            surnames[_words(f"{forenames} {surname}")] = -count
    needed = max(3, 3 * ends[True, False], len(distinct) / 5)
    return NameOrder(ends[False, True] >= needed, surnames)


def _words(name: str) -> tuple[str, ...]:
    return tuple(map(plain, name.split()))


def _with_comma(name: str) -> str:
    """Le Guin Ursula K. is Le Guin, Ursula K. One that starts with a forename may be an exception."""
    parts = name.split()
    if len(parts) < 2 or _is("honorifics", parts[0]) or _is_direct(name):
        return name
    if is_forename(parts[0]) and not is_forename(parts[-1]):
        return name
    after = next((n for n, word in enumerate(parts[:-1], 1) if not _is_particle(word)), 1)
    if (
        parts[after + 1 :]
        and _is("first_surnames", parts[after - 1])
        and not is_forename(parts[after])
    ):
        after += 1  # García Márquez
    return f"{' '.join(parts[:after])}, {' '.join(parts[after:])}"


def person_subfields(text: str, as_typed: bool = False) -> tuple[str, list[Subfield], bool]:
    """The first indicator, the subfields, and whether the place of the surname is a guess."""
    dates, fuller = LIFE_DATES.search(text), None
    if dates:
        text = text[: dates.start()]
    if fuller := re.search(r" ?(\([^()]*\))", text):
        text = text.replace(fuller[0], "")
    name, *rest = [piece.strip() for piece in text.split(",") if piece.strip()] or [text]
    numeral, is_guess = _NUMERAL.fullmatch(name), False
    if plain(name).endswith(" family"):
        indicator = "3"
    elif rest and not (_is("suffixes", rest[0]) and " " in name) and not _is_designation(rest[0]):
        indicator, name, numeral = "1", f"{name}, {_spaced(rest.pop(0))}", None
    elif as_typed or (numeral and " " not in numeral[1]) or (rest and _is_designation(rest[0])):
        indicator, name = "0", numeral[1] if numeral else name
    else:
        name, more, is_guess = _invert(name)
        indicator, rest, numeral = "1" if "," in name or more else "0", more + rest, None
    subfields = [("a", name)]
    subfields += [("b", numeral[2])] if numeral else []
    subfields += [("q", fuller[1])] if fuller else []
    subfields += [("c", piece) for piece in rest]
    subfields += [("d", dates[1].strip().replace("–", "-"))] if dates else []
    following = [code for code, _ in subfields[1:]] + [""]
    marked = [
        (c, t + "," * (after in ("c", "d")))
        for (c, t), after in zip(subfields, following, strict=True)
    ]
    return indicator, marked, is_guess


def _invert(name: str) -> tuple[str, list[str], bool]:
    """Surname first, the titles that stood about the name, and whether it is a guess."""
    parts, titles = _spaced(name).split(), []
    if _is_direct(name):
        return name, [], False
    while len(parts) > 1 and _is("honorifics", parts[0]):
        titles.append(parts.pop(0))
    while len(parts) > 2 and _is("suffixes", parts[-1]):
        titles.append(parts.pop())
    if len(parts) < 2:
        return " ".join(parts), titles, False
    rest = " ".join(parts[1:])
    if _ends_in_initials(parts[0], rest):
        return f"{parts[0]}, {rest}", titles, False
    start = len(parts) - 1
    while start > 1 and _is_particle(parts[start - 1]):
        start -= 1
    if start > 2 and parts[start - 1].lower() == "y":  # Ortega y Gasset
        start -= 2
    elif start > 1 and _is("first_surnames", parts[start - 1]):
        start -= 1
    is_guess = start < len(parts) - 1 and not _is("particles", parts[-2])
    if all(word in words("names", "trailing_particles") for word in parts[start:-1]):
        start = len(parts) - 1  # Beethoven, Ludwig van
    surname = " ".join(parts[start:])
    return f"{surname[0].upper()}{surname[1:]}, {' '.join(parts[:start])}", titles, is_guess


def _ends_in_initials(first: str, rest: str) -> bool:
    """True of Tolkien J. R. R., Milne AA and Lewis CS; false of Malcolm X and Ang LEE."""
    if not (_INITIALS.fullmatch(rest) and rest.isupper()):
        return False
    if BARE_INITIALS.fullmatch(rest) or rest.count(".") > 1:
        return True
    return not is_forename(first) and not (rest.isalpha() and rest[2:])


def _spaced(name: str) -> str:
    return re.sub(r"(?<=\b[^\W\d]\.)(?=[^\W\d])", " ", name)


def _is(kind: str, word: str) -> bool:
    is_initial = len(word.rstrip(".")) == 1 and word.endswith(".")
    return not is_initial and plain(word).replace(" ", "") in words("names", kind)


def _is_direct(name: str) -> bool:
    text = plain(name)
    return text in table("names")["direct_names"] or bool({"of", "the"} & set(text.split()))


def _is_particle(word: str) -> bool:
    return _is("particles", word) or _is("trailing_particles", word)


def _is_designation(text: str) -> bool:
    """True of "King of France", "of Assisi" and "Pope"; false of "Earl" or "Sir Walter"."""
    terms = plain(text).split() or [""]
    if terms[0] not in words("names", "designations"):
        return False
    return "of" in terms or terms[0] in ("the", "saint", "pope", "apostle", "emperor", "swami")
