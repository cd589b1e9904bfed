"""What people type in a cell, and what spreadsheet programs do to it, to cataloging."""

import datetime
import re
from functools import cache
from typing import NamedTuple

import icu

from catalog.diagnostics import Diagnostic, fault, quoted
from catalog.marc.numbers import isbn13
from catalog.read.sheets.persons import is_forename
from catalog.resources import table
from catalog.text import plain

_ORDINAL = r"\d+(?:st|nd|rd|th|d)|first|second|third|fourth|fifth|sixth|new|rev(?:ised|\.)?"
_EDITION = re.compile(
    rf"(?i)(?:[,.:;] | - | ?[(\[]| (?=\d))((?:{_ORDINAL})(?: [a-z.&]+){{0,3}}? ed(?:ition|n?\.?))[)\]]?\.?$"
)
_SERIES = re.compile(r" \(([^()]+?),? #([\d.-]+)(?:;[^()]*)?\)$")
_NUMBERED = re.compile(r"(?i)(.+?)(?:,? #| ?; ?|,? (?=(?:book|vol\.?|v\.|no\.) ?\d))(.*\d.*)")
_ARTICLE_LAST = re.compile(r"(?i)(.+?)(?:, (the|an?|les?|la|der|die|das|el|il)| \((the|an?)\))")
_MATERIAL = re.compile(r"(?i) ?[(\[](large (?:print|type)|dvd|audiobook|braille)(?: edition)?[)\]]")
_INVERTED_TOPIC = re.compile(
    r"[^,]+, (\S{3,}(an|ese|ish|ch)|arabic|islamic|gothic|greek|modern|ancient|medieval|classical"
    r"|.*\d.*|.* (of|the|in))",
    re.IGNORECASE,
)
_LOOKS_LIKE_DIGITS = str.maketrans("lLIiOo", "111100")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


class Title(NamedTuple):
    proper: str
    subtitle: str = ""
    responsibility: str = ""
    edition: str = ""
    series: str = ""
    number: str = ""
    material: str = ""


class Material(NamedTuple):
    type: str = "a"
    level: str = "m"
    form: str = " "
    carrier: str = ""


def split_title(text: str) -> Title:
    series, material = _SERIES.search(text), _MATERIAL.search(text)
    text = _MATERIAL.sub("", _SERIES.sub("", text)) or text
    text, _, responsibility = text.partition(" / ")
    if (edition := _EDITION.search(text)) and edition.start():
        text = text[: edition.start()]
    else:
        edition = None
    proper, subtitle = [*re.split(r"(?<=\S) ?: | = ", text, maxsplit=1), ""][:2]
    if moved := _ARTICLE_LAST.fullmatch(proper):
        proper = f"{(moved[2] or moved[3]).capitalize()} {moved[1]}"
    name, number = series.groups() if series else ("", "")
    stated = edition[1] if edition else ""
    return Title(
        proper, subtitle, responsibility, stated, name, number, material[1] if material else ""
    )


def split_series(text: str) -> tuple[str, str]:
    found = _NUMBERED.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")


def split_subjects(text: str, commas_part: bool) -> list[list[str]]:
    """Each subject with its subdivisions. A comma parts them unless it seems to invert one."""
    subjects = re.split(r"\s*[;|\n]\s*", text)
    if len(subjects) == 1 and not re.search(r"--|—| > |\(", text):
        is_person = is_forename((text.partition(", ")[2].replace(",", " ").split() or [""])[0])
        if commas_part or not (is_person or _INVERTED_TOPIC.fullmatch(text.rstrip("."))):
            subjects = re.split(r",\s*(?!\d)", text)
    divided = (
        [part for part in re.split(r"\s*(?:--+|—| [>–-] )\s*", s) if plain(part)] for s in subjects
    )
    return [[part[0].upper() + part[1:] for part in parts] for parts in divided if parts]


def edition(text: str) -> str:
    if text.isdigit() and len(text) < 3:
        teens = text[:-1] == "1"
        text += "th" if teens else {"1": "st", "2": "nd", "3": "rd"}.get(text[-1], "th")
    return f"{text} ed." if re.fullmatch(_ORDINAL, text, re.IGNORECASE) else text


def place(text: str) -> str:
    full: str = table("brief")["places"].get(plain(text), text)
    return full


def year(text: str, faults: list[Diagnostic]) -> str:
    """The date as it should print. l9O5 is 1905, and a whole date is its year."""
    if not text or re.fullmatch(r"(?i)\W*(n\W*[da]|s\W*d|unknown|none|0|010[01]-.*)?\W*", text):
        return ""
    mended = re.sub(
        r"\b[\dlLIiOo]{4}\b", lambda found: found[0].translate(_LOOKS_LIKE_DIGITS), text
    )
    mended = re.sub(r"^([12])[,. ]?(\d{3})([.,]0+)?$", r"\1\2", mended)
    if re.fullmatch(
        r"\[?(c|©|ca\. ?)?[12]\d[\d?-]{2}(\?|-\d{0,4})?\]?\.?", mended
    ) and not re.search(r"-0\d$", mended):
        return mended
    if found := re.search(r"(?<!\d)(1[0-9]|20)\d(0s\b|\d(?!\d))", mended.replace("'s", "s")):
        return found[0]
    if re.fullmatch(r"[1-5]\d{4}", mended):
        day = _EXCEL_EPOCH + datetime.timedelta(int(mended))
        faults.append(
            fault("damaged-number", f"The year {text} is a date in disguise; {day.year} is used.")
        )
        return str(day.year)
    faults.append(
        fault("damaged-number", f"{quoted(text)} is not a year of four figures, and is left out.")
    )
    return ""


def date_entered(text: str) -> str:
    """As the 008 has it. A date whose order of day and month is unknown keeps only its year."""
    if found := re.search(r"\d\d(\d\d)[-/](\d\d)[-/](\d\d)", text):
        return "".join(found.groups())
    found = re.search(r"\b(?:19|20)(\d\d)\b", text)
    return f"{found[1]}0101" if found else " " * 6


def isbn(text: str, faults: list[Diagnostic]) -> str:
    if re.fullmatch(r"(?i)\d[.,]\d*e\+?\d+", text):
        if len(re.sub(r"\D", "", text.upper().partition("E")[0])) < 13:
            message = f"The ISBN {text} was rounded by a spreadsheet program, and is left out."
            faults.append(fault("damaged-number", message))
            return ""
        text = f"{float(text.replace(',', '.')):.0f}"
    text = re.sub(r"(?i)^isbn(-?1[03])?:?|\.0+$|,(?=\d{3}\b)", "", text)
    found = re.search(r"\d[\d -]{5,}[\dXx]", text)
    number = re.sub("[ -]", "", found[0]).upper().zfill(10) if found else ""  # Excel drops zeros
    if isbn13(number):
        return number
    if re.search(r"\d", text):
        faults.append(
            fault("damaged-number", f"{quoted(text)} is not a valid ISBN, and is left out.")
        )
    return ""


def dewey(text: str, faults: list[Diagnostic]) -> str:
    """A class number that a spreadsheet took for a number gets its zeros back: 5.13 is 005.13."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?-[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d\d", text):
        faults.append(fault("damaged-number", f"The call number {text} was turned into a date."))
    found = re.fullmatch(r"(\d{1,3})(?:[.,](\d+))?", text)
    if not found or text == "92":  # biography, in many libraries
        return text
    fraction = (
        f"{float('0.' + found[2]):.11f}".rstrip("0")[2:] if len(found[2] or "") > 11 else found[2]
    )
    number = found[1].zfill(3) + (f".{fraction}" if fraction else "")
    if len(found[1]) < 3:
        faults.append(
            fault("damaged-number", f"The Dewey number {text} lost its zeros; {number} is used.")
        )
    return number


def material(*texts: str) -> Material:
    """From the first text that starts with a word for one: a format, or a call number."""
    for text in texts:
        for kind in table("brief")["materials"]:
            if re.match(rf"({kind['words']})\b", plain(text)):
                return Material(**{key: value for key, value in kind.items() if key != "words"})
    return Material()


def language(text: str) -> str:
    first = plain(re.split("[,;/(]", text)[0])
    code = _languages().get(
        first, first if len(first) == 3 and first.isascii() and first.isalpha() else ""
    )
    marc: str = table("brief")["languages"].get(code, code)
    return marc


@cache
def _languages() -> dict[str, str]:
    """Three-letter codes by two-letter code, by English name and by the language's own name."""
    codes, english = {}, icu.Locale("en")
    for locale in (icu.Locale(code) for code in icu.Locale.getISOLanguages() if len(code) == 2):
        for name in locale.getLanguage(), *map(locale.getDisplayLanguage, (locale, english)):
            codes[plain(name)] = locale.getISO3Language()
    return codes
