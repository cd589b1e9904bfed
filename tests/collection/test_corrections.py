import pytest

from tests.support import book, codes, configure, entries, report, run, table, write

RECORDS = [
    book(
        "u9",
        "Orwell, George.",
        "1984 /$cby him.",
        "650 #0$aDogs.",
        "650 #0$aPigs$vFiction.",
        "099 ##$aOLD",
        year="1949",
    ),
    book("u10", "Lee, Ann.", "Other."),
    book("u11", "Roe, Bo.", "Third."),
]


def corrected(text):
    write("corrections.txt", text)
    configure("", *RECORDS)
    return entries()


@pytest.mark.parametrize(
    ("line", "headings"),
    [
        ("set 245 $aAnimal farm", "Animal farm|Dogs|Orwell, George|Pigs—Fiction"),
        ("set 100 $d1903-1950", "1984|Dogs|Orwell, George, 1903-1950|Pigs—Fiction"),
        ('set 650 "dogs" #0 $aCats', "1984|Cats|Orwell, George|Pigs—Fiction"),
        ("set 245 00", "Dogs|Orwell, George|Pigs—Fiction"),
        ("add 700 1# $aBlair, Eric", "1984|Blair, Eric|Dogs|Orwell, George|Pigs—Fiction"),
        ("add 650 $zWales", "1984|Dogs—Wales|Orwell, George|Pigs—Fiction—Wales"),
        ('remove 650 "Dogs"', "1984|Orwell, George|Pigs—Fiction"),
        ("remove 650 $v", "1984|Dogs|Orwell, George|Pigs"),
        ("file 245 as Nineteen eighty-four", "Dogs|1984|Orwell, George|Pigs—Fiction"),
        ("suppress 245", "Dogs|Orwell, George|Pigs—Fiction"),
        (
            "enter subject Zoos--20th century",
            "1984|Dogs|Orwell, George|Pigs—Fiction|Zoos—20th century",
        ),
        ("enter title The big brother", "1984|The big brother|Dogs|Orwell, George|Pigs—Fiction"),
        ("hold until it is bound", ""),
        ("withdraw", ""),
    ],
)
def test_each_kind_of_correction(line, headings):
    found = corrected(f"# Why.\nid u9\n\t{line}\n")
    assert "|".join(e["heading"] for e in found if e["id"] == "u9") == headings
    assert [e["text"] for e in found if e["id"] == "u10"] == [
        "Lee, Ann Other.",
        "Other. See under Lee, Ann.",
    ]


def test_fields_not_named_stay_and_a_record_can_be_renumbered_and_reshelved():
    found = corrected("id u9\n set 245 $aNew /\n set LDR/06 i\n shelve CD ORW\n renumber n1")
    assert [(e["id"], e["text"]) for e in found if e["heading"] == "Orwell, George"] == [
        ("n1", "Orwell, George New / by him. [Audiobook] CD ORW")
    ]


@pytest.mark.parametrize(
    ("which", "left"),
    [("id u9..u10", {"u11"}), ("id u9, u11", {"u10"}), ("where year < 2000", {"u10", "u11"})],
)
def test_which_records(which, left):
    assert {e["id"] for e in corrected(f"{which}\nwithdraw")} == left


def test_a_correction_that_matches_nothing_is_reported():
    corrected('id u99\n withdraw\nid u9\n remove 650 "Cats"\n remove 099')
    found = report()
    assert codes(found) == ["unused-correction"] * 2
    assert found["diagnostics"][1]["message"] == 'Line 4, “remove 650 "Cats"”, matches nothing.'


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("withdraw", "line 1: say first which records"),
        (
            "id u9\nremvoe 650",
            "line 2: “remvoe” is not a kind of correction; did you mean “remove”?",
        ),
        (
            "id u9\nset 245 New title",
            "line 2: “set 245 New title” cannot be understood; write it like this",
        ),
        ("id u9\n\nid u10\nhold", "line 1: no correction follows"),
        ("id u11..u9\nhold", "line 1: “u11..u9” is no range"),
        ("where yaer > 1\nhold", "line 1: there is no field “yaer”"),
        ("id u9\nrenumber u10", "line 2: several records would have the id u10"),
    ],
)
def test_a_malformed_correction_stops_the_run(text, said):
    write("corrections.txt", text)
    configure("", *RECORDS)
    assert f"corrections.txt, {said}" in run("entries", status=2).stderr


def test_the_preview_shows_before_and_after():
    corrected("id u10\n set 245 $aBetter.")
    assert (
        run("corrections").stdout
        == "u10: Other\n    line 2: set 245 $aBetter.\n    before: 245 10 $aOther.\n    after:  245 10 $aBetter.\n"
    )


def test_a_book_held_back_is_not_withdrawn_and_a_filing_form_survives_an_export():
    configure("", *RECORDS)
    run("publish", "main", "--only", "labels")
    before = corrected("id u10\nhold\nid u9\nfile 245 as Nineteen")
    run("supplement")
    assert [(row["id"], row["what_changed"]) for row in table("build/changes.csv")] == [
        ("u9", "Filing of 1984")
    ]
    run("export", "-o", "out.mrc")
    write("corrections.txt", "")
    assert entries("out.mrc") == before
