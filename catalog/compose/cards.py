"""A description to catalog cards."""

from collections.abc import Sequence
from itertools import count

from catalog.compose.columns import Block, block, split
from catalog.compose.formats import Paragraph
from catalog.compose.page import MM, Frame, Size, frame
from catalog.compose.sheets import Slip
from catalog.compose.style import Style

# From the card's edges. The rod hole reaches 12.5 mm up from the foot.
_SIDE, _TOP, _FOOT = 4 * MM, 3.5 * MM, 14.5 * MM
_FIRST_INDENTION, _MAIN_ENTRY = 24 * MM, 15.5 * MM
_HEADING_LINES = 5


def set_cards(
    style: Style,
    size: Size,
    call_number: Sequence[str],
    heading: Paragraph | None,
    body: Sequence[Paragraph],
    reminder: Sequence[Paragraph] | None,
) -> list[Slip]:
    """The cards of one entry. `reminder` opens each after the first; with none, one must do."""
    width, bottom = size.width - _FIRST_INDENTION - _SIDE, size.height - _FOOT
    above = style.galley(width)
    if heading:
        above.add(*heading, most_lines=_HEADING_LINES)
    top = max(_MAIN_ENTRY, _TOP + above.height + 1)
    shelf = style.galley(_FIRST_INDENTION - _SIDE - MM)
    most = int((bottom - top) / style.shapes["card-number"].leading)
    for line in [*call_number[: most - 1], " ".join(call_number[most - 1 :])]:
        if shelf.height + style.shapes["card-number"].leading <= bottom - top:
            shelf.add_text(
                "card-number", line, most_lines=2 if shelf.height < (bottom - top) / 2 else 1
            )
    fixed = [frame(above, _FIRST_INDENTION, top - above.height - 1), frame(shelf, _SIDE, top)]
    more = style.galley(width).add_text(
        "card-foot", style.phrases["next_card" if reminder is not None else "main_card"]
    )
    rest: Block | None = _block(style, width, body)
    cards: list[Slip] = []
    for number in count(1):
        if rest is None:
            break
        if number > 1:
            rest = rest.below(_reminder(style, width, reminder or (), number))
        frames, shown = list(fixed), rest
        if rest.height <= bottom - top:
            rest = None
        else:
            shown, rest = split(rest, bottom - top - more.height)
            frames.append(frame(more, _FIRST_INDENTION, bottom - more.height))
            rest = rest if reminder is not None else None
        cards.append(
            Slip([*frames[:2], Frame(_FIRST_INDENTION, top, [(0, shown.passages)]), *frames[2:]])
        )
    return cards


def _block(style: Style, width: float, paragraphs: Sequence[Paragraph]) -> Block:
    galley = style.galley(width)
    for paragraph in paragraphs:
        galley.add(*paragraph)
    return block(galley)


def _reminder(style: Style, width: float, paragraphs: Sequence[Paragraph], number: int) -> Block:
    """The heading and the short title, a line each, and which card this is."""
    galley = style.galley(width - 18 * MM)
    for paragraph in paragraphs[:2]:
        galley.add(*paragraph, most_lines=1)
    galley.width = width
    return block(
        galley.add_tail("card-foot", [("card-phrase", style.phrase("card", number=number))])
    )
