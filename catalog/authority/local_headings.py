"""The library's own headings file: a spreadsheet with the columns action, heading, text, kind."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from catalog.authority.forms import HeadingType, Use, normal
from catalog.authority.records import ALL_USES, Reference
from catalog.diagnostics import Diagnostic, fault, quoted, suggestion
from catalog.errors import CatalogError, SettingError
from catalog.marc import Field, Subfield
from catalog.marc.headings import nonfiling_indicator
from catalog.marc.subdivisions import TYPED_DASH, split_subdivisions
from catalog.names import NameKind, code_name
from catalog.read.files import contents
from catalog.read.markup import without_entities
from catalog.read.sheets.grid import Row, heading_place, sheets
from catalog.read.sheets.subjects import entry_field
from catalog.settings.own_files import library_file
from catalog.settings.schema import Settings
from catalog.text import plain
from filing.periods import span

COLUMNS = "action", "heading", "text", "kind"

_REFERENCES = {"see": "see", "see also": "see_also", "see from": "see", "see also from": "see_also"}
_ACTIONS = (
    "change",
    "merge",
    "forbid",
    "file as",
    "print as",
    "dates",
    *_REFERENCES,
    "note",
    "private note",
    "different",
)
_NAMES: dict[HeadingType, tuple[NameKind, str]] = {
    "surname": ("person", "100"), "forename": ("person", "100"), "body": ("body", "110"),
    "meeting": ("meeting", "111"),
}  # fmt: skip
_KINDS: dict[str, tuple[Use, ...]] = {"": ALL_USES, **{use: (use,) for use in ALL_USES}}


class Rule(NamedTuple):
    line: int
    action: str
    heading: str
    text: str
    uses: tuple[Use, ...]


class OwnHeadings(NamedTuple):
    file: str
    rules: list[Rule]

    def by_heading(self, *actions: str) -> dict[str, list[Rule]]:
        """Returns the rules with these actions, by the normal forms of their headings."""
        found = defaultdict(list)
        for rule in self.rules:
            if rule.action in actions:
                found[normal(rule.heading)].append(rule)
        return dict(found)

    def pairs(self, *actions: str) -> set[frozenset[str]]:
        """Returns the normal forms of the heading and the text of each rule with these actions."""
        rules = (rule for rule in self.rules if rule.action in actions)
        return {frozenset((normal(rule.heading), normal(rule.text))) for rule in rules}

    def references(self) -> Iterator[tuple[Rule, Reference]]:
        for rule in self.rules:
            if phrase := _REFERENCES.get(rule.action):
                if "from" in rule.action:
                    source, target = rule.text, rule.heading
                else:
                    source, target = rule.heading, rule.text
                # Its kind is not known until it is seen beside its target.
                field = Field("4XX" if phrase == "see" else "5XX", "  ", (("a", source),))
                yield (
                    rule,
                    Reference(f"line {rule.line}", field, normal(target), phrase, uses=rule.uses),
                )

    def fault(self, code: str, rule: Rule, problem: str) -> Diagnostic:
        message = f"Line {rule.line}, {rule.action} {quoted(rule.heading)}, {problem}."
        return fault(code, message).at(self.file)


def read_own_headings(settings: Settings, faults: list[Diagnostic]) -> OwnHeadings:
    name = settings.editing.headings
    path = library_file(settings, "headings")
    rows = [row for row in _rows_in(path) if any(row[1])] if path else []
    start = heading_place(rows, _score)
    if start is None:
        if rows:
            raise SettingError(
                f"{name} has no row of headings; start it with {', '.join(COLUMNS)}."
            )
        return OwnHeadings(name, [])
    names = list(map(plain, rows[start][1]))
    rules = []
    for number, cells in rows[start + 1 :]:
        texts = (" ".join(without_entities(cell).split()) for cell in cells)
        row = dict(zip(names, texts, strict=False))
        try:
            if row.get("action") and not row["action"].startswith("#"):  # else it is a remark
                rules.append(_rule(number, *(row.get(column, "") for column in COLUMNS)))
        except ValueError as error:
            raise SettingError(f"{name}, line {number}: {error}") from None
    return _consistent(OwnHeadings(name, rules), faults)


def _rows_in(path: Path) -> list[Row]:
    """Returns those of the file's first sheet."""
    try:
        found = [sheet for content in contents(path) for sheet in sheets(content, "", _score, [])]
    except CatalogError as error:
        raise SettingError(str(error)) from None
    return found[0].rows if found else []


def typed_heading(text: str, type: HeadingType, language: str) -> Field:
    """Returns a heading that a person typed as an authority field of the given type."""
    first, *rest = split_subdivisions(text)
    # "X" stands in for the main heading, so that only the subdivisions are coded.
    subject = entry_field("subject", TYPED_DASH.join(["X", *rest]), language)
    subdivisions: tuple[Subfield, ...] = subject.subfields[1:]
    if type == "title":
        nonfiling = nonfiling_indicator(first, language)
        return Field("130", f" {nonfiling}", (("a", first), *subdivisions))
    if type in ("topic", "genre", "place"):
        tag = {"topic": "150", "genre": "155", "place": "151"}[type]
        return Field(tag, "  ", (("a", first), *subdivisions))
    kind, tag = _NAMES[type]
    name = code_name(first, kind, as_typed=True)
    return Field(tag, name.indicator + " ", (*name.subfields, *subdivisions))


def _score(cells: list[str]) -> int:
    names = set(map(plain, cells))
    return len(names & set(COLUMNS)) if {"action", "heading"} <= names else 0


def _rule(line: int, action: str, heading: str, text: str, kind: str) -> Rule:
    action, kind = plain(action), plain(kind)
    if action not in _ACTIONS:
        raise ValueError(f"{quoted(action)} is not an action; {suggestion(action, _ACTIONS)}")
    if kind not in _KINDS:
        advice = suggestion(kind, ALL_USES)
        raise ValueError(f"{quoted(kind)} is not a kind of heading; leave it empty, or {advice}")
    if not normal(heading) or not (normal(text) or action == "forbid"):
        needed = "a heading" if action == "forbid" else "a heading and a text"
        raise ValueError(f"“{action}” needs {needed}; fill in the row.")
    if action == "dates" and not span(text):
        raise ValueError(f"{quoted(text)} names no year; write the dates as in 1775-1783.")
    return Rule(line, "change" if action == "merge" else action, heading, text, _KINDS[kind])


def _consistent(own: OwnHeadings, faults: list[Diagnostic]) -> OwnHeadings:
    """Drops the rules that conflict or go round, and leads each change to its end."""
    dropped = set()
    for actions in ("change", "forbid", "print as"), ("file as",), ("dates",):
        for rules in own.by_heading(*actions).values():
            for rule in rules:
                others = (r for r in rules if (r.action, r.text) != (rule.action, rule.text))
                if other := next((r for r in others if set(r.uses) & set(rule.uses)), None):
                    faults.append(
                        own.fault("heading-conflict", rule, f"conflicts with line {other.line}")
                    )
                    dropped.add(rule)
    own = own._replace(rules=[rule for rule in own.rules if rule not in dropped])
    changes = own.by_heading("change", "forbid")
    rules = []
    for rule in own.rules:
        last, seen = rule, {rule}
        while (
            rule.action == "change"
            and last.action == "change"
            and normal(last.text) != normal(last.heading)
        ):
            following = (
                r for r in changes.get(normal(last.text), ()) if set(r.uses) & set(rule.uses)
            )
            if not (step := next(following, None)):
                break
            if step in seen or step.action == "forbid":
                problem = (
                    "leads round in a loop"
                    if step in seen
                    else f"leads to what line {step.line} forbids"
                )
                faults.append(own.fault("heading-conflict", rule, problem))
                dropped.add(rule)
                break
            last, seen = step, seen | {step}
        if rule not in dropped:
            rules.append(rule._replace(text=last.text))
    return own._replace(rules=rules)
