import pytest

from tests.support import book, codes, configure, entries, record, report, run

RECORDS = [
    book("1", "Brontë, Anne.", "Tenant.", "650 #0$aWidows.", "852 ##$aA$bJUV-FIC$hFIC BRO", "852 ##$aAB$bADULT$hPR4162 .T4", year="1848"),
    book("2", "Lee, Ann.", "Cats.", "650 #0$aCats.", "650 #0$aPets.", "960 ##$aENG1", "852 ##$aAB$bADULT$h599.7 LEE", language="fre"),
    record("245 02$aA film.", "960 ##$aBAD", "852 ##$aA$bADULT$h791 FIL", id="003", leader="ngm", year="2024"),
]  # fmt: skip
FIELDS = '[fields.course]\nmarc = "960a"\ncodes = { ENG1 = "English" }'


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ('year >= 2020 and "ADULT" in location', "003 2"),
        ("1800 < year < 1900 or language == 'fre'", "1 2"),
        ('"juv" in location', "1"),
        ('"A" in library', "003 1"),
        ('"bronte" in author', "1"),
        ('not ("cats" in subject)', "003 1"),
        ('subject != "Pets"', "003 1"),
        ('type in ["video", "map"]', "003"),
        ('call_number.startswith(("PR", "59"))', "1 2"),
        ("500 <= call_number < 600", "2"),
        ('title < "D"', "2"),
        ("count(subject) > 1", "2"),
        ("copies == 2", "1"),
        ('"A" in held_by and "AB" in held_by', "1"),
        ("not author", "003"),
        ('course == "ENG1"', "2"),
        ('marc("650$a") == "widows" or marc("LDR/06") == "g"', "003 1"),
        ("id = 003 OR title = “Cats”", "003 2"),
        ("year > 3000", ""),
    ],
)
def test_selections(where, ids):
    configure(FIELDS, *RECORDS)
    assert " ".join(sorted({e["id"] for e in entries("--where", where)})) == ids


def test_a_selection_keeps_only_the_copies_that_it_selects():
    configure("", *RECORDS)
    assert {e["call_number"] for e in entries("--where", 'library == "AB"') if e["id"] == "1"} == {
        "PR4162 .T4"
    }
    assert report("--where", 'library == "AB"')["records"]["excluded"] == 1


@pytest.mark.parametrize(
    ("where", "said"),
    [
        ("yaer > 2000", "there is no field “yaer”; did you mean “year”?"),
        ("location == JUV", 'write "JUV" for JUV'),
        ("year >", "cannot be understood"),
        ("title.__class__", "cannot be understood"),
        ('open("x")', "cannot be understood"),
        ("(" * 5000, "cannot be understood"),
    ],
)
def test_a_wrong_selection_is_refused(where, said):
    configure("", *RECORDS)
    assert said in run("entries", "--where", where, status=2).stderr


def test_a_code_table_checks_its_field():
    configure(FIELDS, *RECORDS)
    assert codes(report()) == ["unknown-code"]
    assert report()["diagnostics"][0]["id"] == "003"
