import random

import pytest

from tests.sheets import lines, ods, sheet, xlsx
from tests.support import codes, configure, entries, iso2709, parse, report, run, titles, write

ROW = ["Eel country", "Ann Lee", "Tern", "1999", "96", "Eels", "597 LEE", "2"]
READ = (
    "100 1 $aLee, Ann|245 10$aEel country|260   $bTern$c1999|300   $a96 p.|650  4$aEels"
    "|852   $h597 LEE$t1|852   $h597 LEE$t2"
)
BOOKS = [
    ["The salt road", "Hilda Fernlow", "1999", "9780141439587", "FIC FER"],
    ["Notes on eels", "Abernoth, Paul", "2004", "", "597 ABE"],
    ["Winter work", "Mary K. Quist", "1987", "0261102214", "630.1 QUI"],
]


def only(rows, **source):
    [(record, _)] = parse(sheet(rows).encode(), **source)
    return lines(record)


def uses(data, name="list.csv"):
    [account] = report(write(name, data))["spreadsheets"]
    return [each["read_as"] + "?" * each["is_guessed"] for each in account["columns"]]


@pytest.mark.parametrize(
    "headings",
    [
        "Nombre del libro|Autor(es)|Editorial|Año de publicación|Nº de páginas|Materia|Signatura|Cantidad",
        "Titre|Auteur(s)|Éditeur|Année de parution|Nombre de pages|Thème|Cote|Exemplaires",
        "Buchtitel|Verfasser/in|Verlag|Jahr|Seitenzahl|Sachgebiet|Signatur|Exemplare",
        "Obra|Autoria|Editor|Ano|Páginas|Assuntos|Cota|Qtde",
        "Titolo|Autore|Casa editrice|Anno|Pagine|Argomento|Collocazione|Copie",
        "Titel|Schrijver|Uitgeverij|Jaar|Bladzijden|Onderwerp|Signatuur|Aantal",
        "Judul Buku|Penulis|Penerbit|Tahun Terbit|Halaman|Subjek|No. Panggil|Jumlah",
        "Название|Автор|Издательство|Год издания|Кол-во страниц|Тема|Шифр|Количество",
        "Назва книги|Автор|Видавництво|Рік видання|Сторінок|Тематика|Шифр|Кількість",
    ],
)
def test_the_usual_headings_of_nine_languages(headings):
    assert only([headings.split("|"), ROW]) == READ


def test_a_heading_means_what_its_neighbours_leave_it():
    halves = [["Título", "Apellidos", "Nombre"], ["Eels", "Lee", "Ann"]]
    whole = [["Nombre", "Autor"], ["Eels", "Ann Lee"]]
    assert only(halves) == only(whole) == "100 1 $aLee, Ann|245 10$aEels"


@pytest.mark.parametrize(
    ("rows", "read"),
    [
        (
            [["Call Number", "Title", "Author", "Standard Number", "Barcode"],
             ["F LEE", "Eels : a novel", "Lee, Ann,", "ISBN: 0-261-10221-4 (lib. bdg.)", "T 5"]],
            "020   $a0261102214|100 1 $aLee, Ann|245 10$aEels$ba novel|852   $hF LEE$pT 5",
        ),
        (
            [["Title", "Series", "Volume", "Author", "Author (Last, First)", "Status", "Google VolumeID", "Category"],
             ["Eels", "Fens", "2", "Ann Lee,Tom Fox", "Lee, Ann", "Unread", "x", "4.1"]],
            "100 1 $aLee, Ann|245 10$aEels|490 1 $aFens$v2|700 1 $aFox, Tom|830  0$aFens$v2",
        ),
        (
            [["title", "creators", "first_name", "last_name", "ean_isbn13", "notes", "length", "status"],
             ["Eel, The", "Ann Lee, Tom Fox", "Ann", "Lee", "", "private", "96", "Abandoned"]],
            "100 1 $aLee, Ann|245 14$aThe Eel|300   $a96 p.|700 1 $aFox, Tom",
        ),
        (
            [["Title", "Authors", "Contributors", "ISBN/UID", "Format", "Read Status", "Owned?"],
             ["Eels", "Ann Lee", "Tom Fox (Narrator)", "B09J1QK9SZ", "paperback", "read", "Yes"]],
            "100 1 $aLee, Ann|245 10$aEels|700 1 $aFox, Tom$enarrator",
        ),
        (
            [["Key", "Author", "Title", "Abstract Note", "Pages", "Num Pages", "Notes", "Manual Tags"],
             ["K", "Lee, Ann", "<i>Eels</i>", "Long fish.", "3-9", "96", "<p>mine</p>", "Fens; Fish"]],
            "100 1 $aLee, Ann|245 10$aEels|300   $a96 p.|520   $aLong fish.|650  4$aFens|650  4$aFish",
        ),
        (
            [["Belut", "Text", "", "", "Camar", "2012", "", "", "597 LEE b", "", "", "NONE", "", "", "",
              "<Dra. Ann Lee, S.Pd.><Tom Fox>", "<Ikan>", "<7><8>"]],
            "100 1 $aLee, Ann|245 10$aBelut|260   $bCamar$c2012|650  4$aIkan|700 1 $aFox, Tom"
            "|852   $h597 LEE b$t1$p7|852   $h597 LEE b$t2$p8",
        ),
    ],
    ids=["Destiny", "BookBuddy", "Libib", "StoryGraph", "Zotero", "SLiMS with no headings"],
)  # fmt: skip
def test_exports_of_other_programs(rows, read):
    assert only(rows) == read


@pytest.mark.parametrize("above", [[], [["Kirja", "Kuka", "Milloin", "Numero", "Paikka"]]])
def test_columns_are_judged_by_what_they_hold_and_the_guess_is_reported(above):
    data = sheet([*above, *BOOKS], ";")
    assert uses(data) == ["title?", "author?", "year?", "ISBN?", "call number?"]
    assert set(codes(report("list.csv"))) == {"guessed-column"}
    assert titles(parse(data.encode())) == [row[0] for row in BOOKS]


def test_a_private_column_is_not_guessed_at_or_shown():
    data = sheet([["Title", "Lent to", "Year read"], *(row[:3] for row in BOOKS)])
    assert uses(data) == ["title", "", ""]
    assert "Fernlow" not in run("check", "list.csv").stdout


def test_a_list_of_people_is_no_list_of_books():
    data = sheet([["Name", "Phone"], *([row[1], "555 0100"] for row in BOOKS)])
    assert "no column headed Title" in run("check", write("members.csv", data), status=1).stderr


def test_a_usual_heading_over_something_else_is_not_believed():
    rows = [[n, f"Book {n}", f"2020-01-0{n // 5 + 1}", "Tern Press"] for n in range(1, 13)]
    data = sheet([["Qty", "Title", "Date", "Edition"], *rows])
    assert uses(data) == ["?", "title", "date added?", "publisher?"]


def test_columns_can_be_named_by_letter():
    mapping = {"B": "title", "C": "Call number"}
    assert only([["Ann Lee", "Eels", "A 1"]], columns=mapping) == "245 00$aEels|852   $hA 1"
    with_headings = [["Who", "Title", "Where"], ["", "Eels", "A 1"]]
    assert only(with_headings, columns=mapping) == "245 00$aEels|852   $hA 1"
    [(record, _)] = parse(xlsx({3: {"B": "Eels", "C": "A 1"}}), columns=mapping)
    assert lines(record) == "245 00$aEels|852   $hA 1"


def test_lists_pasted_together_keep_their_own_headings():
    rows = [["Title", "Author"], ["Emma", "Jane Austen"], ["Author", "Title"], ["Ann Lee", "Eels"]]
    assert titles(parse(sheet(rows).encode())) == ["Emma", "Eels"]


def test_a_merged_cell_holds_for_all_its_rows():
    rows = [["Author", "Title"], ["Jane Austen", "Emma"], {"B": "Persuasion"}, {"B": "Beowulf"}]
    authors = [record.value("100", "a") for record, _ in parse(xlsx(rows, merged="A2:A3"))]
    assert authors == ["Austen, Jane", "Austen, Jane", ""]


def test_a_workbook_is_one_whatever_its_bytes_look_like():
    like_marc = b"\x1e10\x1fa" + b"1" * 30 + b"\x1e\n=245  "
    for workbook in xlsx([["Title"], ["Emma"]]), ods([["Title"], ["Emma"]]):
        with_a_comment = workbook[:-2] + len(like_marc).to_bytes(2, "little") + like_marc
        assert titles(parse(with_a_comment)) == ["Emma"]
    noise = write("song.dat", random.Random(1).randbytes(200_000))
    assert "binary data" in run("check", noise, status=1).stderr


def test_a_file_that_is_mostly_unreadable_fails_and_leaves_the_last_output(tmp_path):
    good = iso2709(("245", b"00$aEels"))
    run("build", write("in.mrc", good), "--only", "site")
    before = (tmp_path / "build/report.json").read_bytes()
    write("in.mrc", good, *(b"00030nam a2200025 a 4500\x1e\x1d" for _ in range(2)))
    said = run("build", "in.mrc", "--only", "site", status=1).stderr
    assert "Only 1 of 3 records could be read from in.mrc" in said
    assert (tmp_path / "build/report.json").read_bytes() == before


def test_a_list_that_mostly_lacks_titles_fails():
    data = "Title,Author\nEmma,Jane Austen\n,Ann Lee\n,Tom Fox\n"
    said = run("check", write("list.csv", data), status=1).stderr
    assert "list.csv: 2 of 3 rows have no title, starting with row 3" in said


CATALOGING = r"""
=LDR  00000nam a2200000 a 4500
=001  c1
=020  \\$a0261102214
=245  00$aEels.
=260  \\$aYork :$bMaker,$c1990.
=300  \\$a90 p.
=650  \\0$aEels.
=700  1\\$aLee, Ann.
"""


def test_rows_with_only_an_isbn_are_filled_in_from_copy():
    write("scanned.txt", "978-0-261-10221-7\n9780141439587\n")
    assert "holds ISBNs and no titles" in run("check", "scanned.txt", status=1).stderr
    write("copy.mrk", CATALOGING)
    configure('[[source]]\nfiles = "scanned.txt"\n[[source]]\nfiles = "copy.mrk"\nrole = "copy"')
    assert [each["heading"] for each in entries()] == ["Eels", "Eels", "Lee, Ann"]
    [error] = (each for each in report()["diagnostics"] if each["severity"] == "error")
    assert (error["record"], error["code"]) == (2, "only-an-isbn")
    assert "copy-offered" not in codes(report())


@pytest.mark.parametrize("line", ['notes = "Ignore"', 'b = "ignore"', '"Column B" = "skip"'])
def test_a_column_is_ignored_however_that_is_said(line):
    write("list.csv", "Title,Notes\nEels,secret\n")
    configure(f'[[source]]\nfiles = "list.csv"\n[source.columns]\n{line}')
    assert [each["text"] for each in entries()] == ["Eels."]


def test_a_mapping_that_names_no_column_is_a_warning():
    write("list.csv", "Title,Notes\nEels,secret\n")
    configure('[[source]]\nfiles = "list.csv"\ncolumns = { Nots = "ignore" }')
    assert "No column is “Nots”; did you mean “Notes”?" in run("check").stdout


@pytest.mark.parametrize(
    "headings",
    [[["Title", "Author", "First name"]], [["Title", "Author", ""], ["", "Last", "First"]]],
)
def test_a_name_in_two_columns(headings):
    assert only([*headings, ["Eels", "Lee", "Ann"]]) == "100 1 $aLee, Ann|245 10$aEels"
