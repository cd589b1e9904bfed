"""Names as people type them to the headings that a cataloger would make.

`read_credits` takes a cell that may hold several names with their roles; `code_name` takes one.
Where the words leave it open, both weigh the evidence in `lexicon`, and say when it was close.
"""

from catalog.names.bodies import NameKind, is_a_place
from catalog.names.choices import other_ways
from catalog.names.credits import Credit, is_a_credit, looks_like_names, name_habits, read_credits
from catalog.names.headings import Name, code_name
from catalog.names.lexicon import is_common, is_forename, is_known_name
from catalog.names.persons import LIFE_DATES
from catalog.names.readings import SELDOM, NameHabits
from catalog.names.recase import recase
from catalog.names.roles import AUTHOR, named_roles

__all__ = [
    "AUTHOR",
    "LIFE_DATES",
    "SELDOM",
    "Credit",
    "Name",
    "NameHabits",
    "NameKind",
    "code_name",
    "is_a_credit",
    "is_a_place",
    "is_common",
    "is_forename",
    "is_known_name",
    "looks_like_names",
    "name_habits",
    "named_roles",
    "other_ways",
    "read_credits",
    "recase",
]  # fmt: skip
