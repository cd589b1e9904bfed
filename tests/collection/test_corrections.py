from pathlib import Path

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
        ("set 245 00", "1984|Dogs|Orwell, George|Pigs—Fiction"),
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
        "Lee, Ann. Other.",
        "Other. Lee, Ann. 2020.",
    ]


def test_fields_not_named_stay_and_a_record_can_be_renumbered_and_reshelved():
    found = corrected("id u9\n set 245 $aNew /\n set LDR/06 i\n shelve CD ORW\n renumber n1")
    assert [(e["id"], e["text"]) for e in found if e["heading"] == "Orwell, George"] == [
        ("n1", "Orwell, George. New / by him. [Audiobook] CD ORW")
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


def exported(corrections, *fields):
    write("corrections.txt", corrections)
    configure("", book("1", "Lee, Ann.", "Salt.", *fields))
    run("export", "-o", "all.mrk")
    return [
        line[8:] for line in Path("all.mrk").read_text("utf-8").splitlines() if line[1:2] == "6"
    ]


@pytest.mark.parametrize(
    ("words", "gone", "kept"),
    [
        ("art", "Art, Modern", "Earth parties"),
        ("world war", "World War, 1939-1945", "Underworld wars"),
        ("Jones", "Mrs Jones's estate", "Jonesboro"),
        ("5", "Tract #5", "Tract #15"),
        ("C", "C (Language)", "C++ (Language)"),
        ("歴史", "日本歴史", "日本文学"),
        ("*", "Stars *", "Stars"),
    ],
)
def test_quoted_words_are_whole_words(words, gone, kept):
    fields = (f"650 #0$a{text}" for text in (gone, kept))
    assert exported(f'id 1\nremove 650 "{words}"', *fields) == [f"$a{kept}"]


@pytest.mark.parametrize(
    ("before", "setting", "after"),
    [
        ("$aPeru", "$xHistory$xSources", "$aPeru$xHistory$xSources"),
        ("$aPeru$xArt$xMaps", "$xHistory$xSources", "$aPeru$xHistory$xSources"),
        ("$aPeru$xArt$xMaps", "$xHistory", "$aPeru$xHistory$xMaps"),
        ("$aArt", "$zPeru$xHistory$y1900$xSources", "$aArt$zPeru$xHistory$y1900$xSources"),
    ],
)
def test_a_subfield_can_be_set_twice(before, setting, after):
    assert exported(f"id 1\nset 651 {setting}", f"651 #0{before}") == [after]


@pytest.mark.parametrize(
    ("lines", "headings"),
    [
        ("enter author Abe Lark", "Dogs|Lark, Abe|Lee, Ann|Pigs|Salt"),
        ("add 650 #0 $aEels", "Dogs|Eels|Lee, Ann|Pigs|Salt"),
        ('remove 650 "Dogs"', "Lee, Ann|Pigs|Salt"),
        ('set 650 "Dogs" $aCats', "Cats|Lee, Ann|Pigs|Salt"),
        ("set 650 $aCats", "Cats|Dogs|Lee, Ann|Pigs|Salt"),
        ("set 100 $d1900-1980", "Dogs|Lee, Ann, 1900-1980|Pigs|Salt"),
        ("file 245 as Alt", "Salt|Dogs|Lee, Ann|Pigs"),
        ("set 100 $d1900-\nid A:1\nset 100 $d1901-", "Dogs|Lee, Ann, 1901-|Pigs|Salt"),
    ],
)
def test_a_correction_survives_a_merge(lines, headings):
    same = "020 ##$a0306406152", "300 ##$a211 p.", "650 #0$aDogs."
    write(
        "a.mrk", book("1", "Lee, Ann.", "Salt.", *same, "500 ##$aA$bfuller$cnote.", "650 #0$aPigs.")
    )
    write("b.mrk", book("1", "Lee, Ann.", "Salt.", *same))
    configure('[[source]]\nfiles = "a.mrk"\ncode = "A"\n[[source]]\nfiles = "b.mrk"\ncode = "B"')
    write("corrections.txt", f"id B:1\n{lines}")
    assert {e["id"] for e in entries()} == {"A:1"}
    assert "|".join(e["heading"] for e in entries()) == headings
