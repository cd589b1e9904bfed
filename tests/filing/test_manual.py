"""Each example in docs/filing.md is a list in the right order, which is shuffled and filed again."""

import re
import subprocess
import sys

import pytest

from filing import call_number_key
from tests.support import ROOT, configure, entries, record, shared

MANUAL = (ROOT / "docs" / "filing.md").read_text("utf-8")
ORDERS = re.findall(r"```order ?(.*)\n([^`]+)```", MANUAL)
SHELVES = re.findall(r"```shelf (\w+)\n([^`]+)```", MANUAL)


def smallest_record(id, line):
    line, _, language = line.partition(" @")
    fields = [line[:6] + line[7:]]
    if line[0] != "1" and not line.startswith("245 0"):
        fields.append("100 1#$aZz, Author.")
    if not line.startswith("245"):
        fields.append("245 00$aZz.")
    return record(*fields, id=id, language=language or "eng")


@pytest.mark.parametrize(("switches", "block"), ORDERS, ids=[f"{s} {b[9:30]}" for s, b in ORDERS])
def test_headings(switches, block):
    lines = block.splitlines()
    ids = [f"r{99 - number}" for number in range(len(lines))]  # a tie would file them backwards
    settings = [pair.replace("=", ' = "') + '"' for pair in switches.split()]
    configure("\n".join(["[filing]", *settings]), *map(smallest_record, ids[::-1], lines[::-1]))
    wanted = [(id, line[:3]) for id, line in zip(ids, lines, strict=True)]
    assert [pair for e in entries() if (pair := (e["id"], e["tag"])) in wanted] == wanted


@pytest.mark.parametrize(("scheme", "block"), SHELVES)
def test_call_numbers(scheme, block):
    numbers = block.splitlines()
    keys = [call_number_key(text, scheme) for text in numbers]
    assert keys == sorted(set(keys))


def test_the_manual_has_examples():
    assert len(ORDERS) > 20
    assert len(SHELVES) == 4


@pytest.mark.parametrize(("folder", "most_wrong"), [("filing", 0), ("call-numbers", 2)])
def test_published_orders(folder, most_wrong):
    command = [sys.executable, shared("tools/check-filing"), *shared(f"cases/{folder}").iterdir()]
    output = subprocess.run(command, capture_output=True, text=True).stdout
    right, total = map(int, re.search(r"(\d+) of (\d+) pairs", output).groups())
    assert total - right <= most_wrong < total, output
