"""Library filing: headings and call numbers in, sort keys out.

>>> sorted(["Newark", "The New York stories", "1984"], key=heading_key)
['1984', 'The New York stories', 'Newark']
>>> sorted(["QA76.9 .B4", "QA9 .T5", "QA76.73 .P98"], key=call_number_key)
['QA9 .T5', 'QA76.73 .P98', 'QA76.9 .B4']

Keys are bytes, to be compared with each other. They change between versions of this package and
of ICU, so store the text and make the keys again.
"""

from filing.callnumbers import call_number_key
from filing.keys import heading_key
from filing.rules import Rules, load_rules

__all__ = ["Rules", "call_number_key", "heading_key", "load_rules"]
