"""How well `catalog duplicates` agrees with pairs that others have labelled.

    python benchmarks/duplicates.py RECORDS PAIRS.csv

The command runs over the whole file. PAIRS.csv has two ids and a label, 1 for the same edition.
Only labelled pairs are scored, since nothing is known of the rest.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def verdicts(records: str) -> dict[frozenset[str], str]:
    with tempfile.TemporaryDirectory() as folder:
        command = ["-m", "catalog", "duplicates", records, "--format", "csv", "-q", "-o", folder]
        listed = subprocess.check_output([sys.executable, *command], encoding="utf-8")
    rows = csv.DictReader(listed.split("\n"))
    return {frozenset((row["id"], row["other_id"])): row["verdict"] for row in rows}


def main(records: str, pairs: str) -> None:
    started = time.monotonic()
    found = verdicts(records)
    print(f"{len(found):,} pairs listed in {time.monotonic() - started:.0f} s")
    _, *rows = csv.reader(Path(pairs).read_text("utf-8").splitlines())
    labels = {frozenset(ids): label == "1" for *ids, label in rows}
    for accepted in ["same"], ["same", "review"]:
        claimed = [is_same for pair, is_same in labels.items() if found.get(pair) in accepted]
        right, true = sum(claimed), sum(labels.values())
        print(
            f"{' with '.join(accepted)}: precision {right / len(claimed):.2%} "
            f"({right:,} of {len(claimed):,}), recall {right / true:.2%} ({right:,} of {true:,})"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
