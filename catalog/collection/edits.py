"""One correction made to one record. Fields that it does not name stay as they are."""

import re
from collections import Counter
from collections.abc import Callable

from msgspec.structs import replace

from catalog.collection.corrections import Action
from catalog.marc import Field, Record
from catalog.marc.headings import FILE_AS, NO_ENTRY
from catalog.read.sheets.subjects import entry_field
from catalog.text import plain

_SIGN = re.compile("(?<=[A-Za-z+])[+#]")
_UNSPACED = re.compile("[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]")  # Thai, Lao, kana, Han


def edit(record: Record, action: Action, language: str) -> Record | None:
    """Returns the corrected record, or None if it has no field that the correction names."""
    if action.verb == "enter":
        return record.adding(entry_field(action.tag, action.text, record.language or language))
    if action.place:
        return _set_places(record, action)
    named = [f for f in record.all(action.tag) if has_words(f.text(), action.words)]
    new = Field(action.tag, action.indicators or "  ", action.subfields)
    is_whole = not action.words and new.first("a")  # a second $a is seldom what is meant
    if action.verb == "add" and (action.indicators or is_whole):
        return record if new in named else record.adding(new)
    if not named:
        return record.adding(new) if action.subfields and not action.words else None
    if action.verb == "remove" and action.text and not any(f.all(action.text) for f in named):
        return None
    edited = (
        _EDITS[action.verb](field, action) if field in named else field for field in record.fields
    )
    kept = [field for field in edited if field.subfields or field.data]
    if action.verb == "set":  # several fields may now be the same
        kept = [
            field
            for place, field in enumerate(kept)
            if field.tag != action.tag or field.is_about_copies or field not in kept[:place]
        ]
    return Record(record.leader, tuple(kept))


def has_words(text: str, words: str) -> bool:
    """Tells whether the text has the words: as whole words, in scripts that use spaces."""
    wanted = _bare(words)
    if not wanted:
        return words in text  # signs alone, or no words at all
    edge = "" if _UNSPACED.search(words) else " "
    forms = text, re.sub("['’]", " ", text)  # Jones is a word of Jones's
    return any(f"{edge}{wanted}{edge}" in f" {_bare(form)} " for form in forms)


def _bare(text: str) -> str:
    """Returns the plain text with its signs spelled out, since C is not C++."""
    return plain(_SIGN.sub(lambda sign: "plus" if sign[0] == "+" else "sharp", text))


def _set_places(record: Record, action: Action) -> Record:
    at = int(action.place)
    text = action.text.replace("#", " ")

    def written(old: str) -> str:
        return old[:at].ljust(at) + text + old[at + len(text) :]

    if action.tag == "LDR":
        return Record(written(record.leader)[:24], record.fields)
    return record.without([action.tag]).adding(
        Field(action.tag, data=written(record.control(action.tag)))
    )


def _set(field: Field, action: Action) -> Field:
    if action.indicators:
        return Field(field.tag, action.indicators, action.subfields or field.subfields)
    subfields = list(field.subfields)
    given = Counter[str]()
    last = -1
    for code, text in action.subfields:
        codes = [each for each, _ in subfields]
        # The second $x of the correction takes the place of the field's second $x.
        places = [place for place, each in enumerate(codes) if each == code]
        places = places[given[code] :]
        if places:
            last = places[0]
            subfields[last] = code, text
        else:
            last = last + 1 if given[code] else _new_place(codes, code, last)
            subfields.insert(last, (code, text))
        given[code] += 1
    return field.having(subfields)


def _new_place(codes: list[str], code: str, last: int) -> int:
    """Places a subfield by the alphabet, as most are; but subdivisions keep the given order."""
    if code in "vxyz" and last >= 0 and codes[last] in "vxyz":
        return last + 1
    later = (n for n, each in enumerate(codes) if code.isalpha() and each > code)
    return next(later, len(codes))


def _add(field: Field, action: Action) -> Field:
    return field.having(
        (*field.subfields, *(new for new in action.subfields if new not in field.subfields))
    )


def _remove(field: Field, action: Action) -> Field:
    kept = (
        subfield for subfield in field.subfields if action.text and subfield[0] not in action.text
    )
    return replace(field.having(kept), data=field.data if action.text else "")


def _file(field: Field, action: Action) -> Field:
    kept = [subfield for subfield in field.subfields if not subfield[1].startswith(FILE_AS)]
    at = next((n + 1 for n, (code, _) in enumerate(kept) if code.isalpha() and code != "i"), 0)
    return field.having([*kept[:at], ("9", FILE_AS + action.text), *kept[at:]])


def _suppress(field: Field, action: Action) -> Field:
    return field.having((*field.subfields, ("9", NO_ENTRY)))


_EDITS: dict[str, Callable[[Field, Action], Field]] = {
    "set": _set, "add": _add, "remove": _remove, "file": _file, "suppress": _suppress,
}  # fmt: skip
