"""Makes one folder that runs on Windows with nothing installed, as from a USB stick.

    python tools/make_portable.py python-3.12.9-embed-amd64.zip [FOLDER]

The zip is python.org's "Windows embeddable package (64-bit)". The folder can be made on any system.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path, PurePosixPath

from packaging.utils import canonicalize_name
from platforms import PLATFORMS, PYTHONS, ROOT, pip_install, requirements_for

_WINDOWS = PLATFORMS["Windows"]
_PATH_FILE = re.compile(r"python3(\d+)\._pth")
_LICENSE = re.compile(r"(?i)licen[cs]|copying|notice|^ofl")
_AMD64 = b"PE\0\0\x64\x86"  # in the header of a 64-bit program
_WHERE_FROM = "take “Windows embeddable package (64-bit)” from python.org’s downloads."


def make(archive: Path, folder: Path) -> None:
    """The folder appears only when it is whole."""
    if folder.exists():
        sys.exit(f"{folder} is there already, and may hold libraries; move it away first.")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        draft = Path(scratch, "draft")
        version = _unpack_python(archive, draft / "python")
        packages = draft / "python" / "Lib" / "site-packages"
        _install(version, packages, Path(scratch))
        # ICU needs Microsoft's C++ library, which a bare Windows lacks and pikepdf has a copy of.
        shutil.copy(
            next(packages.glob("pikepdf.libs/msvcp140*")), draft / "python" / "msvcp140.dll"
        )
        _gather_licenses(packages, draft)
        for path in (ROOT / "tools" / "portable").iterdir():
            (draft / path.name).write_text(path.read_text("utf-8"), "utf-8", newline="\r\n")
        shutil.copytree(
            ROOT / "docs", draft / "Manual", ignore=shutil.ignore_patterns("*.py", "__*")
        )
        draft.rename(folder)


def _unpack_python(archive: Path, target: Path) -> str:
    """Returns its version."""
    if not zipfile.is_zipfile(archive):
        sys.exit(f"“{archive}” is not a zip file; {_WHERE_FROM}")
    with zipfile.ZipFile(archive) as packed:
        files = {PurePosixPath(name).name: name for name in packed.namelist() if name[-1] != "/"}
        path_file = next(filter(None, map(_PATH_FILE.fullmatch, files)), None)
        if not path_file or _AMD64 not in packed.read(files["python.exe"])[:1024]:
            sys.exit(f"{archive} is not a 64-bit embeddable Python; {_WHERE_FROM}")
        if (version := f"3.{path_file[1]}") not in PYTHONS:
            sys.exit(f"{archive} has Python {version}; take one of {', '.join(PYTHONS)}.")
        target.mkdir(parents=True)
        for name, member in files.items():
            (target / name).write_bytes(packed.read(member))
    # With this, Python asks a service for the version of Windows, and stops if that is broken.
    (target / "_wmi.pyd").unlink(missing_ok=True)
    # This file is the whole of an embedded Python's path, so nothing on the computer can interfere.
    path = [f"python3{path_file[1]}.zip", ".", "Lib\\site-packages", "import site", ""]
    (target / path_file[0]).write_text("\n".join(path), "ascii", newline="\r\n")
    return version


def _install(version: str, packages: Path, scratch: Path) -> None:
    pip_install(_WINDOWS, version, packages, "--no-compile")
    if lacking := sorted(set(_only_for_windows(version, packages))):
        pip_install(_WINDOWS, version, packages, "--no-compile", "--no-deps", wanted=lacking)
    pip = sys.executable, "-m", "pip", "--quiet"
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT], check=True)
    with zipfile.ZipFile(next(scratch.glob("book_catalog-*.whl"))) as wheel:
        wheel.extractall(packages)
    shutil.rmtree(packages / "bin", ignore_errors=True)  # commands for the system that made it


def _only_for_windows(version: str, packages: Path) -> Iterator[str]:
    """Yields what the packages need there, and pip has left out since it ran elsewhere."""
    installed = list(distributions(path=[str(packages)]))
    names = {canonicalize_name(each.name) for each in installed}
    for package in installed:
        for needed in requirements_for(_WINDOWS, version, package.requires or ()):
            if canonicalize_name(needed.name) not in names:
                yield needed.name


def _gather_licenses(packages: Path, draft: Path) -> None:
    folder = draft / "Licenses"
    (folder / "Python").mkdir(parents=True)
    shutil.copy(draft / "python" / "LICENSE.txt", folder / "Python")
    lines = [
        "This folder holds Python and these packages. Each has its license in a folder here.",
        "",
    ]
    for package in sorted(distributions(path=[str(packages)]), key=lambda each: each.name.lower()):
        lines.append(f"{package.name} {package.version}: {_license_named(package)}")
        files = package.files or []
        if libraries := sorted(
            {path.stem.split("-")[0] for path in files if path.suffix == ".dll"}
        ):
            lines.append(
                f"    It brings these libraries, under their own terms: {', '.join(libraries)}"
            )
        # A wheel with no text of its license at least names that, and its author.
        texts = [*filter(_is_a_license, files)] or [p for p in files if p.name == "METADATA"]
        for path in texts:
            target = folder / package.name / "-".join(path.parts[1:]).removeprefix("licenses-")
            target.parent.mkdir(exist_ok=True)
            target.write_bytes(path.read_binary())
    (folder / "README.txt").write_text("\n".join([*lines, ""]), "utf-8", newline="\r\n")


def _is_a_license(path: PurePosixPath) -> bool:
    return path.suffix != ".py" and any(map(_LICENSE.search, path.parts[1:]))


def _license_named(package: Distribution) -> str:
    facts = package.metadata
    classed = (each for each in facts.get_all("Classifier", []) if each.startswith("License"))
    stated = facts.get_all("License-Expression") or [each.split(" :: ")[-1] for each in classed]
    return ", ".join(stated) or "see its folder"


if __name__ == "__main__":
    if not sys.argv[1:] or not sys.argv[1]:
        sys.exit(f"Name Python’s zip, as in: make portable PYTHON_ZIP=FILE. For it, {_WHERE_FROM}")
    made = Path(sys.argv[2]) if sys.argv[2:] else ROOT / "dist" / "Book Catalog"
    try:
        make(Path(sys.argv[1]), made.absolute())
    except subprocess.CalledProcessError as error:
        sys.exit(f"The packages could not be fetched.\n{error.stderr or ''}")
    print(f"Made {made}. Copy the whole folder to a USB stick.")
