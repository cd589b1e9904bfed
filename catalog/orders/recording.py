"""One command's work on the ledger: read it, check new events, print their papers, append them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from catalog.orders import events as e
from catalog.orders.accounts import Accounts, ImpossibleEntry, replay, reversed_in
from catalog.orders.directory import Directory, read_directory
from catalog.orders.ledger import Entry, append, read_ledger, unfinished, write_with
from catalog.orders.money import parse_amount
from catalog.orders.papers import Paper, PaperMaker
from catalog.orders.printing import write_files
from catalog.orders.state import Invoice, Refusal
from catalog.output import Stage, locked, staged
from catalog.run.job import Job

_CHARGE = re.compile(
    r"(?i)(P\d+-\d+)[ ,]+([1-9]\d{0,4}) ?[x×@ ] ?([^\s=-]+)"  # the line, copies and price
    r"(?: ?(?:-|less)? ?(100|\d\d?(?:\.\d{1,4})?) ?%)?(?: ?= ?(\S+))?"
)


def read_accounts(job: Job) -> Accounts:
    """Returns the accounts as they stood on the job's date."""
    name = job.settings.orders.ledger
    entries = read_ledger(job.settings.folder / name)
    job.report.add(unfinished(job.settings.folder / name))
    return replay([entry for entry in entries if entry.date <= job.date], name)


def print_papers(job: Job, papers: Iterable[Paper], output: Path) -> list[Path]:
    with staged(job, output) as stage:
        _write_papers(job, papers, stage)
    return stage.published


def _write_papers(job: Job, papers: Iterable[Paper], stage: Stage) -> None:
    for each in papers:
        write_files(job, read_directory(job.settings), each, stage.folder_for(each.name) / "orders")


@dataclass
class Recorder:
    directory: Directory
    entries: list[Entry]
    accounts: Accounts
    entry: Entry  # the new one
    files: list[Path] = field(default_factory=list)

    def record(self, events: Iterable[e.Event]) -> None:
        for event in events:
            self.accounts.apply(event, self.entry.date)
            self.entry.events.append(event)

    def next_number(self, letter: str) -> int:
        """Returns a number never used for a request, order or voucher, even in a reversed entry."""
        field = {"R": "id", "P": "line", "V": "voucher"}[letter]
        ids = (getattr(event, field, "") for entry in self.entries for event in entry.events)
        numbers = (id.removeprefix(letter).partition("-")[0] for id in ids if id)  # P12-3 is 12
        return 1 + max(map(int, numbers), default=0)

    def invoices(self, numbers: Sequence[str], supplier: str | None) -> Iterator[Invoice]:
        """Finds invoices by their own numbers, or by that of their voucher."""
        code = self.directory.supplier(supplier) if supplier else None
        for number in numbers:
            known = [
                each
                for each in self.accounts.invoices.values()
                if code in (None, each.head.supplier)
            ]
            found = [each for each in known if each.head.invoice == number]
            if found[1:]:
                raise Refusal(
                    f"Several suppliers have an invoice {number}; say which with --supplier."
                )
            if not (found := found or [each for each in known if each.voucher == number.upper()]):
                raise Refusal(
                    f"There is no invoice {number}; “catalog orders invoices” lists them."
                )
            yield from found

    def invoice(
        self, number: str, supplier: str | None, lines: Sequence[str], amounts: dict[str, str]
    ) -> Invoice:
        """Records an invoice whose lines and amounts are as they were typed."""
        charges = []
        for text in lines:
            if not (found := _CHARGE.fullmatch(" ".join(text.split()))):
                raise Refusal(
                    f"“{text}” is not a line of an invoice; write it like this: P1-2 5 x 12.00 - 10% = 54.00"
                )
            line, count, price, discount, stated = found.groups()
            charges.append(
                (
                    line.upper(),
                    int(count),
                    parse_amount(price),
                    Decimal(discount or 0),
                    parse_amount(stated) if stated else None,
                )
            )
        code = (
            self.accounts.line(charges[0][0]).supplier
            if charges and not supplier
            else self.directory.supplier(supplier)
        )
        if not charges and code not in self.directory.suppliers:
            raise Refusal("Say whose invoice it is, with --supplier.")
        stated_total, more, less = (
            parse_amount(amounts[name], name == "total") for name in ("total", "charges", "credits")
        )
        self.record(
            [e.Invoiced(number, stated_total, code, more or Decimal(0), less or Decimal(0))]
        )
        self.record(e.Charged(number, *charge, code) for charge in charges)
        return self.accounts.invoices[code, number]

    def earlier(self, number: int) -> Entry:
        """Returns the entry with this number."""
        if not 0 < number <= len(self.entries):
            raise Refusal(
                f"There is no entry {number}; each line of the ledger starts with its entry's number."
            )
        return self.entries[number - 1]

    def reverse(self, number: int, reason: str) -> None:
        """Records that an entry is undone, unless a later one depends on it."""
        if number in reversed_in(self.entries) or isinstance(
            self.earlier(number).events[0], e.Reversed
        ):
            raise Refusal(
                f"Entry {number} is reversed already, or is a reversal; enter the event anew instead."
            )
        asked = {each.id for each in self.earlier(number).events if isinstance(each, e.Requested)}
        for entry in _standing(self.entries[number:]):
            if any(isinstance(each, e.Ordered) and each.request in asked for each in entry.events):
                raise Refusal(
                    f"Entry {entry.number} depends on entry {number}; undo that one first."
                )
        self.entry.events.append(e.Reversed(number, reason))
        try:
            self.accounts = replay([*self.entries, self.entry], "Later")
        except ImpossibleEntry as later:
            raise Refusal(
                f"Entry {later.number} depends on entry {number}; undo that one first."
            ) from None


def _standing(entries: list[Entry]) -> list[Entry]:
    undone = reversed_in(entries)
    return [entry for entry in entries if entry.number not in undone]


@contextmanager
def open_ledger(job: Job, output: Path) -> Iterator[Recorder]:
    """Yields a recorder, and then writes its entry together with its papers, or neither."""
    name = job.settings.orders.ledger
    path, directory = job.settings.folder / name, read_directory(job.settings)
    real = path.resolve()  # since several folders may link to one ledger
    with locked(real.with_name(f".{real.name}.lock")):
        entries = read_ledger(path)
        job.report.add(unfinished(path))
        recorder = Recorder(
            directory, entries, replay(entries, name), Entry(len(entries) + 1, job.date, [])
        )
        yield recorder
        if recorder.entry.events:
            # What this entry reverses does not count, so a mistyped year can be undone.
            last = max(_standing([*entries, recorder.entry]), key=lambda entry: entry.date)
            if job.date < last.date:
                raise Refusal(
                    f"{name} has an entry of {last.date}, so give that date or a later one. "
                    f"If that date was mistyped, undo entry {last.number}."
                )
            recorder.files = _record(job, recorder, path, output)


def _record(job: Job, recorder: Recorder, ledger: Path, output: Path) -> list[Path]:
    """The entry together with its papers, which are returned."""
    if papers := list(PaperMaker(recorder.accounts, recorder.directory).papers(recorder.entry)):
        with staged(job, output) as stage:
            _write_papers(job, papers, stage)
            write_with(recorder.entry, ledger, stage.file_to_record(ledger))
        return stage.published
    append(ledger, recorder.entry)
    return []
