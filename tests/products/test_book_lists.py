import pytest

from tests.pdf import overprinted, read_pdf
from tests.support import EXAMPLE, book, configure, run, table, write

FIELDS = """
[fields.course]
marc = "960a"
codes = { ZOO = "Zoology", ART = "Art" }
[fields.term]
marc = "960b"
"""
RECORDS = [
    book(
        "1",
        "McLean, Al.",
        "The zebra.",
        "960 ##$aART$bspring",
        "960 ##$aZOO$bautumn",
        "099 ##$aQ1",
        year="1990",
    ),
    book("2", "Mann, Bo.", "Ants " + "and more ants " * 20, "960 ##$aZOO$bautumn", "099 ##$aQ2"),
    book("3", "Abe, Cy.", "Mice.", "099 ##$aQ3", year="2000"),
]


def listed(definition, *records):
    configure(f"{FIELDS}\n[lists.mine]\n{definition}", *(records or RECORDS))
    run("list", "mine", "--engine", "direct")
    return read_pdf("build/mine.pdf"), ["|".join(row.values()) for row in table("build/mine.csv")]


def test_groups_follow_the_code_table_and_repeated_fields_stay_paired():
    pages, rows = listed(
        'group = ["course", "term"]\ncolumns = ["year"]\ngroups_start_pages = true\nindex = true'
    )
    assert rows == [
        "1|Zoology|autumn|1990",
        "2|Zoology|autumn|2020",
        "1|Art|spring|1990",
        "3|Others|Others|2000",
    ]
    assert [line.text for line in pages[3].lines()][:3] == [
        "Index",
        "Zoology · autumn 1",
        "Art · spring 2",
    ]


def test_a_list_selects_orders_and_cuts():
    [page], rows = listed(
        'where = "course"\norder = ["-year"]\ncolumns = [{ field = "title", cut = true }, "year"]'
    )
    assert [row[0] for row in rows] == ["2", "1"]
    lines = [line.text for line in page.lines()]
    assert lines[1] == "Title Year"
    assert lines[2].endswith("… 2020")
    assert rows[0].count("more") == 20


def test_run_on_text():
    [page], _ = listed(
        """where = "id == 3"\ntext = ["Read {title:italic},", "by {author}", "({edition})"]"""
    )
    assert page.lines()[1].text == "Read Mice, by Abe, Cy Q3"


def test_headings_repeat_on_each_page():
    pages, _ = listed(
        'group = ["course"]',
        *(book(str(n), "Lee, Ann.", f"T{n}", "960 ##$aZOO") for n in range(60)),
    )
    assert [line.text for line in pages[1].lines()][:2] == [
        "Zoology (Cont.)",
        "Author Title Year Call number",
    ]
    assert [overprinted(page) for page in pages] == [[], []]


def test_wrong_lists_are_refused():
    configure('[lists.mine]\ngroup = ["auther"]', *RECORDS)
    assert (
        "[lists.mine]: there is no field “auther”; did you mean “author”?"
        in run("list", "mine", status=2).stderr
    )
    assert "did you mean “mine”?" in run("list", "mines", status=2).stderr


@pytest.mark.parametrize("name", ["classed", "new-books", "reading"])
def test_the_examples_lists(name):
    run("list", name, "-c", EXAMPLE, "-o", "out", "--engine", "direct", "--strict")
    assert len(table(f"out/{name}.csv")) > 10


def test_text_may_name_a_marc_field():
    assert listed('text = ["{title}:", "{960b:italic}."]', RECORDS[0])[1] == [
        "1|The zebra|spring; autumn"
    ]


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ('location != "ADULT"', ["1|Cats|J 1", "1|Dogs|J 1", "2|Cats|J 2"]),
        ('location == "ADULT"', ["1|Cats|F 1", "1|Dogs|F 1"]),
        ('subject == "Dogs"', ["1|Dogs|F 1; J 1"]),
        ('subject != "Dogs"', ["2|Cats|J 2"]),
        ('subject == "Dogs" and subject == "Cats"', ["1|Cats|F 1; J 1", "1|Dogs|F 1; J 1"]),
    ],
)
def test_a_lists_selection_and_the_commands_agree(where, rows):
    both = "650 #0$aCats.", "650 #0$aDogs.", "852 ##$bADULT$hF 1", "852 ##$bJUV$hJ 1"
    records = book("1", "A, B.", "Ash.", *both), book("2", "C, D.", "Box.", both[0], "852 ##$bJUV$hJ 2")  # fmt: skip
    shape = 'group = ["subject"]\ncolumns = ["call_number"]'
    assert sorted(listed(f"{shape}\nwhere = '{where}'", *records)[1]) == rows
    listed(shape, *records)
    run("list", "mine", "--where", where, "--engine", "direct")
    assert sorted("|".join(row.values()) for row in table("build/mine.csv")) == rows


@pytest.mark.parametrize(
    ("command", "corrections", "why"),
    [
        ("list mine", "", "No book passes “year < 1000”."),
        ("labels --kinds spine", "", "There are no labels, since no book has a call number."),
        ("cards", "id 1\nhold", "Every book is hidden, held back or withdrawn."),
    ],
)
def test_a_product_that_comes_out_empty_says_why(command, corrections, why):
    configure('[lists.mine]\nwhere = "year < 1000"', book("1", "A, B.", "Ash."))
    write("corrections.txt", corrections)
    said = run(*command.split(), "--engine", "direct").stdout
    assert why in said
    assert "1 warning." in said


def test_a_list_shows_first_what_it_is_ordered_by():
    pages, _ = listed('order = ["call_number"]')
    assert any(line.text.startswith("Q1 McLean") for page in pages for line in page.lines())


def test_a_group_within_a_group_has_a_head_of_its_own():
    pages, _ = listed('group = ["course", "term"]\ncolumns = ["title"]')
    lines = [line.text for line in pages[-1].lines(top=60)]
    assert [text for text in lines if text in ("Zoology", "autumn", "Art", "spring")] == [
        "Zoology", "autumn", "Art", "spring",
    ]  # fmt: skip


def test_a_list_and_a_sheet_name_the_publisher_that_the_book_names():
    statements = "264 #4$c©2019", "264 #2$aLeeds :$bCarrier", "264 #1$aYork :$bMaker,$c2020."
    _, rows = listed(
        'columns = ["place", "publisher"]', book("1", "Abe, Cy.", "Mice.", *statements)
    )
    assert rows == ["1|York|Maker"]
    run("export", "-o", "sheet.csv")
    assert "Maker" in table("sheet.csv")[0].values()
