import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import EXAMPLE, book, entries, record, run, shared, table, write

AWKWARD = [
    book(
        "odd",
        "Lee, Ann.",
        'A {dollar}5 <b> & "quote" {lcub}acute{rcub} {bsol} \x98x\x9c',
        "010 ##$a  85-2 ",
    ),
    record("245 00$aNo number.", "OWN ##$aus"),
    record("004 odd", "852 ##$hQA1", "876 ##$p7", id="h", leader="nx "),
]
SUFFIXES = [".mrc", ".xml", ".json", ".mrk"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_export_gives_the_same_entries(suffix):
    sources = EXAMPLE / "books.mrk", write("in.mrk", *AWKWARD)
    run("export", *sources, "-o", f"out{suffix}")
    assert entries(f"out{suffix}") == entries(*sources)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    "name", ["damaged/too-long.mrc", "formats/oai-pmh.xml", "scripts/hebrew-marc8.mrc"]
)
def test_real_records_survive_an_export(name, suffix):
    run("export", shared(f"data/{name}"), "-o", f"out{suffix}")
    assert entries(f"out{suffix}") == entries(shared(f"data/{name}"))


def test_what_is_too_long_for_iso_2709_is_divided_and_yaz_reads_it():
    items = [f"952 ##$aMAIN$oQA1$p{n}$x{'note ' * 20}" for n in range(2000)]
    run(
        "export",
        write(
            "in.mrk", *AWKWARD, book("big", "Lee, Ann.", "T.", "591 ##$a" + "wörd " * 5000, *items)
        ),
        "-o",
        "out.mrc",
    )
    run("export", "out.mrc", "-o", "back.mrk")
    back = Path("back.mrk").read_text("utf-8")
    assert (back.count("wörd"), back.count("=952")) == (5000, 2000)
    if not shutil.which("yaz-marcdump"):
        pytest.skip("yaz is not installed")
    checked = subprocess.run(["yaz-marcdump", "-n", "out.mrc"], capture_output=True)
    assert (checked.returncode, checked.stdout, checked.stderr) == (0, b"", b"")


def test_csv_has_a_row_for_each_copy_and_can_be_read_again():
    copies = "852 ##$hFIC LEE$p1", "852 ##$hFIC LEE$p2"
    path = write(
        "in.mrk",
        book(
            "1", "Lee, Ann.", "=1+1 :$ba sum.", "650 #0$aCats$xHistory.", "830 #0$aS ;$v2.", *copies
        ),
    )
    run("export", path, "-o", "out.csv")
    assert [(row["title"], row["barcode"]) for row in table("out.csv")] == [
        ("'=1+1 : a sum", "1"),
        ("'=1+1 : a sum", "2"),
    ]
    assert [e["heading"] for e in entries("out.csv")] == [e["heading"] for e in entries(path)]


def test_an_export_never_replaces_its_input_and_needs_a_known_suffix():
    path = write("in.mrk", AWKWARD[0])
    assert "never changed" in run("export", path, "-o", path, status=2).stderr
    assert ".mrc, .xml" in run("export", path, "-o", "out.pdf", status=2).stderr
