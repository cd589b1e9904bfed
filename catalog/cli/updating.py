"""Commands that keep a printed catalog current."""

from typing import Any

import click

from catalog.cli import common
from catalog.cli.common import running


def _ask(loss: str) -> bool:
    try:
        return click.confirm(f"{loss}. Publish all the same?", err=True)
    except click.Abort:  # nobody is there to answer
        click.echo(err=True)
        return False


@click.command()
@click.argument("name")
@common.reading
@common.printing
@common.book
@common.only
@click.option("--supplement", is_flag=True, help="Publish a supplement, not a main edition.")
@click.option("--force", is_flag=True, help="Replace an edition of the same name.")
@click.option("--yes", is_flag=True, help="Go on even if most of the collection is missing.")
def publish(
    name: str, only: list[str] | None, supplement: bool, force: bool, yes: bool, **given: Any
) -> None:
    """Build the catalog, and record it as an edition that supplements start from.

    \b
    Example:
      catalog publish 2027
    """
    from catalog.pipeline import updating

    with running(given) as job:
        folder = common.output_folder(job, given)
        products = None if supplement else only or job.settings.output.products
        files = updating.publish(
            job, name, folder, products, given["strict"], force, lambda loss: yes or _ask(loss)
        )
    common.summarize(job, files, given)


@click.command()
@common.config
def editions(**given: Any) -> None:
    """List the editions that have been published.

    \b
    Example:
      catalog editions
    """
    from catalog.pipeline import updating

    with running(given) as job:
        for line in updating.list_editions(job.settings):
            click.echo(line)


@click.command()
@common.reading
@common.printing
@common.book
@common.since
def supplement(since: str | None, **given: Any) -> None:
    """Make a supplement of all changes since the last main edition.

    \b
    Example:
      catalog supplement new.mrc --since old.mrc
    """
    from catalog.pipeline import updating

    with running(given) as job:
        files = updating.supplement(job, since, common.output_folder(job, given), given["strict"])
    common.summarize(job, files, given)


@click.command()
@common.reading
@common.printing
@common.since
def proof(since: str | None, **given: Any) -> None:
    """Print the new, changed and held records, to read before publishing.

    \b
    Example:
      catalog proof
    """
    from catalog.pipeline import updating

    with running(given) as job:
        files = updating.proof(job, since, common.output_folder(job, given), given["strict"])
    common.summarize(job, files, given)


@click.command()
@common.reading
def corrections(**given: Any) -> None:
    """Show each corrected record before and after, and build nothing.

    \b
    Example:
      catalog corrections
    """
    from catalog.pipeline import updating

    with running(given, writes_to_screen=True) as job:
        for text in updating.preview_corrections(job):
            click.echo(text)
    common.mention_faults(job, given)


COMMANDS = publish, editions, supplement, proof, corrections
