"""How often the kind of a name is told rightly from its bare text.

    python benchmarks/names.py RECORDS.mrc [--show]

Each main entry is reduced to its words, put in a spreadsheet cell as it stands and in capitals,
and read as any row is. The tag that comes out is compared with the cataloger's.
"""

import sys
from collections import Counter
from pathlib import Path

from catalog import read
from catalog.marc.punctuation import trim
from catalog.read.sheets.brief import Brief, Habits
from catalog.settings import Source

KINDS = {"100": "persons", "110": "bodies", "111": "meetings", "130": "uniform titles"}


def main_entries(path: Path) -> list[tuple[str, str]]:
    records = (read.parse(piece)[0] for piece in read.pieces(path, Source(files=())))
    fields = (record.main_entry for record in records if record)
    return [(f.tag, trim(f.text("abcdq" if f.tag == "100" else "abcdnqpl"))) for f in fields if f]


def told(text: str) -> str:
    entry = Brief({"title": ["Title"], "author": [text]}, Habits()).record().main_entry
    return entry.tag if entry else ""


def main(path: Path, show: bool) -> None:
    entries = main_entries(path)
    for case in "as written", "in capitals":
        results = Counter[tuple[str, str]]()
        for tag, text in entries:
            found = told(text.upper() if case == "in capitals" else text)
            results[tag, found] += 1
            if show and found != tag:
                print(tag, found, text, sep="\t")
        groups = {name: {tag} for tag, name in KINDS.items()} | {
            "bodies and meetings": {"110", "111"}
        }
        for name, tags in groups.items():
            total = sum(count for (tag, _), count in results.items() if tag in tags)
            right = sum(count for (tag, found), count in results.items() if {tag, found} <= tags)
            print(f"{case}, {name}: {right:,} of {total:,} ({right / (total or 1):.2%})")


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--show" in sys.argv)
