"""A catalog in the readers' language, and copies of our files that do not hide our changes."""

import json
import re
import tomllib
import zipfile
from pathlib import Path

import lxml.html
import pytest

from catalog.run.configuration import load_settings
from catalog.run.copies import checksum_of
from catalog.run.phrases import load_phrases, our_phrases
from tests.pdf import pdf_text
from tests.support import ROOT, book, configure, entries, record, run, write

TRANSLATIONS = sorted((ROOT / "styles" / "languages").glob("*.toml"))
BOOKS = [
    book(str(n), f"Zola, É{n}.", f"La terre {n}.", *fields, "490 0#$aSaga ;$v1", language="fre")
    for n, fields in enumerate(
        8 * [["099 ##$a599 ZOL", "650 #0$aLoups.", "700 1#$aRoy, Léa,$eed.", "520 ##$aUn loup."]]
        + 8 * [["099 ##$aMYS ZOL", "300 ##$a1 DVD"]]
    )
]


def phrases_in(path):
    return tomllib.loads(path.read_text("utf-8"))


ENGLISH = phrases_in(ROOT / "styles" / "phrases.toml")


@pytest.mark.parametrize("path", TRANSLATIONS, ids=lambda path: path.stem)
def test_every_phrase_is_translated_with_the_same_braces(path):
    def braces(phrases):
        return {name: sorted(re.findall(r"\{\w+\}", text)) for name, text in phrases.items()}

    assert braces(phrases_in(path)) == braces(ENGLISH)


def test_no_english_of_ours_is_in_a_french_catalog():
    settings = '[library]\nlanguage = "French"\n[output]\nengine = "direct"\n[lists.tout]'
    configure(settings, *BOOKS[1:])
    run("publish", "un", "--only", "site")
    configure(settings, *BOOKS[:-1])
    run("build", "--only", "book,site,shelflist,cards,labels")
    for command in ["supplement"], ["browse"], ["ebook"], ["list", "tout"]:
        run(*command)
    texts = [pdf_text(path) for path in Path("build").glob("*.pdf")]
    pages = [path.read_bytes() for path in Path("build/site").rglob("*.html")]
    with zipfile.ZipFile("build/catalog.epub") as archive:
        pages += (archive.read(name) for name in archive.namelist() if name.endswith(".xhtml"))
    for page in map(lxml.html.fromstring, pages):
        texts += [*page.itertext(), *page.xpath("//@placeholder | //@aria-label")]

    def words(some):
        return {word.lower() for text in some for word in re.findall(r"[^\W\d]{2,}", text)}

    def said(phrases):
        return words(re.sub(r"\{\w+\}", "", text) for text in phrases.values())

    french = said(phrases_in(ROOT / "styles" / "languages" / "fre.toml"))
    assert {"catalogue", "sommaire"} <= words(texts)
    assert words(texts) & (said(ENGLISH) - french) == set()


def test_the_words_that_we_put_into_a_record_are_translated():
    write("books.csv", 'Title,Author,Pages\nDie Brücke,"Berg, Anna",256\n')
    write("untitled.mrk", record("500 ##$aEine Notiz.", id="1"))
    configure('[library]\nlanguage = "German"\n[book]\nstyle = "full"')
    printed = " ".join(each["text"] for each in entries("books.csv", "untitled.mrk"))
    assert "256 S." in printed.replace("\xa0", " ")
    assert "[Ohne Titel]" in printed


def test_the_language_chooses_the_alphabet_unless_that_is_set():
    names = book("1", "Ñu, A.", "X."), book("2", "Nuz, A.", "X.")
    for filing, first in ("", "Nuz, A."), ('locale = "en"', "Ñu, A."):
        configure(f'[library]\nlanguage = "es"\n[filing]\n{filing}', *names)
        assert entries()[0]["heading"] == first


def test_a_librarys_own_phrases_win_and_the_rest_of_its_copy_does_not():
    configure('[library]\nlanguage = "de"\n[phrases]\npreface = "Zum Geleit"', BOOKS[0])
    run("init", "--style", "standard")
    copy = Path("styles/phrases.toml")
    copy.write_text(copy.read_text("utf-8").replace('"Catalog"', '"Bücherliste"'), "utf-8")
    run("build", "--only", "book", "--engine", "direct")
    assert re.match("Bücherliste .* So benutzen Sie", pdf_text("build/catalog.pdf"))


def test_our_former_english_in_an_edited_copy_is_not_taken_for_the_librarys():
    former = "After the call number may stand the library, or the part of it, that has the book."
    copied = ENGLISH | {"symbols": former, "preface": "Avant-propos"}
    write(
        "styles/phrases.toml", *(f'"{key}" = {json.dumps(text)}\n' for key, text in copied.items())
    )
    configure('[library]\nlanguage = "fr"', BOOKS[0])
    phrases = load_phrases(load_settings(Path("catalog.toml")))
    assert (phrases["symbols"], phrases["preface"]) == (
        our_phrases("fre")["symbols"],
        "Avant-propos",
    )


@pytest.mark.parametrize(
    ("name", "older", "sign"),
    [
        ("styles/products/site.css", "p { color: plum }", "plum"),
        ("templates/site/search.js", "const older = 1;", "older"),
    ],
)
def test_a_copy_counts_only_once_it_is_edited(name, older, sign):
    def is_used():
        run("build", "--only", "site")
        return sign in Path("build/site", Path(name).name).read_text("utf-8")

    configure("", BOOKS[0])
    write(".copied", f"{checksum_of(older)} {name}\n")
    write(name, older.encode() + b"\r\n")
    assert not is_used()
    write(name, older, " /* ours */")
    assert is_used()


def test_init_lists_what_it_copies():
    run("init", "--style", "compact")
    text = Path("styles/compact.toml").read_text("utf-8")
    assert f"{checksum_of(text)} styles/compact.toml" in Path(".copied").read_text("utf-8")
