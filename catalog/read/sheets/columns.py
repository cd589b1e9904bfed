"""Which row holds a sheet's headings, and what each column holds."""

import re
from functools import cache

from catalog.diagnostics import suggestion
from catalog.errors import SettingError
from catalog.resources import table
from catalog.text import plain

IGNORE = "ignore"
MARC_SUBFIELD = re.compile(r"(\d{3}) ?\$?([a-z0-9])")
# Several columns may hold these: Subject 1, Subject 2.
_REPEATABLE = "subjects", "tags", "other_authors", "notes"


def _key(heading: str) -> str:
    return plain(heading.replace("#", " number ")).replace(" ", "")


@cache
def _usual() -> dict[str, tuple[str, int]]:
    headings = table("columns")["headings"]
    return {_key(h): (role, rank) for role in headings for rank, h in enumerate(headings[role])}


class Columns:
    """Knows headings by the library's own mapping, by the program that wrote them, or by custom."""

    def __init__(self, mapping: dict[str, str]) -> None:
        known = [*table("columns")["headings"], IGNORE]
        self._own: dict[str, str] = {}
        for heading, role in mapping.items():
            if role not in known and heading in known:  # written the other way round
                heading, role = role, heading
            role = role if role in known else _usual().get(_key(role), (role,))[0]
            if role not in known and not MARC_SUBFIELD.fullmatch(role):
                raise SettingError(
                    f"“columns” under [[source]]: a column cannot hold “{role}”; {suggestion(role, known)}"
                )
            self._own[_key(heading)] = role

    def roles(self, headings: list[str]) -> list[str | None]:
        """For each column its role; None if it has none."""
        keys = list(map(_key, headings))
        given: dict[str, str] = {}
        for program in table("columns")["programs"].values():
            if _key(program["sign"]) in keys:
                given = {_key(heading): role for heading, role in program["columns"].items()}
        given |= self._own
        ranked = [(given[key], -1) if key in given else _by_custom(key) for key in keys]
        roles: list[str | None] = []
        for place, (role, rank) in enumerate(ranked):
            is_best = min((r, n) for n, (other, r) in enumerate(ranked) if other == role) == (
                rank,
                place,
            )
            # A second ISBN column fills the gaps in the first.
            may_repeat = rank < 0 or role in (*_REPEATABLE, "isbn")
            roles.append(role if role and (is_best or may_repeat) else None)
        return roles

    def score(self, row: list[str]) -> int:
        """How many columns this row would name, if it names the titles' among them."""
        roles = self.roles(row[:200])
        return sum(role not in (None, IGNORE) for role in roles) if "title" in roles else 0


def _by_custom(key: str) -> tuple[str, int]:
    if found := _usual().get(key) or _usual().get(key.removesuffix("s")):
        return found
    role, rank = _usual().get(stem := key.rstrip("0123456789"), ("", 0))
    if role == "author" and key != stem + "1":
        return "other_authors", rank
    return (role, rank) if role in (*_REPEATABLE, "author") else ("", 0)
