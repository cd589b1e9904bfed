"""TEXT IN CAPITALS to Text in Capitals and Small Letters."""

import re

from catalog.read.sheets.persons import BARE_INITIALS, is_forename
from catalog.resources import words

_WORD = re.compile(r"[^\W_]+(?:['’][^\W_]+)*")
_NUMERAL = re.compile("(?=..)X{0,3}(IX|IV|V?I{0,3})")
_SHORT_FORMS = "mr", "mrs", "ms", "dr", "st", "jr", "sr", "mt", "ltd", "vs"


def recase(text: str, is_name: bool = False) -> str:
    """Every weighty word keeps its capital, since nothing tells which of them are names."""
    if not (text.isupper() or (is_name and text.islower())):
        return text
    text = text.upper()

    def cased(found: re.Match[str]) -> str:
        word, small = found[0], found[0].lower()
        before, after = text[: found.start()].rstrip(), text[found.end() : found.end() + 1]
        has_no_vowel = word.isascii() and word.isalpha() and not re.search("[AEIOUY]", word)
        if _NUMERAL.fullmatch(word) or small in words("brief", "acronyms"):
            return word
        if word[0].isdigit():
            return small if small[-2:] in ("st", "nd", "rd", "th") else word
        if (has_no_vowel and small not in _SHORT_FORMS) or (
            len(word) == 1 and (after == "." or is_name)
        ):
            return word
        if small in words("brief", "small_words") and before and not _opens(before, is_name):
            return small
        return re.sub(
            r"^(Mc|[ODL]['’])(\w)(?=\w)", lambda m: m[1] + m[2].upper(), small.capitalize()
        )

    return _WORD.sub(cased, text)


def recase_person(name: str) -> str:
    """Of a name that is already turned round: LEE, Harper; Christie, agatha; Tolkien, JRR."""
    surname, comma, forenames = name.partition(", ")

    def cased(found: re.Match[str]) -> str:
        word = found[0]
        is_a_pair = word == forenames and re.fullmatch("[A-Z]{2}", word) and not is_forename(word)
        if is_a_pair or BARE_INITIALS.fullmatch(word):
            return " ".join(f"{letter}." for letter in word)
        is_a_name = word[3:] or (word[2:] and is_forename(word))
        is_miscased = word.isupper() or word == forenames
        return recase(word, is_name=True) if is_a_name and is_miscased else word

    if re.sub("^Mc", "", surname).isupper():
        surname = recase(surname.upper(), is_name=True)
    return surname + comma + re.sub(r"\.\.$", ".", _WORD.sub(cased, forenames))


def _opens(before: str, is_name: bool) -> bool:
    """Whether a new phrase starts here. In a name, a period mostly ends a short form: Dept. of."""
    return before[-1] in ':;?!("' or (before[-1] == "." and not is_name)
