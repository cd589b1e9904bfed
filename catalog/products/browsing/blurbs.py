"""What the browsing catalog says of a book, and what it goes by."""

import re

from msgspec import Struct

from catalog.entries.description import Description
from catalog.marc import Field, Record
from catalog.marc.headings import SERIES_TAGS, heading_subfields, is_subject
from catalog.marc.punctuation import close, printable, trim
from catalog.text import plain, shortened

_SENTENCE_END = re.compile(r"""[.!?…]["'”’]?(?= ["'“‘]?[^\W\da-z])""")
_SOURCE = re.compile(r"""\s*(?:--|—)\s*(?:Provided by|From|Publisher|P\. ?\[?\d|Back|Jacket).*$""")
_SAYS_NOTHING = re.compile(r"(?i)(juvenile )?literature$|.*\b(fiction|books)$|kindle$|to.?read$")
_MARKDOWN = re.compile(r"\*(\w[^*]*)\*")  # in which programs for e-books keep italics
_SUBJECTS = 3


class Blurb(Struct, frozen=True, array_like=True, gc=False):
    description: Description
    summary: str  # or else its subjects
    series: str
    number: str  # in the series
    about: str  # whose life it is
    leads_with_author: bool


def summary_of(record: Record, most: int, about: str, colon: str) -> str:
    """Returns as many whole sentences of the summary as fit, or else a few of the subjects."""
    # A first indicator of 4 marks a warning about the content.
    stated = (field.text("ab") for field in record.all("520") if field.indicators[0] != "4")
    text = _SOURCE.sub("", printable(next(filter(None, stated), "")))
    text = " ".join(_MARKDOWN.sub(r"\1", text.replace("**", "")).split())
    if text.count('"') == 2 and text.startswith('"') and text.rstrip(".").endswith('"'):
        text = text.rstrip(".")[1:-1]
    if not (text and most):
        return _subjects(record, about, colon) if most else ""
    if len(text) <= most:
        return close(text)
    ends = (found.end() for found in _SENTENCE_END.finditer(text, 0, most + 3))
    whole = [end for end in ends if _ends_a_sentence(text[:end])]
    return text[: whole[-1]] if whole else shortened(text, most)


def series_of(record: Record) -> tuple[str, str]:
    """Returns the name of its first series, and its number there."""
    for field in record.all(*SERIES_TAGS) + record.all("490"):
        if name := trim(field.first("t") or field.text("anp")):
            return printable(name), trim(field.first("v"))
    return "", ""


def person_of(record: Record, mark: str) -> Field | None:
    """Returns whom it is about, as a main entry would have the name.

    With no subject to say so, the mark in a call number such as B LIN must do.
    """
    if field := record.first("600"):
        name = tuple(each for each in field.subfields if each[0] in "abcdq")
        return Field("100", field.indicators, name) if name else None
    author = plain(record.value("100", "a")).replace(" ", "")
    return None if author.startswith(plain(mark)) else Field.of("100", "1 ", a=mark)


def _ends_a_sentence(text: str) -> bool:
    """The period of Mr. or of an initial ends none."""
    return not text.endswith(".") or trim(text) != text


def _subjects(record: Record, about: str, colon: str) -> str:
    """A place says little without its first subdivision."""
    names = []
    for field in filter(is_subject, record.fields):
        parts = [trim(text) for _, code, text in heading_subfields(field) if code in "ax"]
        if parts and field.tag == "600" and field.first("b"):  # a king's number
            parts[0] += f" {trim(field.first('b'))}"
        kept = parts[: 2 if field.tag == "651" else 1]
        if kept and not about.startswith(kept[0]):  # which the entry starts with
            names.append(f"{colon} ".join(part for part in kept if not _SAYS_NOTHING.match(part)))
    different = {plain(name): name for name in names if name}
    return close("; ".join(list(different.values())[:_SUBJECTS]))
