"""Call numbers as they are made, and as they stand on spines."""

import pytest

from tests.pdf import pdf_text, read_pdf
from tests.support import book, configure, entries, run, write


def spine(*fields, settings=""):
    configure(settings, book("1", "De la Mare, Walter.", "Peacock pie.", *fields))
    run("labels", "--kinds", "spine", "--engine", "direct")
    return "|".join(line.text for line in read_pdf("build/labels.pdf")[0].lines())


@pytest.mark.parametrize(
    ("fields", "settings", "expected"),
    [
        (["082 00$a821.912"], "", "821.912|DEL"),
        (["082 00$a821.912"], "author_letters = 0", "821.912"),
        (["099 ##$a821.912 D37"], "", "821.912|D37"),
        (["099 ##$a030 WOR (2019)"], "", "030|WOR|(2019)"),
        (["099 ##$aFIC"], "author_letters = 5", "FIC|DELAM"),
        (["099 ##$aB", "600 10$aLincoln, Abraham."], "", "B|LIN"),
        (["099 ##$a940.5318092224 D37"], "", "940.531|8092224|D37"),
        (["099 ##$a940.5318 D37"], "dewey_line = 5", "940|.5318|D37"),
        (["090 ##$aQA76.73$b.P98"], "lc_class_line = true", "QA76.73|.P98"),
        (["099 ##$aJ FIC DEL"], 'together = ["j fic"]', "J FIC|DEL"),
    ],
)
def test_a_spine(fields, settings, expected):
    assert spine(*fields, settings=f"[spines]\n{settings}") == expected


def test_a_spine_has_an_unusual_location():
    rows = "".join(f"T{n},100 A,Main\n" for n in range(12))
    write("list.csv", f"Title,Call number,Location\n{rows}Odd,200 B,Oversize\n")
    run("labels", "list.csv", "--kinds", "spine", "--engine", "direct")
    assert "Oversize 200 B" in pdf_text("build/labels.pdf")
    assert "Main" not in pdf_text("build/labels.pdf")


def test_a_card_has_the_isbn_and_the_lccn():
    configure("", book("1", "Lee, Ann.", "T.", "010 ##$a   85012345 ", "020 ##$a9780306406157"))
    run("cards", "--engine", "direct")
    assert "ISBN 9780306406157" in pdf_text("build/cards.pdf")
    assert "LCCN 85012345" in pdf_text("build/cards.pdf")


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ([], "FIC AUS"),
        (["655 #7$aDetective and mystery fiction.$2lcgft"], "MYS AUS"),
        (["650 #4$aMystery"], "MYS AUS"),
        (["655 #7$aSea stories.$2lcgft"], "SEA AUS"),
        (["082 00$a599.3576/097", "650 #0$aMice."], "599.35 AUS"),
        (["082 00$aB", "600 10$aLincoln, Abraham."], "B LIN"),
        (["082 00$a340.54", "650 #0$aRoman law."], "340.54 AUS"),
        (["082 00$a220.9", "650 #0$aBible stories."], "220.9 AUS"),
        (["650 #0$aScience fiction$xHistory and criticism."], "NF AUS"),
        (["650 #0$aWhales$vFiction."], "FIC AUS"),
        (["099 ##$aOWN 1"], "OWN 1"),
    ],
)
def test_call_numbers_are_made_for_a_library_that_has_none(fields, expected):
    settings = '[holdings]\nmake_call_numbers = true\ngenre_prefixes = { "Sea stories" = "SEA" }'
    configure(settings, book("1", "Austen, Jane.", "Emma.", *fields))
    assert entries()[0]["call_number"] == expected
