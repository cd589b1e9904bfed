import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import (
    EXAMPLE,
    book,
    codes,
    configure,
    entries,
    entries_of,
    record,
    report,
    run,
    texts,
    write,
)

RICH = record(
    "100 1#$aGann, Lewis,$d1924-$eauthor.",
    "240 10$aHuggins.$lFrench",
    "245 14$aThe life :$ba study /$cL. Gann.",
    "246 14$aA cover",
    "250 ##$a2nd ed.",
    "260 ##$aLondon :$bUnwin,$c1964.",
    "300 ##$a285 p. ;$c23 cm.",
    "490 1#$aLives ;$vno. 3",
    "501 ##$aBound with: Other.",
    "505 0#$aOne -- Two.",
    "650 #0$aStatesmen$zRhodesia$vBiography.$0http://x",
    "700 1#$aGelfand, M.,$ejoint author.",
    "700 1#$aSilvers, R.,$4trl",
    "700 12$aGarnier, R.$tBradamante.",
    "700 1#$aJames, Henry.$tWashington Square.",
    "730 0#$aArthur.",
    "740 02$aHarlequin.",
    "800 1#$aGann, Lewis,$d1924-$tWorks ;$vv. 2.",
    "830 #0$aLives ;$vno. 3.",
    "852 ##$hDT960$i.M3",
)
SUBJECT_TEXT = "Gann, Lewis, 1924- The life : a study / L. Gann. — 2nd ed. — London : Unwin, 1964. — 285 p. ; 23 cm. — (Lives ; no. 3)"
IN_SERIES = "The library has the following titles in this series:"


def test_every_kind_of_entry_in_the_full_style():
    found = [
        (e["tag"], e["kind"], e["function"], e["text"].removesuffix(" DT960 .M3"))
        for e in entries_of(RICH, options=("--style", "full"))
    ]
    full = SUBJECT_TEXT.replace("- The", "- [Huggins. French] The")
    assert found == [
        ("730", "title", "2.0", "Arthur. See under Gann, Lewis, 1924- The life."),
        ("246", "title", "2.0", "A cover. See under Gann, Lewis, 1924- The life."),
        (
            "100",
            "main",
            "1.0",
            f"{full} Cover title: A cover. Contents: One — Two. Bound with: Other.",
        ),
        (
            "800",
            "series",
            "1.0",
            f"Gann, Lewis, 1924- Works {IN_SERIES} v. 2. Gann, Lewis, 1924- The life.",
        ),
        ("700", "author", "1.0", "Garnier, R. Bradamante. (In Gann, Lewis, 1924- The life.)"),
        ("700", "author", "1.0", "Gelfand, M. The life. See under Gann, Lewis, 1924-"),
        ("740", "title", "2.0", "Harlequin. (In Gann, Lewis, 1924- The life.)"),
        (
            "700",
            "author",
            "1.1",
            f"James, Henry. Washington Square See also the following: {SUBJECT_TEXT}",
        ),
        ("245", "title", "2.0", "The life. See under Gann, Lewis, 1924-"),
        ("830", "series", "2.1", f"Lives {IN_SERIES} no. 3. Gann, Lewis, 1924- The life."),
        ("700", "author", "1.1", f"Silvers, R. See also the following: {SUBJECT_TEXT}"),
        ("650", "subject", "3.0", f"STATESMEN—RHODESIA—BIOGRAPHY {SUBJECT_TEXT}"),
    ]


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        (
            ["245 00$aEthics & medicine$h[electronic resource] :$ba review"],
            "Ethics & medicine : a review. [E-book] Online",
        ),
        (["245 00$aWho?$bme$cby I. Q."], "Who? : me / by I. Q."),
        (
            ["245 00$aWorks$nPart 1$pPoems", "300 ##$a180 p.$bill.$c19 cm"],
            "Works. Part 1, Poems. — 180 p. : ill. ; 19 cm.",
        ),
        (
            ["245 00$aT", "264 #4$c©2019", "264 #1$aOslo$aBergen$bGyldendal"],
            "T. — Oslo ; Bergen : Gyldendal, ©2019.",
        ),
        (["245 00$pPoems"], "Poems."),
        (["500 ##$aA note."], "[No title]. A note."),
        (["245 00$aT", "856 40$uhttps://example.org"], "T. Online"),
        (
            ["245 00$aVoĭna$6880-01", "880 00$6245-01/(N\u200f$aВойна", "880 ##$aБез связи"],
            "Voĭna. Война. Без связи.",
        ),
    ],
)
def test_descriptions(fields, text):
    assert texts(record(*fields)) == [text]


@pytest.mark.parametrize(
    ("coding", "field", "label"),
    [
        ({"form": "d"}, "500 ##$aX", "Large print"),
        ({}, "250 ##$aLarge type ed.", "Large print"),
        ({"leader": "nim"}, "500 ##$aX", "Audiobook"),
        ({"leader": "ngm"}, "007 vd cvaizq", "DVD"),
        ({"form": "o"}, "500 ##$aX", "E-book"),
        ({"leader": "nem"}, "500 ##$aX", "Map"),
        ({"leader": "ncm"}, "500 ##$aX", "Score"),
    ],
)
def test_every_entry_of_what_is_no_book_says_so(coding, field, label):
    added = "650 #0$aS.", "700 1#$aB, B.", "700 12$aC, C.$tP.", "740 02$aQ.", "830 #0$aR."
    found = texts(book("1", "A, A.", "T.", field, *added, **coding))
    assert len(found) == 7
    assert all(f"[{label}]" in text for text in found)


def test_a_scanned_copy_does_not_make_a_book_an_ebook():
    assert texts(record("007 cr", "245 00$aT", "856 41$uhttps://example.org")) == ["T."]


def test_headings_that_differ_in_case_or_marks_are_one():
    names = (
        "Rossetti, William,$d1829-1919.",
        "Rossetti, William$d1829-1919",
        "ROSSETTI, WILLIAM,$d1829-1919",
        "Grey, Mark D.",
    )
    found = entries_of(*(book(str(n), name, "T.") for n, name in enumerate(names)))
    assert {e["heading"] for e in found} == {"Rossetti, William, 1829-1919", "Grey, Mark D.", "T."}


def test_a_repeated_field_makes_one_entry_but_each_part_makes_its_own():
    fields = (
        "650 #0$aCats.",
        "650 #1$acats",
        "700 1#$aLee, Ann",
        "700 12$aLee, Ann.$tA.",
        "700 12$aLee, Ann.$tB.",
    )
    found = entries_of(book("1", "Lee, Ann.", "T.", *fields, "440 #0$aS ;$v1", "830 #0$aS ;$v2."))
    assert [e["tag"] for e in found] == ["650", "700", "700", "100", "440", "245"]
    assert "S. 1, 2. Lee" in found[4]["text"]


def test_under_a_heading_books_go_by_title_and_editions_by_date():
    found = entries_of(
        book("1", "Lee, Ann.", "Zoo.", year="1990"),
        book("2", "Lee, Ann.", "Zoo.", year="1980"),
        book("3", "Roe, Bo.", "Mice.", "700 1#$aLee, Ann."),
        book("4", "Lee, Ann.", "Zèbre.", "240 10$aAnts."),
        book("5", "Abe, Bo.", "Aardvarks.", "700 1#$aLee, Ann,$eed."),
    )
    assert [e["id"] for e in found if e["heading"] == "Lee, Ann"] == ["4", "3", "2", "1", "5"]


def test_books_of_one_title_go_by_volume_then_year_then_subtitle():
    found = entries_of(
        book("1", "Lee, Ann.", "Saga :$bVolume 10.", year="1980"),
        book("2", "Lee, Ann.", "Saga :$bvolume three /$cAnn Lee.", year="1990"),
        book("3", "Lee, Ann.", "Saga :$bthe zebra.", year="2000"),
        book("4", "Lee, Ann.", "Saga :$bwolves.", year="2000"),
        book("5", "Lee, Ann.", "Saga :$byaks.", year="1999"),
    )
    assert [e["id"] for e in found if e["heading"] == "Lee, Ann"] == ["5", "4", "3", "2", "1"]


def test_a_typed_topic_files_without_the_and_a_lone_surname_before_its_namesakes():
    rows = 'Author,Title,Subject\n"Smith, Al",Zoos,The Holocaust\nSmith,Zinc,A cappella; Ice\n'
    headings = [e["heading"] for e in entries(write("list.csv", rows))]
    assert headings[:5] == ["A cappella", "The Holocaust", "Ice", "Smith", "Smith, Al"]


def test_his_stands_for_the_main_entry():
    found = entries_of(book("1", "Lee, Ann.", "T.", "400 11$aHer$tWorks,$vv. 1"))
    assert [e["heading"] for e in found if e["kind"] == "series"] == ["Lee, Ann. Works"]


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("", "650 Cats|100 Lee, Ann|700 Roe, Bo 1.1|490 Series|245 Tales"),
        ("[entries]\ntrace_all_series = false", "650 Cats|100 Lee, Ann|700 Roe, Bo 1.1|245 Tales"),
        ("[entries]\ntrace_all_titles = false", "650 Cats|100 Lee, Ann|700 Roe, Bo 1.1|490 Series"),
        (
            "[entries]\nfold_connecting = true",
            "650 Cats|100 Lee, Ann|700 Roe, Bo|490 Series|245 Tales",
        ),
        (
            '[entries]\nthesauri = ["rvm", "fast"]',
            "650 Chats|650 Felines|100 Lee, Ann|700 Roe, Bo 1.1|490 Series|245 Tales",
        ),
    ],
)
def test_settings_choose_the_entries(setting, expected):
    subjects = "650 #0$aCats.", "650 #6$aChats.", "650 #7$aFelines$2fast"
    configure(
        setting,
        record(
            "100 1#$aLee, Ann.",
            "245 00$aTales.",
            "490 0#$aSeries",
            *subjects,
            "700 1#$aRoe, Bo,$eed.",
        ),
    )
    assert (
        "|".join(
            f"{e['tag']} {e['heading']}" + " 1.1" * (e["function"] == "1.1") for e in entries()
        )
        == expected
    )


def test_subjects_by_title_and_fewer_functions():
    records = (
        book("1", "Abe, A.", "Zoo.", "650 #0$aCats.", "700 1#$aLee, Ann,$eed."),
        book("2", "Lee, Ann.", "Zulu.", "650 #0$aCats."),
        book("3", "Zed, Z.", "Ant.", "650 #0$aCats."),
    )
    configure('[filing]\nsubjects = "title"\nfunctions = 3', *records)
    assert [e["id"] for e in entries() if e["heading"] == "Cats"] == ["3", "1", "2"]
    assert [e["text"] for e in entries() if e["heading"] == "Lee, Ann"] == [
        "Lee, Ann. As editor: Zoo. Abe, A. 2020.",
        "Lee, Ann. Zulu.",
    ]


def test_doubts_are_reported():
    path = write(
        "in.mrk",
        record("245 04$aJob :$bpoemas", "651 #0$aRome$yEmpire", id="1"),
        record("245 00$pPoems", id="2"),
    )
    assert codes(report(path)) == ["no-title", "undated-period", "wrong-nonfiling"]


def test_explain():
    path = write(
        "in.mrk", book("b12", "Richler, Mordecai.", "St. Urbain's horseman.", "099 ##$aFIC RIC")
    )
    manual = (EXAMPLE.parent.parent / "docs" / "filing.md").read_text("utf-8")
    shown = manual.partition("--explain\n")[2].partition("```")[0]
    assert run("entries", path, "--explain").stdout.endswith(shown)


RECORDS = [
    text + "\n\n" for text in (EXAMPLE / "books.mrk").read_text("utf-8").strip().split("\n\n")[:40]
]
RECORDS += [
    book(f"t{n}", name, "Same.")
    for n, name in enumerate(["Müller, A.", "Muller, A.", "MULLER, A."] * 2)
]


@settings(max_examples=15)
@given(st.permutations(RECORDS), st.sampled_from(["ala-1968", "ala-1980", "lc-1980"]))
def test_the_order_of_the_input_does_not_count(shuffled, rules):
    options = "--rules", rules
    assert entries_of(*shuffled, options=options) == entries_of(*RECORDS, options=options)


def test_titles_that_differ_by_a_hyphen_have_one_heading():
    titles = "South Carolina.", "South-Carolina.", "South Carolina."
    found = entries_of(
        *(book(n, f"{n}ee, Ann.", title) for n, title in zip("BDL", titles, strict=True))
    )
    assert [each["heading"] for each in found if each["kind"] == "title"] == ["South Carolina"] * 3
