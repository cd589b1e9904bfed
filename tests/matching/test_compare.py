"""Each case changes one thing in a record, and says what the two records then are."""

import pytest

from catalog.marc.numbers import lccn, oclc
from catalog.matching.compare import compare
from catalog.matching.facts import facts_of, keys_of
from tests.support import parse, record

FIELDS = {
    "100": "1#$aCarson, Rachel,$d1907-1964.",
    "245": "10$aSilent spring /$cby Rachel Carson.",
    "260": "##$aBoston :$bHoughton Mifflin,$c1962.",
    "300": "##$ax, 368 p. ;$c22 cm.",
}
ISBN10, ISBN13, OTHER_ISBN = "##$a0-306-40615-2", "##$a9780306406157 (pbk.)", "##$a9780140449136"


def made(changes):
    options = {key: changes[key] for key in ("leader", "language", "form") if key in changes}
    fields = {tag: text for tag, text in (FIELDS | changes).items() if tag.isdigit() and text}
    text = record(*(f"{tag} {fields[tag]}" for tag in sorted(fields)), year="uuuu", **options)
    return parse(text.encode())[0][0]


def verdict(one, other):
    one, other = made(one), made(other)
    found = compare(facts_of(one), facts_of(other))
    assert found.verdict == compare(facts_of(other), facts_of(one)).verdict
    assert found.verdict not in ("same", "review") or keys_of(one) & keys_of(other)
    return found.verdict


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"245": "10$aSILENT SPRING."},
        {"245": "10$aSilent spring :$ba warning"},
        {"100": "1#$aCarson, R."},
        {"100": "", "700": "1#$aCarson, Rachel."},
        {"260": "##$aBoston, Mass.,$bHoughton, Mifflin and company$c[c1962]"},
        {"260": "##$c1962", "300": ""},
        {"250": "##$a[1st ed.]"},
        {"300": "##$a368 pages"},
    ],
)
def test_one_edition_described_otherwise(changes):
    assert verdict({}, changes) == "same"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"250": "##$a2nd ed."}, {"250": "##$aThird edition."}),
        ({"250": "##$a1st ed."}, {"250": "##$a2d ed."}),
        ({}, {"250": "##$aLarge print ed."}),
        ({}, {"form": "o"}),
        ({}, {"leader": "nim"}),
        ({}, {"language": "ger", "300": "##$a355 S."}),
        ({}, {"260": "##$aNew York :$bFawcett,$c1970.", "300": "##$a304 p."}),
        ({"245": "10$aSilent spring.$nVolume 1"}, {"245": "10$aSilent spring.$nVolume 2"}),
        ({"245": "10$aSilent spring, part one"}, {"245": "10$aSilent spring, part II"}),
        ({"245": "10$aCensus of 1960"}, {"245": "10$aCensus of 1961"}),
        ({}, {"245": "10$aThe sea around us"}),
        ({}, {"100": "", "245": "00$aSilent spring", "260": "", "300": ""}),
        ({"020": ISBN10}, {"020": ISBN13, "245": "10$aThe sea around us"}),
    ],
)
def test_kept_apart(one, other):
    assert verdict(one, other) in ("related", "different")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({}, {"250": "##$aRev. ed."}),
        ({}, {"260": "##$aLondon :$bHamilton,$c1962."}),
        ({}, {"260": "##$aBoston :$bHoughton Mifflin,$c1987."}),
        ({}, {"260": "", "300": ""}),
        ({}, {"300": "##$a120 p."}),
        ({}, {"245": "10$aSilent spring.$nVolume 2"}),
        ({"020": ISBN10}, {"020": OTHER_ISBN}),
        ({"020": ISBN10}, {"020": ISBN13, "260": "##$aToronto :$bHoughton Mifflin,$c1962."}),
        ({"245": "10$aWelcome to Iceland"}, {"245": "10$aWelcome to Ireland"}),
        ({"245": "10$aDune"}, {"245": "10$aDune messiah"}),
        ({"245": "10$aWarriors :$binto the wild"}, {"245": "10$aWarriors :$bfire and ice"}),
    ],
)
def test_left_for_a_person(one, other):
    assert verdict(one, other) == "review"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"020": ISBN10}, {"020": ISBN13}),
        ({"035": "##$a(OCoLC)ocm01639845"}, {"035": "##$a(OCoLC)1639845"}),
        ({"010": "##$a   60005148 //r85"}, {"010": "##$a60-5148"}),
    ],
)
def test_a_number_stands_in_for_author_and_date(one, other):
    bare = {"100": "", "245": "00$aSilent spring", "260": "", "300": ""}
    assert verdict(one, bare | other) == "same"


def test_what_is_no_number():
    assert [oclc(text) for text in ("12345", "(DLC)12345", "(OCoLC)0")] == ["", "", ""]
    assert [lccn(text) for text in ("00000000", "none", "123")] == ["", "", ""]
