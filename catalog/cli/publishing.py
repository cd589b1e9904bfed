"""Commands that turn records into publications."""

import sys
from pathlib import Path
from typing import Any

import click

from catalog.cli import common
from catalog.cli.common import choice, running

_PRODUCTS = "book", "shelflist"


def _products(context: click.Context, option: click.Parameter, text: str) -> set[str]:
    names = {name.strip() for name in text.split(",")}
    if unknown := names - set(_PRODUCTS):
        raise click.BadParameter(
            f"there is no product “{min(unknown)}”; choose from {', '.join(_PRODUCTS)}."
        )
    return names


@click.command()
@click.argument("folder", type=common.PATH, default=".", metavar="[DIR]")
def init(folder: Path) -> None:
    """Start a library's folder, with a catalog.toml to fill in.

    \b
    Example:
      catalog init town-library
    """
    from catalog.starter import start_folder

    click.echo(start_folder(folder))


@click.command()
@common.reading
@common.printing
@click.option(
    "--only", default="book,shelflist", callback=_products, metavar="PRODUCTS",
    help=f"What to make, from {','.join(_PRODUCTS)}.",
)  # fmt: skip
def build(only: set[str], **given: Any) -> None:
    """Make the book catalog and the shelf list, with a report on the records.

    \b
    Example:
      catalog build export.mrc -o build
    """
    _build(only, given)


def _build(products: set[str], given: dict[str, Any]) -> None:
    from catalog import pipeline

    with running(given) as job:
        files = pipeline.build(job, common.output_folder(job, given), products, given["strict"])
    common.summarize(job, files, given)


@click.command()
@common.reading
@common.printing
@choice("--form", "brief full", "With boxes to tick, or with descriptions and tracings.")
def shelflist(**given: Any) -> None:
    """Make the shelf list, as PDF and CSV.

    \b
    Example:
      catalog shelflist export.mrc --form full
    """
    _build({"shelflist"}, given)


@click.command()
@common.reading
@choice("--format", "text jsonl csv", "How to write them.", default="text")
@click.option("--explain", is_flag=True, help="Show why each entry files where it does.")
def entries(format: Any, explain: bool, **given: Any) -> None:
    """Write the catalog's entries in their order.

    \b
    Example:
      catalog entries export.mrc --explain
    """
    from catalog import pipeline
    from catalog.products.listing import write_listing

    with running(given, writes_to_screen=True) as job:
        write_listing(pipeline.entries(job, explain), format, explain, sys.stdout)
    common.mention_faults(job, given)


@click.command()
@common.reading
@choice("--format", "text json", "How to write the report.", default="text")
def check(format: str, **given: Any) -> None:
    """Report the faults in the records, and build nothing.

    \b
    Example:
      catalog check export.mrc
    """
    from catalog import pipeline
    from catalog.products import report

    with running(given) as job:
        pipeline.check(job)
    click.echo((report.as_json if format == "json" else report.as_text)(job.report), nl=False)
    pipeline.insist(job, given["strict"], "they are listed above")


@click.command()
@common.reading
@click.option(
    "-o", "--output", type=common.PATH, metavar="FILE", required=True,
    help="The file to write: .mrc, .xml, .json, .mrk or .csv.",
)  # fmt: skip
def export(**given: Any) -> None:
    """Write the corrected, merged collection to one file.

    \b
    Example:
      catalog export books.xlsx -o books.mrc
    """
    from catalog import pipeline

    with running(given) as job:
        pipeline.export(job, given["output"], given["strict"])
    common.summarize(job, [given["output"]], given)


COMMANDS = init, build, shelflist, entries, check, export
