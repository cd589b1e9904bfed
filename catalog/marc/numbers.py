"""Standard numbers, each in one form."""

import re


def isbn13(text: str) -> str:
    """The ISBN at the start of the text, as 13 digits; nothing if its check digit is wrong."""
    found = re.match(r"\s*(97[89][0-9]{10}|[0-9]{9}[0-9X])(?![0-9])", text.replace("-", "").upper())
    if not found or len(set(found[1][:9])) == 1:
        return ""
    number = found[1]
    if len(number) == 10:
        values = (10 if digit == "X" else int(digit) for digit in number)
        if sum(value * weight for weight, value in enumerate(values, 1)) % 11:
            return ""
        return f"978{number[:9]}{_check_digit('978' + number[:9])}"
    return number if _check_digit(number[:12]) == number[12] else ""


def _check_digit(digits: str) -> str:
    return str(
        -sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(digits)) % 10
    )
