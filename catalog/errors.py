"""Errors that stop the run. Apart from the diagnostics, since every command starts with them."""


class CatalogError(Exception):
    """The work cannot be done. The message names the file, the place and the cure."""


class SettingError(CatalogError):
    """A setting, an option or one of the library's own rule files is wrong."""
