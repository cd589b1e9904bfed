"""With no folder: starting a library, or opening one."""

import os
from contextlib import suppress
from pathlib import Path

import icu
from flask import Blueprint, render_template, request

from catalog.app.desk import the_desk, the_library
from catalog.app.pages.frame import Answer
from catalog.app.settings_file import SettingsFile
from catalog.app.uploads import free_path, safe_name
from catalog.errors import CatalogError
from catalog.run.configuration import FILE_NAME, load_settings

routes = Blueprint("starting", __name__)

_A4_HEIGHT = 297  # millimetres


def _home() -> Path:
    """Returns the folder in which new libraries are started."""
    if chosen := os.environ.get("CATALOG_LIBRARIES"):
        return Path(chosen).absolute()
    documents = Path.home() / "Documents"
    return (documents if documents.is_dir() else Path.home()) / "Book Catalog"


@routes.get("/start")
def page() -> str:
    libraries = {path.parent: _name_in(path) for path in sorted(_home().glob(f"*/{FILE_NAME}"))}
    return render_template("start.html", home=_home(), libraries=libraries)


def _name_in(settings_file: Path) -> str:
    with suppress(CatalogError):
        if name := load_settings(settings_file).library.name:
            return name
    return settings_file.parent.name


@routes.post("/start")
def start() -> Answer:
    name = " ".join(request.form["name"].split()) or "Our Library"
    folder = free_path(_home() / safe_name(name.replace(".", ""), "Our Library"))
    the_desk().open(folder)
    library = the_library().folder
    draft = new_settings()
    draft.set("library", "name", name)
    library.change("", draft.contents())
    library.history.clear()
    return {"go": "/books"}


@routes.post("/open")
def open_() -> Answer:
    typed = request.form["folder"].strip().strip('"')  # as Windows copies a path
    folder = Path(os.path.expanduser(typed))  # noqa: PTH111 (it must not raise)
    folder = folder.parent if folder.name == FILE_NAME else folder
    if not (typed and os.path.isfile(folder / FILE_NAME)):  # noqa: PTH113 (nor this)
        raise CatalogError(
            f"There is no {FILE_NAME} in “{typed}”, so it is not a library’s folder. "
            "Check the name, or start a new library."
        )
    the_desk().open(folder)
    return {"go": "/books"}


def new_settings() -> SettingsFile:
    """Returns a draft of the settings. A new library's has the paper of the browser's country."""
    folder = the_library().folder
    draft = SettingsFile(folder)
    if not folder.settings_file.exists():
        tag = (request.accept_languages.best or "en").replace("-", "_")
        height, _ = icu.LocaleData(icu.Locale(tag).addLikelySubtags().getName()).getPaperSize()
        if height == _A4_HEIGHT:
            draft.set("output", "paper", "a4")
    return draft
