"""Writes the pages of the manual that come from the code: make docs."""

from collections.abc import Iterator
from pathlib import Path

import click

from catalog.cli import main
from catalog.settings.reference import sections

DOCS = Path(__file__).parent
_GENERATED = "This page is made from the code, by `make docs`."


def settings_page() -> str:
    lines = [
        "# Settings",
        "",
        "Everything that `catalog.toml` can hold. An unknown key is an error, and a file's name is taken",
        "from the folder that holds `catalog.toml`. `NAME` is a name of your own choosing. `[phrases]`",
        "takes any of [the phrases](styles.md). Capitals do not count in a key or in one of its choices,",
        "and a path may have backslashes.",
        _GENERATED,
    ]
    for header, settings in sections():
        lines += ["", f"## `{header}`", "", "| Key | Default | Meaning |", "|---|---|---|"]
        for each in settings:
            choices = f" One of: `{'`, `'.join(each.choices)}`." if each.choices else ""
            default = f"`{each.default}`" if each.default else ""
            lines.append(f"| `{each.name}` | {default} | {each.meaning}{choices} |")
    return "\n".join([*lines, ""])


def commands_page() -> str:
    opening = [
        "# Commands",
        "",
        "A command reads the files that you name, or else those in `catalog.toml`. Its exit status is 0",
        "when it is done, 1 when it failed, and 2 for a wrong call or setting.",
        _GENERATED,
    ]
    return "\n".join(
        [
            *opening,
            *_commands(
                click.Context(main, info_name="catalog", terminal_width=96, **main.context_settings)
            ),
            "",
        ]
    )


def _commands(context: click.Context) -> Iterator[str]:
    yield f"\n## {context.command_path}\n\n```text\n{context.get_help()}\n```"
    for name, command in getattr(context.command, "commands", {}).items():
        yield from _commands(click.Context(command, context, name))


if __name__ == "__main__":
    (DOCS / "settings.md").write_text(settings_page(), "utf-8")
    (DOCS / "commands.md").write_text(commands_page(), "utf-8")
