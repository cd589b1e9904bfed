"""Bare names to MARC fields: which are persons, bodies, meetings or titles, and their parts."""

import re
from functools import cache
from typing import Literal, NamedTuple

import icu

from catalog.marc import Subfield
from catalog.read.sheets.persons import LIFE_DATES, is_forename, person_subfields
from catalog.resources import table, words
from catalog.text import plain
from filing.articles import nonfiling_count

Kind = Literal["person", "body", "meeting", "title"]

# A period that ends a unit, and not an initial or a short form such as Dept. or Mrs.
_UNIT_END = re.compile(r"(?<=[^\W\d]{4}|.{3}\))\.\s+(?![^(]*\))| ?-- ?")
_NOT_A_UNIT = re.compile(
    r"\b(dept|govt|univ|assn|bros|corp|prof|capt|chas|thos|benj|calif|mass|conn)$", re.IGNORECASE
)
_GATHERING = re.compile(
    r"\((?:[^()]*:\s*)?\d{4}(?:-\d+)?\s*(?::.*|-)?\)|\(\d+(?:st|nd|rd|th|d)\b", re.IGNORECASE
)
_OLD_MEETING = re.compile(
    r"(.*?)(?:[,.] (\d+(?:st|nd|rd|th|d)))?(?:, ([^\d]+?))?, (\d{4}[\d-]*)\.?", re.IGNORECASE
)
_INITIAL = re.compile(r"\b[A-Z]\b")
_LANGUAGES = (
    "english german french greek latin spanish italian hindi portuguese russian swedish danish"
)
_LANGUAGES += " dutch hebrew norwegian polyglot arabic chinese japanese welsh and"


class Name(NamedTuple):
    kind: Kind
    indicator: str
    subfields: list[Subfield]
    is_doubtful: bool = False

    @property
    def text(self) -> str:
        return " ".join(text for _, text in self.subfields)


def split_names(cell: str, commas_part: bool = False) -> list[str]:
    """The names in a cell. "And" parts them only when there are persons on both sides."""
    names = []
    for text in re.split(r"\s*(?:;(?![^(]*\))|\||\n| / )\s*", cell.replace("&&", "&")):
        pieces = re.split(r",? (?:and|&|with|\+) |(?<=\w)/(?=\w)", text, flags=re.IGNORECASE)
        pieces = [name for piece in pieces for name in _at_commas(piece, commas_part)]
        if len(pieces) == 2 and is_forename(pieces[0]) and " " in pieces[1] and "," not in text:
            pieces[0] += " " + pieces[1].rpartition(" ")[2]  # Stan and Jan Berenstain
        are_persons = len(pieces) > 1 and all(
            " " in p and classify(p)[0] == "person" for p in pieces
        )
        names += pieces if are_persons else [text]
    return [name.strip() for name in names if plain(name)]


def _at_commas(text: str, commas_part: bool) -> list[str]:
    pieces = re.split(r", (?!(?i:jr|sr|i+)\b)", text)
    if len(pieces) < 2 or any(" " not in piece or re.search(r"[\d(]", piece) for piece in pieces):
        return [text]
    ends_in_surname = not any(is_forename(p.split()[-1]) or p.endswith(".") for p in pieces[1:])
    start_with_forenames = all(is_forename(piece.split()[0]) for piece in pieces)
    return pieces if commas_part or (ends_in_surname and start_with_forenames) else [text]


def classify(text: str) -> tuple[Kind, bool]:
    """The kind of name, and whether that is a mere guess."""
    units = _units(text)
    first_unit, has_units = plain(re.sub(r"\(.*", "", units[0])), len(units) > 1
    outside = re.sub(r" ?\([^()]*\)", "", text)
    terms, has_comma = plain(outside).split(), "," in outside
    if first_unit in _uniform_titles():
        return "title", False
    if _GATHERING.search(text) and not LIFE_DATES.search(text):
        is_subordinate = has_units and not _has("meeting_words", first_unit)
        return "body" if is_subordinate else "meeting", False
    is_firm = bool({*plain(text).split()[-2:]} & words("names", "firm_words")) or "&" in text
    if not is_firm and _is_inverted_person(text, outside):
        return "person", False
    if not has_units and _has("meeting_words", first_unit) and re.search(r"(?i)\d| on ", text):
        return "meeting", False
    if len(terms) == 2 and is_forename(terms[0]) and text == outside and not is_firm:
        return "person", _is_organized(text)  # Charlotte Church
    is_titled = bool(terms) and terms[0] in words("names", "designations") - {"the", "of"}
    joining = words("names", "joining_words") - {*plain(" ".join(_INITIAL.findall(text))).split()}
    is_phrase = (
        (set(terms[1:]) & joining and not is_titled)
        or terms[:1] == ["the"]
        or re.search(r"\w\w['’]s ", text)
        or any(map(str.isdigit, terms))
        or ((len(terms) > 4 or text != outside) and "." not in outside)
    )
    if is_firm or has_units or first_unit in _places() or _is_organized(text):
        return "body", False
    if is_phrase and not has_comma and not _is_a_calling(text):
        return "body", True
    return "person", not has_comma and len(terms) > 3 and "." not in text


def _is_inverted_person(text: str, outside: str) -> bool:
    """A few words before a comma are a surname, even "Church", unless more marks a body."""
    surname, comma, rest = outside.partition(",")
    count = len(surname.split())
    if count > 4 or len(_units(surname)) > 1 or (count > 2 and _is_organized(surname)):
        return False
    if LIFE_DATES.search(text):
        return True
    forenames = plain(rest.partition(",")[0]).split()
    if count > 1 and _is_organized(surname) and not (forenames and is_forename(forenames[0])):
        return False
    is_a_place = len(_units(text)) > 1 and (plain(surname) in _places() or "(" in text)
    return bool(comma) and not is_a_place and not _has("body_words", " ".join(forenames[1:]))


def _is_organized(text: str) -> bool:
    return _has("body_words", plain(text)) or _has("meeting_words", plain(text))


def _is_a_calling(text: str) -> bool:
    """True of "Solomon (Professor)", and false of "Trieste (Italy)"."""
    return bool(re.search(r"(?i)\([a-z ]+(er|or|ist|ian)\)", text)) and not _is_organized(text)


@cache
def _uniform_titles() -> frozenset[str]:
    return words("names", "uniform_titles") | set(table("names")["uniform_title_phrases"])


def code_name(text: str, kind: Kind | None = None, as_typed: bool = False) -> Name:
    """A cataloger's heading is taken `as_typed`: neither turned round nor spelled out."""
    kind, is_doubtful = (kind, False) if kind else classify(text)
    if kind == "person":
        indicator, subfields, is_guess = person_subfields(text, as_typed)
        return Name(kind, indicator, subfields, is_doubtful or is_guess)
    if kind == "meeting":
        return Name(kind, "2", _meeting(text))
    first, *rest = _units(text if kind == "title" or as_typed else _spelled_out(text))
    codes = map(_title_code, rest) if kind == "title" else "b" * len(rest)
    subfields = list(zip(("a", *codes), (first, *rest), strict=True))
    subfields[:-1] = [(code, unit + ".") for code, unit in subfields[:-1]]
    if kind == "title":
        return Name(kind, str(nonfiling_count(first, "eng")), subfields)
    is_place = plain(re.sub(r"\(.*", "", first)) in _places()
    return Name(kind, "1" if is_place else "2", subfields, is_doubtful)


def _units(text: str) -> list[str]:
    units = [""]
    for piece in _UNIT_END.split(text):
        units[-1] += piece
        if _NOT_A_UNIT.search(piece):
            units[-1] += ". "
        else:
            units.append("")
    return [unit.strip() for unit in units if unit.strip()] or [text]


def _spelled_out(text: str) -> str:
    """U.S. Dept. of State is United States. Department of State."""
    for short, full in table("names")["abbreviations"].items():
        is_country = "." in short
        pattern = short.replace(".", r"\. ?") + r"\.(?!\w)"
        if is_country:  # only at the head: (U.S.) is a qualifier, and stays so
            text = re.sub(rf"(?i)^{pattern}(?= (?!news|steel))", f"{full}.", text)
        else:
            text = re.sub(rf"(?i)\b{pattern}", full, text)
    return re.sub(r"^Great Britain (?=[A-Z])", "Great Britain. ", text)


def _meeting(text: str) -> list[Subfield]:
    if found := re.fullmatch(r"(.*?) ?\(((?:\d+\w* ?: ?)?\d{4}.*|\d+(?:st|nd|rd|th|d))\)\.?", text):
        name, *facts = found[1], *re.split(r" ?: ?", found[2], maxsplit=2)
    elif found := _OLD_MEETING.fullmatch(text):
        name, *facts = filter(None, (found[1], found[2], found[4], found[3]))
    else:
        return [("a", text)]
    codes = (
        "d" if re.match(r"\d{4}", fact) else "n" if fact[:1].isdigit() else "c" for fact in facts
    )
    marked = ("(" + " :\0".join(facts) + ")").split("\0")
    return [("a", name), *zip(codes, marked, strict=True)]


def _title_code(unit: str) -> str:
    terms = plain(unit).split()
    if set(terms) <= set(_LANGUAGES.split()):
        return "l"
    if terms in (["selections"], ["paraphrases"]):
        return "k"
    return "f" if re.fullmatch(r"\d{4}\.?", unit) else "n" if re.search(r"\d", unit) else "p"


def _has(name: str, text: str) -> bool:
    return bool(_pattern(name).search(text))


@cache
def _pattern(name: str) -> re.Pattern[str]:
    choices = "|".join(sorted(words("names", name))).replace("*", r"\w*")
    return re.compile(rf"\b({choices})\b")


@cache
def _places() -> frozenset[str]:
    english = icu.Locale("en")
    countries = (
        icu.Locale("", code).getDisplayCountry(english) for code in icu.Locale.getISOCountries()
    )
    return frozenset(
        (*map(plain, countries), *words("names", "states"), *table("names")["state_phrases"])
    )
