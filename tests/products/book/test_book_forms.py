import re
from pathlib import Path

import pikepdf
import pypdfium2
import pytest
from PIL import Image

from tests.pdf import overprinted, pdf_text, read_pdf
from tests.support import EXAMPLE, HTML_ENGINES, book, configure, entries, record, run, write

ONE = record(
    "100 1#$aLee, Ann.", "245 00$aTales.", "600 10$aPoe, E.", "650 #0$aCats.", "099 ##$aQ1", id="r1"
)
MANY = [
    book(
        f"r{n}",
        f"{'ABDDDM'[n % 6]}{'aeiou'[n % 5]}{'lmnprst'[n % 7]}, Al.",
        f"Title {n} " + "word " * 30,
        f"099 ##$aQ{n}",
    )
    for n in range(300)
]


def build(settings, *records, engine="direct"):
    configure(settings, *records)
    run("build", "--only", "book", "--engine", engine)


def call_numbers(*paths):
    """Those in the catalog itself, and not in the specimen before it."""
    return [
        word.text
        for path in paths
        for page in read_pdf(path)
        if "An entry and its parts" not in page.text
        for word in page.words
        if re.fullmatch(r"Q\d+", word.text)
    ]


@pytest.mark.parametrize(
    ("division", "expected"),
    [
        ("two-way", "Authors and titles|Lee, Ann|Subjects|CATS|POE, E."),
        (
            "three-way",
            "Authors|Lee, Ann|Titles|Tales. Lee, Ann. 2020. Q1|Subjects|CATS|POE, E.",
        ),
        (
            "names-titles-subjects",
            "Names|Lee, Ann|POE, E.|Titles|Tales. Lee, Ann. 2020. Q1|Subjects|CATS",
        ),
    ],
)
def test_divisions(division, expected):
    build(f'[book]\ndivision = "{division}"\ncolors = {{ subjects = "#8b1a1a" }}', ONE)
    pages = read_pdf("build/catalog.pdf")[2:]
    assert re.search(
        ".*".join(map(re.escape, expected.split("|"))), " ".join(page.text for page in pages)
    )
    assert [page.text for page in pages if len(page.words) in (1, 3)] == re.findall(
        r"Authors[a-z ]*|Names|Titles|Subjects", expected
    )
    assert len(call_numbers("build/catalog.pdf")) == 4
    assert "--accent:#8b1a1a" in Path("build/pages/index.html").read_text("utf-8")


@pytest.mark.parametrize(("breaks", "paging"), [("letters", "continuous"), ("headings", "restart")])
def test_volumes_together_hold_each_entry_once(breaks, paging):
    build(f'[book]\nvolume_pages = 8\nvolume_breaks = "{breaks}"\npaging = "{paging}"', *MANY)
    volumes = sorted(Path("build").glob("catalog-*.pdf"))
    assert len(volumes) > 2
    assert call_numbers(*volumes) == [entry["call_number"] for entry in entries()]
    assert all(len(read_pdf(volume)) <= 8 for volume in volumes)
    name = re.search(r"Volume 1: A-(\w+)", read_pdf(volumes[0])[0].text)
    assert (len(name[1]) == 1) == (breaks == "letters")
    assert name[0] in pdf_text("build/spines.pdf")
    with pikepdf.open(volumes[1]) as pdf:
        assert (pdf.pages[2].label == "1") == (paging == "restart")
    build("", ONE)
    assert [path.name for path in Path("build").glob("*.pdf")] == ["catalog.pdf"]


def test_letters_on_new_pages_of_a4_printed_on_one_side():
    build('[book]\nletters_start_pages = true\n[output]\npaper = "a4"\nduplex = false', ONE)
    pages = read_pdf("build/catalog.pdf")[2:]
    assert [page.lines(top=62)[0].text for page in pages] == ["C", "L", "P", "T"]
    assert {
        (round(page.width), round(page.height), round(page.lines()[0].left)) for page in pages
    } == {(595, 842, 62)}


def test_compact_takes_fewer_pages_and_large_print_is_large():
    counts = {}
    for style in "compact", "standard", "large-print":
        build(f'[book]\nstyle = "{style}"', *MANY[:90])
        pages = read_pdf("build/catalog.pdf")
        counts[style] = len(pages)
        assert len(call_numbers("build/catalog.pdf")) == 180
        assert not any(map(overprinted, pages))
    assert counts["compact"] < counts["standard"] < counts["large-print"]
    words = [word for page in pages for word in page.words]
    assert min(word.size for word in words) > 17.9
    assert 71.5 < min(word.left for word in words) < max(word.right for word in words) < 540.5
    numbers = re.findall(r"Request no. (\d{5})\. Q7\b", pdf_text("build/catalog.pdf"))
    assert numbers == [numbers[0]] * 2
    assert "italic" not in " ".join(path.name for path in Path("build/pages/fonts").iterdir())


def test_the_example_changes_a_format_and_a_phrase_with_no_code():
    found = [entry["text"] for entry in entries("-c", EXAMPLE)]
    assert any(re.match(r"Lee, Harper.* Request no. \d{5}\. FIC LEE MAIN", text) for text in found)
    assert any("We have these titles in the series:" in text for text in found)


@pytest.mark.parametrize("engine", HTML_ENGINES)
def test_a_librarys_own_logo_preface_css_and_template(engine):
    Image.new("RGB", (40, 30), "red").save("logo.png")
    write("preface.txt", "Welcome,\nreader.\n# Hours\nNine *to* five.")
    write("styles/standard.css", ".stamp { left: 300pt; top: 770pt; font-size: 8pt }")
    write(
        "templates/page.html",
        '{% extends "shipped/page.html" %}{% block content %}{{ super() }}<div class="stamp">DRAFT</div>{% endblock %}',
    )
    build('[library]\nlogo = "logo.png"\npreface = "preface.txt"', ONE, engine=engine)
    pages = read_pdf("build/catalog.pdf")
    assert pages[1].text.startswith("Preface Welcome, reader. Hours Nine to five.")
    assert all("DRAFT" in page.text for page in pages)
    with pypdfium2.PdfDocument("build/catalog.pdf") as pdf:
        assert pdf[0].render().to_pil().convert("RGB").getpixel((316, 150)) == (255, 0, 0)


@pytest.mark.parametrize("engine", HTML_ENGINES)
def test_css_loads_nothing_from_outside_the_librarys_folder(engine, tmp_path, monkeypatch):
    Image.new("RGB", (9, 9), "red").save("outside.png")
    write(
        "library/styles/standard.css",
        f".page {{ background: url({(tmp_path / 'outside.png').as_uri()}), url(../outside.png) }}",
    )
    monkeypatch.chdir("library")
    build("", ONE, engine=engine)
    with pypdfium2.PdfDocument("build/catalog.pdf") as pdf:
        assert pdf[0].render().to_pil().convert("RGB").getpixel((5, 5)) == (255, 255, 255)


def test_a_style_can_be_copied_out_and_a_slip_in_it_is_named():
    configure("", ONE)
    before = entries()
    run("init", "--style", "standard", "--templates")
    assert entries() == before
    style = Path("styles/standard.toml")
    style.write_text(style.read_text("utf-8").replace("{year}", "{yaer}"), "utf-8")
    assert "there is no field “yaer”; did you mean “year”?" in run("entries", status=2).stderr


def test_another_font():
    build('[fonts]\nserif = "Noto Sans"', ONE)
    assert not list(Path("build/pages/fonts").glob("noto-serif*"))


@pytest.mark.filterwarnings("ignore:.*sRGB2014.icc")  # WeasyPrint leaves that file open
def test_an_archival_pdf_says_so_and_carries_its_fonts_and_colour_profile():
    build("[output]\narchival = true", ONE, engine="weasyprint")
    with pikepdf.open("build/catalog.pdf") as pdf:
        assert pdf.open_metadata().pdfa_status == "2B"
        assert pdf.Root.OutputIntents[0].DestOutputProfile.N == 3
        descriptors = [
            each
            for each in pdf.objects
            if isinstance(each, pikepdf.Dictionary) and each.get("/Type") == "/FontDescriptor"
        ]
        assert descriptors
        assert all("/FontFile2" in each for each in descriptors)
