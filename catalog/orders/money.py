"""What the libraries owe and the suppliers are owed."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from catalog.orders import events as e
from catalog.orders.accounts import Accounts
from catalog.orders.state import Invoice, Refusal, cents, line_total, total, unit_price

# 1,234.50 or 1.234,50; a lone mark before three figures could be either, so it is not taken.
_PLAIN_AMOUNT = re.compile(r"(-?)(\d{1,9})(?:[.,](\d\d?))?")
_GROUPED_AMOUNT = re.compile(r"(-?)(\d{1,3}(?:[ ,.]\d{3}){1,2})[.,](\d\d)")
_CURRENCY = re.compile(r"[$€£¥₹]|^[A-Z]{3} ?| ?[A-Z]{3}$")
# Of the price on the order. Discounts are usual, so a price may fall further than it may rise.
_CHEAPEST, _DEAREST = Decimal("0.5"), Decimal("1.25")


def parse_amount(text: str, may_be_negative: bool = False) -> Decimal:
    figures = _CURRENCY.sub("", text).strip()
    found = _PLAIN_AMOUNT.fullmatch(figures) or _GROUPED_AMOUNT.fullmatch(figures)
    sign, whole, fraction = found.groups("") if found else ("", "", "")
    if not whole or (sign and not may_be_negative):
        raise Refusal(f"“{text}” is not an amount of money; write it like this: 1234.50")
    return cents(Decimal(f"{sign}{re.sub('[ ,.]', '', whole)}.{fraction}0"))


def surprises(accounts: Accounts, invoice: Invoice) -> Iterator[str]:
    """Says where an invoice is so far from the order that a figure may have been mistyped."""
    for charge in invoice.lines:
        expected, price = accounts.lines[charge.line].asked.price, unit_price(charge)
        if expected and not expected * _CHEAPEST <= price <= expected * _DEAREST:
            yield f"{charge.line} was ordered at {expected} a copy, and is charged at {price}"
    goods = total(map(line_total, invoice.lines))
    if goods and invoice.head.charges > 2 * goods:
        yield f"its other charges are {invoice.head.charges}, for books worth {goods}"


def billable(accounts: Accounts) -> Iterator[e.Billed]:
    """Prices each copy that is shipped and not billed, by the earliest approved invoice."""
    for line in accounts.lines.values():
        prices = list(line.unbilled())
        for request, share in line.shares.items():
            wanted = len(share.copies) - share.billed
            while wanted and prices:
                charge, left = prices.pop(0)
                count = min(wanted, left)
                yield e.Billed(line.id, request, count, unit_price(charge), charge.invoice)
                wanted -= count
                if left > count:
                    prices.insert(0, (charge, left - count))


class Standing(NamedTuple):
    """Of one library."""

    billed: Decimal
    adjusted: Decimal
    remitted: Decimal
    billable: Decimal
    committed: Decimal  # at the prices of the requests, for copies that no invoice has yet priced

    @property
    def owed(self) -> Decimal:
        return self.billed + self.adjusted - self.remitted

    @property
    def used(self) -> Decimal:
        return self.billed + self.adjusted + self.billable + self.committed


def standing(accounts: Accounts, library: str) -> Standing:
    """Adds up what one library has been billed, has paid, and has still to pay."""

    def price(request: str) -> Decimal:
        asked = accounts.requests[request].asked
        return asked.price if asked.price and asked.library == library else Decimal(0)

    own = [event for _, whose, event in accounts.postings if whose == library]
    priced = [
        each
        for each in billable(accounts)
        if accounts.requests[each.request].asked.library == library
    ]
    shares = (pair for line in accounts.lines.values() for pair in line.shares.items())
    unbilled = total((share.ordered - share.billed) * price(id) for id, share in shares)
    return Standing(
        total(each.quantity * each.price for each in own if isinstance(each, e.Billed)),
        total(each.amount for each in own if isinstance(each, e.Adjusted)),
        total(each.amount for each in own if isinstance(each, e.Remitted)),
        total(each.quantity * each.price for each in priced),
        unbilled - total(each.quantity * price(each.request) for each in priced),
    )


def reconciliation(accounts: Accounts) -> tuple[dict[str, Decimal], dict[str, Decimal]]:
    """Returns what the approved invoices come to, and where that has gone. The sums are equal."""
    approved = [invoice for invoice in accounts.invoices.values() if invoice.is_approved]
    charges = [charge for invoice in approved for charge in invoice.lines]
    to_bill = total(each.quantity * each.price for each in billable(accounts))
    unbilled = total(
        left * unit_price(charge)
        for line in accounts.lines.values()
        for charge, left in line.unbilled()
    )
    billed = (b.quantity * b.price for _, _, b in accounts.postings if isinstance(b, e.Billed))
    credited = total(  # returned copies, against which their credits are set
        line.credited[charge.invoice] * unit_price(charge)
        for line in accounts.lines.values()
        for invoice, charge in line.charges
        if invoice.is_approved
    )
    payable = {
        "Invoices paid": total(i.head.total for i in approved if i.status == "paid"),
        "Invoices approved, not yet paid": total(
            i.head.total for i in approved if i.status != "paid"
        ),
    }
    return payable, {
        "Billed to libraries": total(billed),
        "Shipped, not yet billed": to_bill,
        "Invoiced, not yet shipped": unbilled - to_bill,
        "Carriage and other charges": total(each.head.charges for each in approved),
        "Discounts and credits on whole invoices": credited
        - total(each.head.credits for each in approved),
        "Rounding of unit prices": total(
            line_total(c) - c.quantity * unit_price(c) for c in charges
        ),
    }
