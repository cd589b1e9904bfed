"""A new library's folder."""

import textwrap
from pathlib import Path

from catalog.configure import FILE_NAME
from catalog.diagnostics import CatalogError
from catalog.read.files import display_name
from catalog.reference import Setting, sections

_RECORDS = "records"
_OPENING = f"""\
# The settings of this library's catalog. Put your export or spreadsheet in the folder "{_RECORDS}",
# give the library's name below, and run:  catalog build
#
# A line that starts with # does nothing. To change a setting, take its # away and edit its value.
"""
_FILLED_IN = {"[library]": {"name": '"Our Library"'}, "[[source]]": {"files": f'["{_RECORDS}/*"]'}}


def start_folder(folder: Path) -> str:
    """Returns what to tell the user."""
    path = folder / FILE_NAME
    if path.exists():
        raise CatalogError(
            f"{display_name(path)} is there already; edit it, or name another folder."
        )
    try:
        (folder / _RECORDS).mkdir(parents=True, exist_ok=True)
        path.write_text(settings_file(), "utf-8")
    except OSError as error:
        raise CatalogError(
            f"{folder} cannot be written ({error.strerror}); name another."
        ) from None
    return (
        f"Made {display_name(path)}. Put your records in {display_name(folder / _RECORDS)}, "
        "then run “catalog build” beside that file."
    )


def settings_file() -> str:
    parts = [_OPENING]
    for header, settings in sections():
        filled = _FILLED_IN.get(header, {})
        if "." not in header and (filled or header[1] != "["):  # the rarer tables are in the manual
            parts += [f"\n{header}", *(_lines(each, filled.get(each.name)) for each in settings)]
    return "\n".join(parts)


def _lines(setting: Setting, value: str | None) -> str:
    choices = f" One of: {', '.join(setting.choices)}." if setting.choices else ""
    comment = textwrap.fill(
        setting.meaning + choices, 98, initial_indent="# ", subsequent_indent="# "
    )
    line = f"{setting.name} = {value}" if value else f"# {setting.name} = {setting.default}"
    return f"{comment}\n{line}\n"
