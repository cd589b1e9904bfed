"""Tries the portable folder under wine, and compares what it makes with what this system makes.

    python -m tools.check_portable python-3.12.9-embed-amd64.zip [RECORDS.mrc]

It needs Debian's wine, wine64 and binutils-mingw-w64-x86-64. With no records it takes the example's.
"""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path

import pypdfium2

from tests.sheets import xlsx

ROOT = Path(__file__).absolute().parent.parent
_SETTINGS = """\
library.name = "Bibliothèque du coin"
output.products = ["book", "browse", "ebook", "site", "shelflist", "cards", "labels"]
output.engine = "direct"
browse.booklet = true
source = [{ files = "records/*" }]
lists.all.title = "All our books"
"""
_DAY = "--date", "2026-12-01"
_COLUMNS = "title", "author", "year", "publisher", "subjects", "call_number"
_PATIENCE = 120  # seconds, for the app to start

Runner = Callable[..., bytes]


def _here(folder: Path, *arguments: str) -> bytes:
    command = sys.executable, "-m", "catalog", *arguments
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout


def _windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def _wine(*command: str, folder: Path | None = None) -> bytes:
    """Wine's Python cannot start unless each of its streams is a pipe."""
    done = subprocess.run(["wine", *command], cwd=folder, input=b"", capture_output=True)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout


def _set_up_wine(scratch: Path) -> None:
    # "n" keeps wine from standing in for a library that a bare Windows lacks.
    overrides = "msvcp140=n;mscoree,mshtml="
    os.environ.update(
        WINEPREFIX=str(scratch / "wine"), WINEDEBUG="-all", WINEDLLOVERRIDES=overrides
    )
    os.environ["LC_ALL"] = "C.UTF-8"  # by which wine reads the names of files
    _wine("wineboot", "-i")
    _wine("winecfg", "-v", "win10")
    # Windows 10 has this library, and wine 8 does not.
    definition = scratch / "bcryptprimitives.def"
    definition.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
    library = scratch / "wine/drive_c/windows/system32/bcryptprimitives.dll"
    if not library.exists():
        linker = "x86_64-w64-mingw32-ld", "--shared", "--entry=0"
        subprocess.run([*linker, "-o", library, definition], check=True)


def _inputs(scratch: Path, records: Path) -> Iterator[Path]:
    """Yields the records as MARC, and as a workbook."""
    _here(scratch, "export", str(records), "-q", "-o", "Export d’été.mrc")
    yield scratch / "Export d’été.mrc"
    _here(scratch, "export", str(records), "-q", "-o", "rows.csv")
    with (scratch / "rows.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [[row[name] for name in _COLUMNS] for row in csv.DictReader(file)]
    (scratch / "Livres d’été.xlsx").write_bytes(xlsx([_COLUMNS, *rows]))
    yield scratch / "Livres d’été.xlsx"


def _products(run: Runner, folder: Path, records: Path) -> dict[str, object]:
    """Makes everything, and returns the entries, the text of each page, and the other files."""
    (folder / "records").mkdir(parents=True)
    shutil.copy(records, folder / "records")
    (folder / "catalog.toml").write_text(_SETTINGS, "utf-8")
    run(folder, "publish", "2026", "--where", "year < 1990", "-q", *_DAY)
    for command in ["build"], ["list", "all"], ["headings"], ["supplement", "--since", "2026"]:
        run(folder, *command, "-q", *_DAY)
    made: dict[str, object] = {"entries": run(folder, "entries", "-q").splitlines()}
    for path in (folder / "build").rglob("[!.]*.*"):
        if path.stem == "report":  # which names files as each system does
            continue
        name = path.relative_to(folder).as_posix()
        if path.suffix == ".pdf":
            with pypdfium2.PdfDocument(path) as document:
                made[name] = [page.get_textpage().get_text_range() for page in document]
        else:
            made[name] = path.read_bytes() if path.suffix in (".csv", ".html", ".js") else "there"
    return made


def _first_page(portable: Path, scratch: Path) -> str:
    """Double-clicks the starter, with a browser that only writes down its address."""
    noted = scratch / "address.txt"
    (scratch / "browser.py").write_text(
        f"import sys; open(r'{_windows_path(noted)}', 'w').write(sys.argv[1])"
    )
    python, script = (
        _windows_path(each).replace("\\", "/")
        for each in (portable / "python" / "pythonw.exe", scratch / "browser.py")
    )
    command = ["wine", "cmd", "/c", _windows_path(portable / "Book Catalog.cmd")]
    environment = os.environ | {"BROWSER": f'"{python}" "{script}" %s'}
    subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    deadline = time.monotonic() + _PATIENCE
    while not (noted.exists() and noted.read_text()):
        if time.monotonic() > deadline:
            sys.exit("The app opened no browser.")
        time.sleep(0.5)
    direct = urllib.request.ProxyHandler({})
    browser = urllib.request.build_opener(direct, urllib.request.HTTPCookieProcessor())
    return str(browser.open(noted.read_text()).read().decode())


def main(archive: str, records: str = str(ROOT / "examples/town-library/books.mrk")) -> None:
    failures = []
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        portable = scratch / "Clé USB à moi" / "Book Catalog"
        subprocess.run(
            [sys.executable, ROOT / "tools/make_portable.py", archive, portable], check=True
        )
        os.environ["CATALOG_CACHE"] = "off"
        _set_up_wine(scratch)

        def there(folder: Path, *arguments: str) -> bytes:
            return _wine(
                "cmd",
                "/c",
                "call",
                _windows_path(portable / "catalog.cmd"),
                *arguments,
                folder=folder,
            )

        try:
            for each in _inputs(scratch, Path(records).absolute()):
                ours = _products(_here, scratch / "here" / each.stem, each)
                theirs = _products(there, portable / "Libraries" / each.stem, each)
                differing = sorted(n for n in ours | theirs if ours.get(n) != theirs.get(n))
                print(f"{each.name}: {len(ours) - 1} files; differing: {differing}")
                failures += differing
            is_served = "Start a new library" in _first_page(portable, scratch)
            print(f"The app’s first page is served: {is_served}")
        finally:
            subprocess.run(["wineserver", "--kill"], check=False)
    sys.exit(bool(failures) or not is_served)


if __name__ == "__main__":
    main(*sys.argv[1:])
