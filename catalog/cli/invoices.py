"""`catalog orders`: invoices, bills and reports."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from catalog.cli import common
from catalog.cli.orders import Options, library, orders, reason, recording, supplier, usual

if TYPE_CHECKING:
    from catalog.orders.accounts import Accounts
    from catalog.orders.papers import Paper, PaperMaker
    from catalog.orders.state import Invoice
    from catalog.run.job import Job

_numbers = click.argument("numbers", nargs=-1, required=True, metavar="INVOICE...")
_reporting: Options = common.options(
    usual,
    common.choice(
        "--format", "text csv pdf", "On the screen, or as PDF and CSV files.", default="text"
    ),
)


def _show(given: dict[str, Any], make: Callable[["Job", "PaperMaker"], "Paper"]) -> None:
    from catalog.diagnostics import display_name
    from catalog.orders import printing
    from catalog.orders.directory import read_directory
    from catalog.orders.papers import PaperMaker
    from catalog.orders.recording import print_papers, read_accounts
    from catalog.printing.csvfile import write_rows

    with common.running(given) as job:
        paper = make(job, PaperMaker(read_accounts(job), read_directory(job.settings)))
        common.warn(job.report.diagnostics)
        if given["format"] == "csv":
            write_rows(sys.stdout, paper.columns, paper.rows)
        elif given["format"] == "text":
            click.echo("\n".join(printing.as_text(paper)))
        else:
            files = print_papers(job, [paper], common.output_folder(job, given))
            if not given["quiet"]:
                for path in files:
                    click.echo(f"  {display_name(path)}")


@orders.command()
@click.argument("number")
@click.option(
    "--line",
    "lines",
    multiple=True,
    metavar="TEXT",
    help="Once for each, as: P1-2 5 x 12.00 - 10% = 54.00",
)
@click.option("--total", required=True, metavar="AMOUNT", help="What the invoice says is to pay.")
@click.option("--charges", default="0", metavar="AMOUNT", help="Postage and other charges.")
@click.option(
    "--credits", default="0", metavar="AMOUNT", help="Discounts and credits on the whole."
)
@supplier
@usual
def invoice(number: str, lines: tuple[str, ...], **given: Any) -> None:
    """Enter a supplier's invoice, and check its arithmetic.

    \b
    Example:
      catalog orders invoice 4711 --line "P1-1 2 x 8.99" --charges 3 --total 20.98
    """
    with recording(given) as (_, recorder):
        entered = recorder.invoice(number, given["supplier"], lines, given)
    for fault in recorder.accounts.faults(entered):
        click.echo(f"Warning: invoice {number} cannot be approved: {fault}.", err=True)
    _warn_of_surprises(recorder.accounts, [entered])


def _warn_of_surprises(accounts: "Accounts", invoices: list["Invoice"]) -> None:
    from catalog.orders.money import surprises

    for each in invoices:
        for surprise in surprises(accounts, each):
            click.echo(f"Warning: in invoice {each.head.invoice}, {surprise}.", err=True)


@orders.command()
@_numbers
@supplier
@usual
def approve(numbers: tuple[str, ...], **given: Any) -> None:
    """Approve invoices, whose prices can then be billed.

    \b
    Example:
      catalog orders approve 4711
    """
    from catalog.orders.events import Approved

    with recording(given) as (_, recorder):
        invoices = list(recorder.invoices(numbers, given["supplier"]))
        recorder.record(Approved(each.head.invoice, each.head.supplier) for each in invoices)
    _warn_of_surprises(recorder.accounts, invoices)


@orders.command()
@_numbers
@supplier
@reason
@usual
def reject(numbers: tuple[str, ...], reason: str, **given: Any) -> None:
    """Reject invoices. A corrected one may have the same number.

    \b
    Example:
      catalog orders reject 4711 --reason "wrong price"
    """
    from catalog.orders.events import Rejected

    with recording(given) as (_, recorder):
        heads = [each.head for each in recorder.invoices(numbers, given["supplier"])]
        recorder.record(Rejected(each.invoice, each.supplier, reason) for each in heads)


@orders.command()
@usual
def voucher(**given: Any) -> None:
    """Put the approved invoices on a list for the treasurer.

    \b
    Example:
      catalog orders voucher
    """
    from catalog.orders.events import Vouchered

    with recording(given, "No approved invoice is waiting for a voucher.") as (_, recorder):
        id, waiting = f"V{recorder.next_number('V')}", recorder.accounts.invoices.items()
        recorder.record(
            Vouchered(id, number, code)
            for (code, number), each in waiting
            if each.status == "approved"
        )


@orders.command()
@click.argument("numbers", nargs=-1, required=True, metavar="VOUCHER|INVOICE...")
@supplier
@usual
def paid(numbers: tuple[str, ...], **given: Any) -> None:
    """Mark invoices as paid.

    \b
    Example:
      catalog orders paid V1
    """
    from catalog.orders.events import Paid

    with recording(given, "They are paid already.") as (_, recorder):
        heads = [
            each.head
            for each in recorder.invoices(numbers, given["supplier"])
            if each.status != "paid"
        ]
        recorder.record(Paid(each.invoice, each.supplier) for each in heads)


@orders.command()
@click.option("--issue", is_flag=True, help="Print the bills, and record them as sent.")
@_reporting
def bills(issue: bool, **given: Any) -> None:
    """Show what can be billed to the libraries, or issue the bills.

    \b
    Example:
      catalog orders bills --issue
    """
    from catalog.orders.money import billable

    if not issue:
        return _show(given, lambda _, maker: maker.bills(billable(maker.accounts)))
    with recording(given, "There is nothing to bill.") as (_, recorder):
        recorder.record(list(billable(recorder.accounts)))
    return None


@orders.command()
@click.argument("amount")
@library
@usual
def payment(amount: str, **given: Any) -> None:
    """Record that a library has paid.

    \b
    Example:
      catalog orders payment 120.50 --library MILL
    """
    from catalog.orders.events import Remitted
    from catalog.orders.money import parse_amount

    with recording(given) as (_, recorder):
        recorder.record(
            [Remitted(parse_amount(amount), recorder.directory.payer(given["library"]))]
        )


@orders.command(context_settings={"ignore_unknown_options": True})  # -5.00 is no option
@click.argument("amount")
@library
@reason
@usual
def adjust(amount: str, reason: str, **given: Any) -> None:
    """Add to what a library owes, or with a minus sign take from it.

    \b
    Example:
      catalog orders adjust -5.00 --library MILL --reason "torn cover"
    """
    from catalog.orders.events import Adjusted
    from catalog.orders.money import parse_amount

    with recording(given) as (_, recorder):
        recorder.record(
            [
                Adjusted(
                    parse_amount(amount, True), recorder.directory.payer(given["library"]), reason
                )
            ]
        )


_REPORTS: dict[str, tuple[str, Callable[["Job", "PaperMaker"], "Paper"]]] = {
    "requests": (
        "List the requests that are not yet ordered, and why.",
        lambda _, maker: maker.requests(),
    ),
    "status": (
        "List the order lines with copies to come or on hand.",
        lambda _, maker: maker.open_lines(),
    ),
    "overdue": (
        "List the order lines that are late.",
        lambda job, maker: maker.overdue(job.date, job.settings.orders.overdue_days),
    ),
    "invoices": ("List the invoices, with where each stands.", lambda _, maker: maker.invoices()),
    "statements": ("Show each library's account and budget.", lambda _, maker: maker.statements()),
    "reconcile": (
        "Set what is billed against what is payable.",
        lambda _, maker: maker.reconciliation(),
    ),
}


def _add_report(name: str, purpose: str, make: Callable[["Job", "PaperMaker"], "Paper"]) -> None:
    @orders.command(name, help=f"{purpose}\n\n\b\nExample:\n  catalog orders {name} --format pdf")
    @_reporting
    def report(**given: Any) -> None:
        _show(given, make)


for _name, _report in _REPORTS.items():
    _add_report(_name, *_report)

COMMANDS = (orders,)
