import io
import zipfile
from xml.sax.saxutils import escape

import pytest

from tests.support import codes, configure, entries, parse, report, run, titles, write

LIST = [
    ["Title", "Author", "Year", "Call Number"],
    ["Emma", "Jane Austen", "1815", "FIC AUS"],
    ["Zoë, a life", "Brontë, Anne", "1848", "FIC BRO"],
]


def sheet(rows, separator=","):
    return "".join(separator.join(f'"{cell}"' for cell in row) + "\n" for row in rows)


def fields(**row):
    [(record, _)] = parse(
        sheet(
            [["title", *row], ["Title", *row.values()]]
            if "title" not in row
            else [row, row.values()]
        ).encode()
    )
    return [
        f"{f.tag} {f.indicators}" + "".join(f"${c}{t}" for c, t in f.subfields)
        for f in record.fields
        if f.subfields
    ]


def xlsx(*sheets):
    def cell(column, number, value):
        place = f'r="{column if isinstance(column, str) else chr(65 + column)}{number}"'
        if isinstance(value, str):
            return f'<c {place} t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f"<c {place}><v>{value}</v></c>"

    relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        link = f'<Relationship Id="r" Type="{relation}/officeDocument" Target="xl/workbook.xml"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{link}</Relationships>")
        names = "".join(
            f'<sheet name="S{n}" sheetId="{n}" r:id="r{n}"/>' for n in range(len(sheets))
        )
        archive.writestr(
            "xl/workbook.xml", f'<workbook xmlns:r="{relation}"><sheets>{names}</sheets></workbook>'
        )
        links = (
            f'<Relationship Id="r{n}" Type="{relation}/worksheet" Target="worksheets/{n}.xml"/>'
            for n in range(len(sheets))
        )
        archive.writestr(
            "xl/_rels/workbook.xml.rels", f"<Relationships>{''.join(links)}</Relationships>"
        )
        for n, rows in enumerate(sheets):
            numbered = rows.items() if isinstance(rows, dict) else enumerate(rows, 1)
            body = "".join(
                f'<row r="{number}">'
                + "".join(
                    cell(c, number, v)
                    for c, v in (row.items() if isinstance(row, dict) else enumerate(row))
                )
                + "</row>"
                for number, row in numbered
            )
            archive.writestr(
                f"xl/worksheets/{n}.xml", f"<worksheet><sheetData>{body}</sheetData></worksheet>"
            )
    return stream.getvalue()


def ods(rows):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(
        f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in rows
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="S">{body}</table:table>'
        archive.writestr(
            "content.xml", f"<office:document-content>{table}</office:document-content>"
        )
    return stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        sheet(LIST, ";").encode("cp1252"),
        sheet(LIST, "\t").replace('"', "").encode("utf-16"),
        sheet(LIST, "|").replace("\n", "\r").encode("mac_roman"),
        ("Our books, 2026\n\n" + sheet(LIST).replace("\n", "\n,,,\n") + "Total,,2,\n").encode(
            "utf-8-sig"
        ),
        sheet([[" TITLE ", "author(s)", "Pub. Year", "CALL_NO."], *LIST[1:]]).encode(),
        sheet([LIST[0], LIST[2], LIST[0], LIST[1]]).encode(),
        xlsx(
            [["Notes to self"]],
            [LIST[0], ["Emma", "Jane Austen", 1815.0, "FIC AUS"]],
            [LIST[0], LIST[2]],
        ),
        ods(LIST),
    ],
    ids=["semicolons", "tabs", "mac", "title and total", "headings", "order", "xlsx", "ods"],
)
def test_a_list_gives_the_same_entries_however_it_was_saved(data):
    clean = entries(write("clean.csv", sheet(LIST)))
    assert clean[0]["text"] == "Austen, Jane Emma. — 1815. FIC AUS"
    assert entries(write("other.dat", data)) == clean


@pytest.mark.parametrize(
    ("cell", "coded"),
    [
        ("Jane Austen", "100 1 $aAusten, Jane"),
        ("Ursula K. Le Guin", "100 1 $aLe Guin, Ursula K."),
        ("Walter de la Mare", "100 1 $aDe la Mare, Walter"),
        ("Ludwig van Beethoven", "100 1 $aBeethoven, Ludwig van"),
        ("Gabriel García Márquez", "100 1 $aGarcía Márquez, Gabriel"),
        ("Martin Luther King, Jr.", "100 1 $aKing, Martin Luther,$cJr."),
        ("Dr. Seuss", "100 1 $aSeuss,$cDr."),
        ("Tolkien J.R.R.", "100 1 $aTolkien, J. R. R."),
        ("B. I Shklovskiĭ", "100 1 $aShklovskiĭ, B. I"),
        ("ian mcewan", "100 1 $aMcEwan, Ian"),
        ("ATWOOD, Margaret", "100 1 $aAtwood, Margaret"),
        ("Christie, agatha", "100 1 $aChristie, Agatha"),
        ("Tolkien, JRR", "100 1 $aTolkien, J. R. R."),
        ("JK Rowling", "100 1 $aRowling, J. K."),
        ("LEE, Harper", "100 1 $aLee, Harper"),
        ("LE GUIN, Ursula", "100 1 $aLe Guin, Ursula"),
        ("Harper LEE", "100 1 $aLee, Harper"),
        ("Ang LEE", "100 1 $aLee, Ang"),
        ("Brown, DAN", "100 1 $aBrown, Dan"),
        ("Forster EM", "100 1 $aForster, E. M."),
        ("McEWAN, Ian", "100 1 $aMcEwan, Ian"),
        ("Lewis CS", "100 1 $aLewis, C. S."),
        ("Tony Benn MP", "100 1 $aBenn, Tony,$cMP"),
        ("DK", "100 0 $aDK"),
        ("John Smith (ed. and trans.)", "700 1 $aSmith, John$eeditor"),
        (
            "Homer (trans. Ann Lee and Tom Fox)",
            "100 0 $aHomer|700 1 $aLee, Ann$etranslator|700 1 $aFox, Tom$etranslator",
        ),
        ("Ng, Celeste", "100 1 $aNg, Celeste"),
        ("Carl Bernstein/Bob Woodward", "100 1 $aBernstein, Carl|700 1 $aWoodward, Bob"),
        ("Mary Shaffer + Annie Barrows", "100 1 $aShaffer, Mary|700 1 $aBarrows, Annie"),
        (
            "Victor Hugo (trans. Norman Denny)",
            "100 1 $aHugo, Victor|700 1 $aDenny, Norman$etranslator",
        ),
        ("Homer", "100 0 $aHomer"),
        ("Charlotte Church", "100 1 $aChurch, Charlotte"),
        ("Sanders, Ed.", "100 1 $aSanders, Ed."),
        ("O'BRIEN, EDNA, 1930-2024", "100 1 $aO'Brien, Edna,$d1930-2024"),
        (
            "Eliot, T. S. (Thomas Stearns), 1888-1965",
            "100 1 $aEliot, T. S.$q(Thomas Stearns),$d1888-1965",
        ),
        ("Henry VIII, King of England", "100 0 $aHenry$bVIII,$cKing of England"),
        ("Vargas Llosa, Mario", "100 1 $aVargas Llosa, Mario"),
        ("Little, Brown and Company", "110 2 $aLittle, Brown and Company"),
        ("U.S. DEPT. OF STATE. LIBRARY", "110 1 $aUnited States.$bDepartment of State.$bLibrary"),
        (
            "Conference on Art, 2nd, Madison, 1982",
            "111 2 $aConference on Art$n(2nd :$d1982 :$cMadison)",
        ),
        ("Bible. Psalms. English. 1999", "130 0 $aBible.$pPsalms.$lEnglish.$f1999"),
        ("Ann Lee (ed.)", "700 1 $aLee, Ann$eeditor"),
        ("Terry Pratchett, Neil Gaiman", "100 1 $aPratchett, Terry|700 1 $aGaiman, Neil"),
        ("Lee, Ann; Roe, Bo", "100 1 $aLee, Ann|700 1 $aRoe, Bo"),
        ("Stan and Jan Berenstain", "100 1 $aBerenstain, Stan|700 1 $aBerenstain, Jan"),
        ("Anonymous", ""),
    ],
)
def test_names(cell, coded):
    assert "|".join(field for field in fields(author=cell) if field[:3] != "245") == coded


@pytest.mark.parametrize(
    ("row", "coded"),
    [
        (
            {"title": "Hobbit, The: there and back (2nd ed.)"},
            "245 04$aThe Hobbit$bthere and back|250   $a2nd ed.",
        ),
        ({"title": "3:10 TO YUMA AND THE USA"}, "245 00$a3:10 to Yuma and the USA"),
        ({"title": "Die Räuber", "language": "German"}, "245 04$aDie Räuber"),
        ({"title": "Die hard"}, "245 00$aDie hard"),
        (
            {"title": "Mort (Discworld, #4)"},
            "245 00$aMort|490 1 $aDiscworld$v4|830  0$aDiscworld$v4",
        ),
        (
            {"place": "CHGO", "year": "l9O5", "edition": "3"},
            "250   $a3rd ed.|260   $aChicago$c1905",
        ),
        ({"year": "1999-05-01"}, "260   $c1999"),
        ({"year": "the 1980's"}, "260   $c1980s"),
        ({"isbn": "261102214"}, "020   $a0261102214"),
        ({"dewey": "5.13"}, "082 04$a005.13"),
        ({"subjects": "Dogs, cats"}, "650  4$aDogs|650  4$aCats"),
        ({"subjects": "Cooking, French"}, "650  4$aCooking, French"),
        (
            {"subjects": "Rome > 19th century|Twain, Mark"},
            "600 14$aTwain, Mark|650  4$aRome$y19th century",
        ),
        ({"copies": "2", "status": "Lent to Bo", "price": "5"}, "852   $t1|852   $t2"),
    ],
)
def test_cells(row, coded):
    assert "|".join(field for field in fields(**row) if field != "245 00$aTitle") == coded


def test_excels_damage_is_named():
    found = report(write("list.csv", "Title,ISBN,Dewey,Price\nA,9.78014E+12,1-Mar,5\n"))
    messages = " ".join(each["message"] for each in found["diagnostics"])
    assert codes(found) == ["damaged-number", "damaged-number", "unused-column"]
    assert "9.78014E+12 was rounded" in messages
    assert "1-Mar was turned into a date" in messages
    assert "Not used: “Price”" in messages


def test_the_kind_of_material_comes_from_a_column_or_a_prefix():
    rows = "Title,Call Number,Format\nA,DVD 791 A,\nB,LP FIC B,\nC,MAP 3,\nD,FIC D,Audiobook\nE,FIC E,Paperback\n"
    assert [e["text"] for e in entries(write("list.csv", rows))] == [
        "A. [DVD] DVD 791 A", "B. [Large print] LP FIC B", "C. [Map] MAP 3", "D. [Audiobook] FIC D", "E. FIC E",
    ]  # fmt: skip


def test_copies_become_one_record_which_keeps_its_id():
    rows = [
        ["Title", "Author", "Barcode"],
        ["Emma", "Jane Austen", "1"],
        ["Emma", "JANE AUSTEN", "2"],
    ]
    [(before, _)] = parse(sheet(rows).encode())
    _, (after, _) = parse(sheet([rows[0], ["Kim", "R. Kipling", "3"], rows[2], rows[1]]).encode())
    assert [field.first("p") for field in before.all("852")] == ["1", "2"]
    assert after == before


@pytest.mark.parametrize(
    "export",
    [
        "Book Id,Title,Author,Author l-f,ISBN,Publisher,Year Published,Exclusive Shelf,Private Notes\n"
        '7,Lavinia,Ursula K. Le Guin,"Guin, Ursula K. Le","=""""",Harcourt,2008,read,secret\n',
        "Book Id\tTitle\tSort Character\tPrimary Author\tPublication\tDate\tSummary\tPrivate Comment\n"
        "7\tLavinia\t1\tLe Guin, Ursula K.\tHarcourt (2008), Hardcover\t2008\tLavinia by her\tsecret\n",
        "author_sort,authors,id,pubdate,publisher,series,series_index,title\n"
        '"Guin, Ursula",Ursula K. Le Guin,7,2008-04-21T00:00:00+00:00,Harcourt,,1.0,Lavinia\n',
    ],
    ids=["Goodreads", "LibraryThing", "Calibre"],
)
def test_other_programs_exports(export):
    main = next(e for e in entries(write("export.txt", export)) if e["kind"] == "main")
    assert (main["id"], main["text"]) == ("7", "Le Guin, Ursula K. Lavinia. — Harcourt, 2008.")


def test_a_mapping_names_other_columns():
    write("list.csv", "Kirja,Kuka\nEmma,Jane Austen\n")
    configure('[[source]]\nfiles = "list.csv"')
    assert "no column headed Title" in run("entries", status=1).stderr
    configure('[[source]]\nfiles = "list.csv"\ncolumns = { Kirja = "title", Kuka = "authr" }')
    assert "did you mean “author”?" in run("entries", status=2).stderr
    configure('[[source]]\nfiles = "list.csv"\ncolumns = { Kirja = "title", Kuka = "Written by" }')
    assert [e["heading"] for e in entries()] == ["Austen, Jane", "Emma"]


def test_an_unclosed_quotation_mark_does_not_swallow_the_rest():
    parsed = parse(b'Title,Year\n"One,1999\nTwo,2000\n"Three, four",2001\n')
    assert titles(parsed) == ['"One', "Two", "Three, four"]
    assert parsed[0][1] == ["damaged-row"]


def test_a_workbook_with_a_far_cell_is_refused():
    data = xlsx({1: LIST[0], 1_048_576: {"XFD": "x"}})
    assert "limit of 20,000,000 cells" in run("entries", write("far.xlsx", data), status=1).stderr


def test_clutter_makes_no_books():
    rows = "Title,Author,Subject,Qty\nFICTION,,,\nEmma,Jane Austen,N/A,2 copies\nPersuasion,ditto,,\ntitle,AUTHOR,,\n"
    found = [record for record, _ in parse(rows.encode())]
    assert [(r.value("100", "a"), len(r.all("852")), r.all("650")) for r in found] == [
        ("Austen, Jane", 2, []),
        ("Austen, Jane", 0, []),
    ]


@pytest.mark.parametrize(
    ("typed", "entered"),
    [
        (
            "GRISHAM JOHN|Le Guin Ursula K.|Garcia Marquez Gabriel|Christie Agatha|Hurston Zora N.|Eyre Jane|Twain Mark|Stephen King",
            "Grisham, John|Le Guin, Ursula K.|Garcia Marquez, Gabriel|Christie, Agatha|Hurston, Zora N.|Eyre, Jane|Twain, Mark|King, Stephen",
        ),
        (
            "ORWELL GEORGE|Orwell, George|Alexander McCall Smith|McCall Smith, Alexander|Henry James|Henry, James",
            "Orwell, George|McCall Smith, Alexander|McCall Smith, Alexander|James, Henry|Henry, James",
        ),
        ("Bronte, Anne|Anne Brontë", "Bronte, Anne|Brontë, Anne"),
        (
            "Twain Mark|Eyre Jane|Orwell George|Dalai Lama|Dr. Seuss",
            "Twain, Mark|Eyre, Jane|Orwell, George|Dalai Lama|Seuss,",
        ),
        (
            "Sinclair Lewis|Marlon James|Elton John"
            + "".join(f"|Lee{c}, Ann" for c in "abcdefghijklm"),
            "Lewis, Sinclair|James, Marlon|John, Elton"
            + "".join(f"|Lee{c}, Ann" for c in "abcdefghijklm"),
        ),
        ("Elton John|Ngaio Marsh|Jane Austen", "John, Elton|Marsh, Ngaio|Austen, Jane"),
    ],
)
def test_the_whole_column_tells_whether_surnames_come_first(typed, entered):
    parsed = parse(
        sheet([["Title", "Author"], *([f"T {name!a}", name] for name in typed.split("|"))]).encode()
    )
    assert "|".join(record.value("100", "a") for record, _ in parsed) == entered


def test_a_sheet_can_be_passed_over():
    data = xlsx([LIST[0], LIST[1]], [LIST[0], LIST[2]])
    assert parse(data)[0][1] == ["several-sheets"]
    assert titles(parse(data, skip_sheets=("s0",))) == ["Zoë, a life"]


def test_a_book_with_no_copies_is_left_out():
    found = report(write("list.csv", "Title,Qty\nEmma,0\nKim,two\n"))
    assert (found["records"]["published"], codes(found)) == (
        1,
        ["all-items-hidden", "damaged-number"],
    )
