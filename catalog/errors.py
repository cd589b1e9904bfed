"""Errors that stop the run. Apart from the diagnostics, since every command starts with them."""

import errno
from pathlib import Path

_LONGEST_PATH = 247  # characters, of a folder on most Windows computers


class CatalogError(Exception):
    """The work cannot be done. The message names the file, the place and the cure."""


class SettingError(CatalogError):
    """A setting, an option or one of the library's own rule files is wrong."""


def cannot_write(error: OSError) -> str:
    name = str(error.filename or "A working file")
    cure = (
        "close any program that has it open, and see that the disk has room and may be written to"
    )
    if error.errno == errno.ENOTDIR:
        cure = "a part of that name is a file and not a folder, so choose another"
    elif error.errno == errno.ENAMETOOLONG or len(str(Path(name).absolute())) > _LONGEST_PATH:
        cure = "its name, with those of its folders, may be too long, so move the folder higher up"
    return f"{name} cannot be written ({error.strerror or error}); {cure}."


def unexpected(error: Exception) -> str:
    return (
        f"This is a fault in the program, not in your files ({type(error).__name__}: {error}). To "
        "report it, set the environment variable CATALOG_DEBUG to 1, run the command again, and "
        "send what it shows."
    )
