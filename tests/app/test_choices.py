"""What a choice writes in the library's files, and undoing it."""

import tomllib
from pathlib import Path

import pytest

from catalog.app import book_form, rule_files, uploads
from catalog.app.folder import LibraryFolder
from catalog.app.settings_file import SettingsFile
from catalog.errors import CatalogError
from catalog.names import other_ways
from catalog.pipeline.collecting import collect
from catalog.run.job import start_job
from tests.support import book, configure, entries, record, run, table, write


@pytest.fixture
def folder(tmp_path_factory):
    return LibraryFolder(Path.cwd(), tmp_path_factory.mktemp("scratch"))


def files():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def headings(kind=None):
    return [each["heading"] for each in entries() if kind in (None, each["kind"])]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (b'# ours\n[output]\npaper = "letter" # why\n', b'# ours\n[output]\npaper = "a4" # why\n'),
        (
            b'[output]\n# The size.\n# paper = "letter"\n\n# More.\n',
            b'[output]\n# The size.\npaper = "a4"\n\n# More.\n',
        ),
        (
            b'[output]\n# paper = "a5"\npaper = "letter"\n',
            b'[output]\n# paper = "a5"\npaper = "a4"\n',
        ),
        (b'[Output]\r\nPaper = "US Letter"\r\n', b'[Output]\r\nPaper = "a4"\r\n'),
        (b'output = { paper = "a5" }', b'output = { paper = "a4" }\n'),
        (b"# caf\xe9\n[output]\n", b'\xef\xbb\xbf# caf\xc3\xa9\n[output]\npaper = "a4"\n'),
    ],
)
def test_a_setting_is_changed_where_it_stands(folder, before, after):
    write("catalog.toml", before)
    draft = SettingsFile(folder)
    draft.set("output", "paper", "a4")
    folder.change("Paper", draft.contents())
    assert files() == {"catalog.toml": after}
    folder.undo()
    assert files() == {"catalog.toml": before}


@pytest.mark.parametrize(
    "source",
    [
        '[[source]]\nfiles = "a.csv"\n[book]\nstyle = "full"',
        '[[source]]\nfiles = "a.csv"\ncolumns = { B = "year" }',
        '[source]\nfiles = "a.csv"',
        'source = { files = "a.csv" }',
        'source = [{ files = "a.csv" }]',
        '[[source]]\nfiles = "a.csv"\n[book]\nstyle = "full"\n[[source]]\nfiles = "b.csv"',
    ],
)
def test_a_source_gains_a_column_however_it_was_typed(folder, source):
    write("catalog.toml", source)
    draft = SettingsFile(folder)
    draft.set_in_source(0, "columns", {'Who "wrote" it\n': "author"})
    draft.add_source("c.csv", like=0)
    folder.change("Column", draft.contents())
    first, *_, last = folder.settings().source
    assert first.columns['Who "wrote" it\n'] == "author"
    assert (last.patterns, last.columns) == (("c.csv",), first.columns)


def test_undo_does_not_write_over_what_was_typed_since(folder):
    folder.change("Note", {Path("corrections.txt").absolute(): b"# ours\n"})
    write("corrections.txt", "# theirs\n")
    with pytest.raises(CatalogError, match="changed by hand"):
        folder.undo()
    assert files() == {"corrections.txt": b"# theirs\n"}


@pytest.mark.parametrize(
    ("pattern", "old", "sent", "patterns", "new"),
    [
        ("records/*", "records/a.csv", "b.xlsx", ["records/*"], "records/b.xlsx"),
        ("records/*", "records/a.csv", "a.csv", ["records/*"], "records/a.csv"),
        (
            "exports/*.mrc",
            "exports/a.mrc",
            "b [2].csv",
            ["exports/b [[]2].csv"],
            "exports/b [2].csv",
        ),
        ("a.csv", "a.csv", "our-headings.csv", ["our-headings 2.csv"], "our-headings 2.csv"),
    ],
)
def test_a_newer_file_takes_the_olds_place_and_its_settings(
    folder, tmp_path_factory, pattern, old, sent, patterns, new
):
    write("catalog.toml", f'[[source]]\nfiles = ["{pattern}"]\ncode = "M"\n')
    write(old, "old")
    before, upload = files(), write(tmp_path_factory.mktemp("sent") / sent, "new")
    [file] = uploads.records_files(folder.settings())
    folder.change("Newer", uploads.with_upload(folder, SettingsFile(folder), upload, file, {}))
    assert tomllib.loads(Path("catalog.toml").read_text())["source"] == [
        {"files": patterns, "code": "M"}
    ]
    [aside] = Path("earlier").iterdir()
    assert files().keys() == {"catalog.toml", new, aside.as_posix()}
    assert (Path(new).read_text(), aside.read_text()) == ("new", "old")
    folder.undo()
    assert files() == before


def test_letters_that_stood_for_lacking_headings_do_not_override_a_new_files(
    folder, tmp_path_factory
):
    write("catalog.toml", '[[source]]\nfiles = "a.csv"\ncolumns = { A = "title", B = "author" }')
    write("a.csv", "Eels,Ann Lee\nOwls,Tom Fox\n")
    upload = write(tmp_path_factory.mktemp("sent") / "b.csv", "Author,Title\nAnn Lee,Eels\n")
    [old] = uploads.records_files(folder.settings())
    folder.change("Newer", uploads.with_upload(folder, SettingsFile(folder), upload, old, {}))
    assert headings("main") == ["Lee, Ann"]


@pytest.mark.parametrize(
    ("sent", "kept"),
    [("C:\\Users\\a\\Livres d’été.xlsx", "Livres d’été.xlsx"), ("../.hidden", "hidden"), ("CON.csv", "_CON.csv"), ("a<b>*.csv. ", "a_b__.csv"), ("..", "books"), ("x" * 300 + ".csv", "x" * 60 + ".csv")],
)  # fmt: skip
def test_a_name_is_made_safe(sent, kept):
    assert uploads.file_name(sent) == kept


def corrected(folder, subjects=None, **facts):
    settings = folder.settings()
    with start_job(settings, jobs=1) as job:
        [found] = collect(job).collection
    kept = list(book_form.subjects_of(found)) if subjects is None else subjects
    actions = book_form.actions_for(found, facts, kept, "eng")
    folder.change(
        "Corrected", rule_files.with_correction(settings, [found.id], "A  # title\n", actions)
    )
    assert "unused-correction" not in run("check", "--format", "json").stdout
    return entries("--style", "full")


def test_a_form_corrects_each_fact_and_leaves_the_rest(folder):
    fields = (
        "264 #1$aLeeds :$bGannet,$c2001.",
        "264 #4$c©2000",
        "650 #0$aCats.",
        "650 #0$aCats$vFiction.",
    )
    configure("", book("1", "Lee, Ann,$eauthor.", "Eels :$ba tale /$cAnn Lee.", *fields))
    found = corrected(
        folder,
        ["Cats--Fiction", "Dogs"],
        title="The $5 eel",
        author="Tom Fox",
        publisher="Tern",
        year="1999",
        call_number="FIC FOX",
    )
    assert [each["heading"] for each in found] == ["The $5 eel", "Cats—Fiction", "Dogs", "Fox, Tom"]
    assert "The $5 eel : a tale / Ann Lee. — Leeds : Tern, 1999" in found[-1]["text"].replace(
        "\xa0", " "
    )
    assert found[-1]["call_number"] == "FIC FOX"
    assert [each["kind"] for each in corrected(folder, [], author="", subtitle="")] == ["main"]


@pytest.mark.parametrize(
    ("fields", "facts", "printed"),
    [
        (["245 00$aCranes /$cAnn Lee."], {"subtitle": "a novel"}, "Cranes : a novel / Ann Lee."),
        (["245 00$aCranes :$ba novel /$cAnn Lee."], {"subtitle": ""}, "Cranes / Ann Lee."),
        (["245 00$aCranes.", "260 ##$aLeeds :$bTern :$bGull,$c1990."], {"publisher": ""}, "Cranes. — Leeds, 1990."),
        (["110 2#$aMohawk Arms.", "245 10$aCranes."], {"author": "Mohawk Arms Works"}, "Mohawk Arms Works Cranes."),
        (["100 1#$aWorks, Mohawk.", "245 10$aCranes."], {"author": "Mohawk Works"}, "Mohawk Works Cranes."),
        (["100 1#$6880-01$aTolstoi, Lev.", "245 10$aCranes.", "880 1#$6100-01$aТолстой, Лев."], {"author": "Tolstoy, Leo"}, "Tolstoy, Leo Толстой, Лев Cranes."),
    ],
)  # fmt: skip
def test_marks_and_kinds_of_name_stay_right(folder, fields, facts, printed):
    configure("", record(*fields, id="1"))
    assert [each["text"] for each in corrected(folder, **facts) if each["kind"] == "main"] == [
        printed
    ]


def test_a_subject_goes_from_every_field_that_has_it(folder):
    configure(
        "",
        book(
            "1", "Lee, Ann.", "Eels.", "650 #0$aSongs.", "650 #0$aSongs$vTexts.", "655 #0$aSongs."
        ),
    )
    assert [each["heading"] for each in corrected(folder, [])] == ["Eels", "Lee, Ann"]


def test_a_list_keeps_the_comments_among_its_items(folder):
    write("catalog.toml", '[holdings]\nhide_locations = [\n  "A", # by order\n  "B",\n]\n')
    draft = SettingsFile(folder)
    draft.set("holdings", "hide_locations", ["A", "C"])
    assert draft.text() == '[holdings]\nhide_locations = [\n  "A", # by order\n  "C",\n]\n'


def test_a_file_outside_the_folder_stays_there_and_is_no_longer_read(folder, tmp_path_factory):
    outside = tmp_path_factory.mktemp("outside")
    one, other = write(outside / "a.csv", "a"), write(outside / "b.csv", "b")
    write("catalog.toml", f'[[source]]\nfiles = "{outside.as_posix()}/*.csv"')
    folder.change(
        "Out",
        uploads.without_file(SettingsFile(folder), uploads.records_files(folder.settings())[0]),
    )
    assert [each.path for each in uploads.records_files(folder.settings())] == [other]
    assert one.exists()


def test_a_book_is_put_back_and_its_other_corrections_stay(folder):
    configure("", book("1", "Lee, Ann.", "Eels."), book("2", "Fox, Tom.", "Owls."))
    write("corrections.txt", "# ours\nid 1\n  shelve A\n  withdraw\n")
    folder.change("Out", rule_files.with_correction(folder.settings(), ["2"], "Owls", ["withdraw"]))
    assert [each.name for each in rule_files.left_out(folder.settings())] == ["id 1", "Owls"]
    for line, _ in reversed(list(rule_files.left_out(folder.settings()))):
        folder.change("Back", rule_files.with_book_put_back(folder.settings(), line))
    assert Path("corrections.txt").read_text() == "# ours\nid 1\n  shelve A\n"


def test_an_id_that_would_mean_others_is_refused(folder):
    with pytest.raises(CatalogError, match="plainer id"):
        rule_files.with_correction(folder.settings(), ["1..9"], "Eels", ["withdraw"])


@pytest.mark.parametrize(
    "old", [b"", b"# Ours, by Ann, for the caf\xe9\r\ntext;action;heading\r\n"]
)
def test_like_headings_are_joined_or_kept_apart(folder, old):
    names = (
        "Robertson, Ann.",
        "Robertson, Ann.",
        "Robertsen, Ann.",
        "Ferguson, Tom.",
        "Ferguson, Tom.",
        "Fergusen, Tom.",
    )
    configure("", *(book(str(n), name, f"Book {n}.") for n, name in enumerate(names)))
    write("our-headings.csv", old)
    run("headings", "--review")
    assert len(table("build/suggestions.csv")) == 2
    for rule in (
        ("change", "Robertsen, Ann", "Robertson, Ann"),
        ("different", "Fergusen, Tom", "Ferguson, Tom"),
    ):
        folder.change("Heading", rule_files.with_heading_rule(folder.settings(), *rule))
    run("headings", "--review")
    assert table("build/suggestions.csv") == []
    assert set(headings("main")) == {"Robertson, Ann", "Ferguson, Tom", "Fergusen, Tom"}
    assert (
        Path("our-headings.csv").read_bytes().decode("utf-8-sig").startswith(old.decode("cp1252"))
    )


@pytest.mark.parametrize(
    ("chosen", "expected"),
    [("Quist, Hilda Lenz", ["Quist, Hilda Lenz"]), ("Hilda Lenz Quist", ["Hilda Lenz Quist"]), ("Lenz, Hilda; Quist, Ann", ["Lenz, Hilda", "Quist, Ann"])],
)  # fmt: skip
def test_a_settled_name_is_entered_so_and_keeps_its_id(chosen, expected):
    write("books.csv", "Title,Author\nZinc,Hilda Lenz Quist\n")
    configure('[[source]]\nfiles = "books.csv"')
    id = entries()[0]["id"]
    assert "Names to look over" in run("check").stdout
    configure(f'[[source]]\nfiles = "books.csv"\nnames = {{ "hilda lenz quist" = "{chosen}" }}')
    assert (headings()[:-1], entries()[0]["id"]) == (expected, id)
    assert "Names to look over" not in run("check").stdout


def test_the_other_ways_to_enter_a_name():
    assert other_ways("Ann B. Lee", ["Lee, Ann B."]) == ["Ann, B. Lee", "Ann B. Lee"]
    assert other_ways("Wigram & Winter", ["Wigram", "Winter"]) == ["Wigram & Winter"]
    assert other_ways("Ann Lee, Tom Fox", ["Ann Lee, Tom Fox"]) == ["Lee, Ann; Fox, Tom"]
