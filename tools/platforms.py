"""The computers that the README names, and what pip must be told to fetch wheels for one.

Run by itself, it checks that each has a wheel of everything, so that installing needs no compiler:

    python tools/platforms.py
"""

import json
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement

ROOT = Path(__file__).absolute().parent.parent
PYTHONS = "3.11", "3.12", "3.13", "3.14"


class Platform(NamedTuple):
    tags: list[str]
    system: str  # this and the next two as requirements' markers know them
    machine: str
    version: str = ""
    pythons: tuple[str, ...] = PYTHONS


def _linux(machine: str) -> Platform:
    tags = [f"manylinux_2_{minor}_{machine}" for minor in range(17, 29)]
    return Platform([*tags, f"manylinux2014_{machine}"], "linux", machine)


def _mac(release: int, machine: str, pythons: tuple[str, ...] = PYTHONS) -> Platform:
    kernel = f"Darwin Kernel Version {release + 9}.0.0"
    return Platform([f"macosx_{release}_0_{machine}"], "darwin", machine, kernel, pythons)


PLATFORMS = {
    "Windows": Platform(["win_amd64"], "win32", "AMD64"),
    "Linux on Intel or AMD": _linux("x86_64"),
    "Linux on ARM": _linux("aarch64"),
    "macOS 15 on Apple chips": _mac(15, "arm64"),
    "macOS 15 on Intel": _mac(15, "x86_64"),
    "macOS 14 on Apple chips": _mac(14, "arm64", PYTHONS[:3]),
    "macOS 14 on Intel": _mac(14, "x86_64", PYTHONS[:3]),
    "macOS 13 on Intel": _mac(13, "x86_64", PYTHONS[:3]),
}


def pip_install(
    platform: Platform, python: str, target: Path, *options: str, wanted: Iterable[str] = ()
) -> str:
    """Has pip put wheels into the target, by default our dependencies'. Returns what it prints."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pinned = (ROOT / "constraints.txt").read_text("utf-8").splitlines()

    def plainly(lines: Iterable[str]) -> list[str]:  # pip would judge markers by this computer
        return [f"{r.name}{r.specifier}" for r in requirements_for(platform, python, lines)]

    with tempfile.TemporaryDirectory() as scratch:
        constraints = Path(scratch, "constraints.txt")
        constraints.write_text("\n".join(plainly(pinned)), "utf-8")
        command = [
            sys.executable, "-m", "pip", "install", "--quiet", "--only-binary", ":all:",
            "--target", str(target), "--constraint", str(constraints), "--python-version", python,
            *(f"--platform={tag}" for tag in platform.tags), *options,
            *plainly(wanted or project["dependencies"]),
        ]  # fmt: skip
        return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


def requirements_for(platform: Platform, python: str, lines: Iterable[str]) -> list[Requirement]:
    facts = {
        "sys_platform": platform.system,
        "platform_system": {"win32": "Windows"}.get(platform.system, platform.system.title()),
        "platform_machine": platform.machine,
        "platform_version": platform.version,
        "python_version": python,
        "python_full_version": f"{python}.0",
    }
    requirements = (Requirement(line) for line in lines if not line.startswith("#"))
    return [each for each in requirements if not each.marker or each.marker.evaluate(facts)]


def main() -> None:
    failures = 0
    for name, platform in PLATFORMS.items():
        for python in platform.pythons:
            try:
                report = pip_install(platform, python, Path("unused"), "--dry-run", "--report", "-")
                outcome = f"{len(json.loads(report)['install'])} wheels"
            except subprocess.CalledProcessError as error:
                failures += 1
                outcome = next(line for line in error.stderr.splitlines() if "ERROR" in line)
            print(f"{name}, Python {python}: {outcome[:200]}", flush=True)
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
