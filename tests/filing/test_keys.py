import random
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from filing import call_number_key, heading_key, load_rules
from filing.articles import skip_article
from filing.callnumbers import classify
from filing.periods import span
from filing.rules import RULE_SETS
from filing.tables import table

ANY_TEXT = st.text(st.characters(), max_size=30) | st.text(
    "aAbé\u0301 &.,-'/:(1290IVMc\x98\x9c", max_size=20
)
KINDS = st.sampled_from(["title", "person", "body", "place", "subject"])
RULES = st.sampled_from([*RULE_SETS, load_rules(numerals="spelled", hyphens="closed", locale="sv")])
SCHEMES = st.sampled_from([None, "lc", "dewey", "sudoc", "nlm", "local"])


def assert_in_order(items, key):
    shuffled = random.Random(1).sample(items, len(items))
    assert sorted(shuffled, key=key) == items
    assert len(set(map(key, items))) == len(items)


@given(ANY_TEXT, KINDS, RULES, st.sampled_from(["eng", "fre", "xxx", ""]))
def test_any_text_gets_a_key_and_its_unicode_form_does_not_count(text, kind, rules, language):
    forms = (unicodedata.normalize(form, text) for form in ("NFC", "NFD"))
    composed, decomposed = (heading_key(t, kind, rules=rules, language=language) for t in forms)
    assert isinstance(composed, bytes)
    assert composed == decomposed


@given(ANY_TEXT, SCHEMES)
def test_any_text_gets_a_call_number_key(text, scheme):
    keys = {call_number_key(unicodedata.normalize(form, text), scheme) for form in ("NFC", "NFD")}
    assert [type(key) for key in keys] == [bytes]


@given(st.lists(st.tuples(ANY_TEXT, KINDS), min_size=2, max_size=6), RULES, st.randoms())
def test_keys_are_a_total_order_that_more_can_be_appended_to(headings, rules, chance):
    keys = [heading_key(*each, rules=rules) for each in headings]
    again = [heading_key(*each, rules=rules) for each in chance.sample(headings, len(headings))]
    assert sorted(keys) == sorted(again)
    assert not any(a != b and b.startswith(a) for a in keys for b in keys)


@given(
    st.lists(st.lists(st.text("bfghk", min_size=1, max_size=3), min_size=1, max_size=3), max_size=8)
)
def test_titles_go_word_by_word(titles):
    assert sorted(map(" ".join, titles), key=heading_key) == [" ".join(t) for t in sorted(titles)]


def test_plain_headings_are_taken_apart():
    headings = [
        ("Henry, O., 1862-1910", "person"),
        ("Henry, O., 1862-1910--Criticism", "person"),
        ("Henry, Patrick", "person"),
        ("Henry V, King of England, 1387-1422", "person"),
        ("Henry VIII, King of England, 1491-1547", "person"),
        ("Henry IV, King of France", "person"),
        ("Henry and June", "title"),
        ("The Henry Ford Museum. Library", "body"),
    ]
    assert_in_order(headings, lambda each: heading_key(*each))


@pytest.mark.parametrize(
    "arguments",
    [{"name": "ala-2050"}, {"numerals": "roman"}, {"colour": "red"}],
)
def test_unknown_rules_are_refused(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments.values())) + "|colour"):
        load_rules(**arguments)


@pytest.mark.parametrize("language", table("articles")["languages"])
def test_every_article_of_every_language_is_skipped(language):
    for article in table("articles")["languages"][language]:
        title = article.capitalize() + ("" if article[-1] in "'-" else " ") + "zebra"
        assert skip_article(title, language).text == "zebra"


@pytest.mark.parametrize(
    ("title", "language", "count", "files_as", "doubt"),
    [
        ("The cat", "eng", 4, "cat", None),
        ('"The cat"', "eng", 5, 'cat"', None),
        ("Hē megalē", "gre", 4, "megalē", None),
        ("The cat", "eng", 5, "cat", "corrected"),
        ("The cat", "fre", 0, "cat", "corrected"),
        ("An owl", "eng", 0, "owl", "corrected"),
        ("L'état", "eng", 3, "état", "corrected"),
        ("Job", "spa", 4, "Job", "corrected"),
        ("Die Räuber", "ger", 0, "Die Räuber", "likely-article"),
        ("Old men", "eng", 4, "men", "no-article"),
        ("Die hard", "eng", None, "Die hard", None),
        ("A B C of it", "eng", 0, "A B C of it", None),
        ("A to Z", "eng", 0, "A to Z", None),
        ("Los Angeles hoy", "spa", None, "Los Angeles hoy", None),
        ("Thé vert", "fre", None, "Thé vert", None),
        ("\x98Das \x9cBoot", "eng", 4, "Boot", None),
        ("הספר", "heb", 1, "ספר", None),
    ],
)
def test_where_a_title_starts_to_file(title, language, count, files_as, doubt):
    start = skip_article(title, language, count)
    assert (unicodedata.normalize("NFC", start.text), start.doubt) == (files_as, doubt)


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("Civil War, 1861-1865", "[1861..1865]"),
        ("1861-65", "[1861..1865]"),
        ("1945-", "[1945..]"),
        ("To 1500", "[..1500]"),
        ("Early period, to ca. 250 B.C.", "[..-250]"),
        ("Jusqu'à 332 av. J.-C.", "[..-332]"),
        ("Middle ages, 600 to 1500", "[600..1500]"),
        ("Augustus, 30 B.C.-14 A.D.", "[-30..14]"),
        ("B.C. 55-A.D. 410", "[-55..410]"),
        ("Republic, 510-30 B.C.", "[-510..-30]"),
        ("15th and 16th centuries", "[1400..1599]"),
        ("5th century B.C.", "[-500..-401]"),
        ("2nd millennium B.C.", "[-2000..-1001]"),
        ("19e sie\u0300cle", "[1800..1899]"),
        ("Siglo XX", "[1900..1999]"),
        ("20th cnetury", "[1900..1999]"),
        ("Attempted coup, 1992 (February 4)", "[1992]"),
        ("18th regt., 1862-1865", "[1862..1865]"),
        ("Henry VIII, 1509-1547", "[1509..1547]"),
        ("Cretaceous", "None"),
    ],
)
def test_periods(text, years):
    assert str(span(text)) == years


@pytest.mark.parametrize(
    ("scheme", "shelf"),
    [
        ("lc", "Q1 .A3|QA9 .T5|QA76 1990 .Z9|QA76 .A25|QA76 .A3|QA76 .A3 c.2|QA76 .A3 v.2|QA76 .A3 v.10|QA76 .A3 1999|QA76 .A3 1999b|QA76 .A3 B4|QA76.73 .P9|QA76.9 .B4|REF A1 .B2"),
        ("dewey", "005.133 KER|92 LIN|551.21/09797|551.211|641.5/Cor|641.5 W44|641.5 W5|641.55"),
        ("sudoc", "A 1.2:F 9|A 1.10:F 9|A 1.10/2:998|A 1.10/2:2001|A 1.10/2:C 3|A 1.10/2:C 21|A 1.10/2:5"),
        ("nlm", "QS 4 G7|QS 11 .GA1 E53|W 1 JO539|WB 9 A1|WB 102.5 B62"),
        ("local", "9|10|B LINCOLN|FIC SMI|FIC SMITH|J 599 A23|J 599 A3|J 599.05 X|J 599.1|M 2|M 10|M 10a"),
    ],
)  # fmt: skip
def test_call_numbers(scheme, shelf):
    assert_in_order(shelf.split("|"), lambda text: call_number_key(text, scheme))


def test_spacing_and_case_do_not_count_in_a_call_number():
    assert (
        len(
            {call_number_key(t) for t in ("QA76.73.P98 L88", "qa 76.73 .p98 l88", "QA76.73 P98L88")}
        )
        == 1
    )


@pytest.mark.parametrize(
    ("text", "usual", "found"),
    [
        ("QA76.73 .P98", None, ("", "lc")),
        ("Oversize PL1459.F8 C46", None, ("Oversize", "lc")),
        ("823.914 ROW", None, ("", "dewey")),
        ("J 599 A23", "dewey", ("J", "dewey")),
        ("J 599 A23", "lc", ("", "lc")),
        ("Y 4.F 76/2:S.HRG.115-747", None, ("", "sudoc")),
        ("WB 102.5 B62", None, ("", "nlm")),
        ("FIC SMI", None, ("", "local")),
    ],
)
def test_schemes_are_detected(text, usual, found):
    assert classify(text, usual) == found
