"""The call number of a record whose items give none."""

from catalog.marc import Field, Record
from filing.callnumbers import drop_segmentation

# In the order of preference when the file's own use does not decide.
SCHEME_TAGS = {"lc": "050", "dewey": "082", "sudoc": "086", "nlm": "060"}
SCHEME_NAMES = {"lc": "LC", "dewey": "Dewey", "sudoc": "SuDoc", "nlm": "NLM"}


def own_call_number(record: Record) -> str:
    """The number that the library itself gave."""
    for tag in "099", "090", "092":
        for field in record.all(tag):
            if number := field.text("aef") if tag == "099" else _call_number(field):
                return drop_segmentation(number)
    return ""


def assigned_call_numbers(record: Record) -> dict[str, str]:
    """By scheme, the numbers that came with the cataloging."""
    numbers = {}
    for scheme, tag in SCHEME_TAGS.items():
        if number := next(filter(None, map(_call_number, record.all(tag))), ""):
            numbers[scheme] = drop_segmentation(number).strip("[]") if scheme == "dewey" else number
    return numbers


def _call_number(field: Field) -> str:
    """A second $a is another class that the book might have had, not part of its number."""
    return f"{field.first('a')} {field.first('b')}".strip() if field.first("a") else ""
