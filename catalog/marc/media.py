"""What kind of thing a record describes, if it is not an ordinary book: by its codes, then words."""

import re
from functools import cache
from typing import Literal, NamedTuple

import msgspec

from catalog.marc.record import Field, Record
from catalog.resources import table

_Carrier = Literal["online", "held", "paper"]
_CARRIERS: tuple[_Carrier, ...] = "online", "held", "paper"
# Edition, carrier type, physical medium, sound, video, digital file and system details.
_WORDED = "250", "338", "340", "344", "346", "347"
_SYSTEM_DETAILS = "538"


class _Rule(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    label: str
    types: str
    levels: str = ""
    online: bool = False
    forms: str = ""
    coded: str = ""
    words: str = ""
    vague: str = ""


class _Evidence(NamedTuple):
    """What a record says of the thing itself."""

    form: str
    codes: list[str]  # its 007s
    carrier: _Carrier | None


def medium(record: Record) -> str:
    """Returns the name of the format's phrase, such as "large_print", or nothing for a book."""
    rules = _rules(record.leader[6], record.leader[7])  # type of record, and bibliographic level
    evidence = _evidence(record)
    is_remote = _is_online(record, evidence)
    if found := next((rule for rule in rules if rule.online and is_remote), None):
        return found.label
    if found := next((rule for rule in rules if evidence.form in rule.forms), None):
        return found.label
    coded = [r for r in rules if r.coded and any(re.match(r.coded, c) for c in evidence.codes)]
    if len(coded) == 1:
        return coded[0].label
    rules = coded or rules  # a 007 may be of what comes with it, so the words choose among them
    words = _words(record)
    said = (rule.words and _in_lines(rule.words).search(words) for rule in rules)
    if places := [(match.start(), rank) for rank, match in enumerate(said) if match]:
        return rules[min(places)[1]].label
    for rule in rules:
        if rule.vague and _in_lines(rule.vague).search("\n".join([*evidence.codes, words])):
            return rule.label
    if coded:
        return coded[0].label
    usual = (rule for rule in rules if not (rule.online or rule.coded or rule.words))
    return next((rule.label for rule in usual), "")


def is_online(record: Record) -> bool:
    """Tells whether the thing itself is online, and not only a link or an extra that comes with it."""
    return _is_online(record, _evidence(record))


@cache
def _rules(type: str, level: str) -> list[_Rule]:
    rules = msgspec.convert(table("formats")["rules"], list[_Rule])
    if not any(type in rule.types for rule in rules):  # a damaged leader; most things are books
        type = "a"
    return [rule for rule in rules if type in rule.types and level in (rule.levels or level)]


@cache
def _in_lines(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.MULTILINE)


def form_position(type_of_record: str) -> int:
    """The form of item is 008/29 for maps and visual materials, and 008/23 for the rest."""
    return 29 if type_of_record in "efgkor" else 23


def _evidence(record: Record) -> _Evidence:
    form = record.fixed[form_position(record.leader[6])]
    codes = [field.data.lower() for field in record.all("007")]
    carrier = _carrier(_main_part(record.value("300", "a")))
    if not carrier and (stated := record.first("338")):
        carrier = _carrier(stated.first("b") or stated.first("a"))
    if codes and carrier == "paper" and not _is_electronic(record, form):
        # The 007 of a disc or a website is then of what comes with the book, or of its copy online.
        extras = "csvf" if "braille" in record.value("300", "e").lower() else "csv"
        codes = [code for code in codes if code[:1] not in extras]
    return _Evidence(form, codes, carrier)


def _carriers(record: Record) -> set[_Carrier | None]:
    return {_carrier(field.first("b") or field.first("a")) for field in record.all("338")}


def _carrier(text: str) -> _Carrier | None:
    text = text.lower().strip(" .")
    for name in _CARRIERS:
        if _pattern(name).search(text):
            return name
    return None


@cache
def _pattern(carrier: _Carrier) -> re.Pattern[str]:
    return re.compile(table("formats")[carrier])


def _is_electronic(record: Record, form: str) -> bool:
    """Tells whether it says that it is electronic, which an e-book may while it counts its pages."""
    medium = record.value("245", "h").lower()
    return form in "oqs" or "electronic" in medium or _carriers(record) == {"online"}


def _is_online(record: Record, evidence: _Evidence) -> bool:
    form, codes, carrier = evidence
    if form == "o" or carrier == "online":
        return True
    if form in "abcq" or carrier == "held":  # microforms, and what is electronic but in the hand
        return False
    if any(code.startswith("cr") for code in codes):  # a remote electronic resource
        # A link to a version (856, second indicator 1) says that the thing itself is another.
        has_a_version = any(link.indicators[1] == "1" for link in record.all("856"))
        return _is_electronic(record, form) or not has_a_version
    # Most things that say no more than "electronic" are online, but for programs and recordings.
    if not _is_electronic(record, form):
        return False
    has_other_code = any(code[:1] in "csv" and code[1:2] not in "uz|" for code in codes)
    may_be_held = record.leader[6] not in "at" and not record.first("856")
    return not (has_other_code or may_be_held)


def _words(record: Record) -> str:
    """Returns the lines that may name the format, the most telling first."""
    extent = record.first("300")
    lines = [_main_part(extent.text("abc")) if extent else "", record.value("245", "h")]
    tags = _WORDED if record.leader[6] in "at" else (*_WORDED, _SYSTEM_DETAILS)
    lines += (field.text() for field in record.all(*tags) if not _is_an_extra(record, field))
    if any(map(_says_large_print, record.all("650", "655"))):
        lines.append("large print")
    return "\n".join(lines).lower()


def _says_large_print(subject: Field) -> bool:
    """With a subdivision, the book is about such books."""
    is_named = subject.first("a").lower().startswith(("large type books", "large print books"))
    return is_named and not subject.all("vxyz")


def _is_an_extra(record: Record, field: Field) -> bool:
    """Tells whether the field is about what comes with the thing, as a book's other carriers are."""
    is_beside_paper = field.tag == "338" and "paper" in _carriers(record)
    return is_beside_paper or field.first("3").lower().startswith("accompany")


def _main_part(extent: str) -> str:
    return extent.partition("+")[0]
