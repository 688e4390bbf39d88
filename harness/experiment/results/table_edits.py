"""Compare the CSV files of a folder with the tables that its records give."""

import csv
import io
import math
from collections import Counter
from collections.abc import Iterator

from harness.experiment.results.contents import Contents
from harness.experiment.results.finding import Finding

Key = tuple[str, str, str, int]


def table_edits(results: Contents) -> Iterator[Finding]:
    """Each row of a CSV file that the records contradict.

    A later version may add columns and checks, so a file that lacks some is not edited.
    """
    for name, content in results.unverified_tables.items():
        file = results.folder / f"{name}.csv"
        found = content.decode("utf-8-sig", errors="replace").replace("\r\n", "\n")
        expected = results.table(name).csv().replace("\r\n", "\n")
        if found == expected:
            continue
        try:
            stored, derived = _rows(found), _rows(expected)
        except (csv.Error, KeyError):
            yield Finding("edited", f"{file.name} is no longer the table that was written")
            continue
        for key, row in stored.items():
            if key not in derived:
                yield Finding("edited", f"{file.name} has a row that no record gives", *key[:2])
            for column, cell in derived.get(key, {}).items():
                if column in row and not _same(row[column], cell):
                    detail = (
                        f"{file.name} has {column} = {row[column]!r}, the records give {cell!r}"
                    )
                    yield Finding("edited", detail, *key[:2])
        checks = {key[2] for key in stored} | {"", "guarantee"}
        for key, row in derived.items():
            # Release 0.1 wrote no row for the guarantee of a run without an order.
            without_order = key[2] == "guarantee" and not row["left"]
            if key not in stored and key[2] in checks and not without_order:
                yield Finding("edited", f"{file.name} lacks a row", *key[:2])


def _rows(text: str) -> dict[Key, dict[str, str]]:
    rows = {}
    seen: Counter[tuple[str, str, str]] = Counter()
    for row in csv.DictReader(io.StringIO(text, newline=""), restval=""):
        names = (row["instance"], row["solver"], row.get("check", ""))
        seen[names] += 1
        rows[(*names, seen[names])] = row
    return rows


def _same(stored: str, derived: str) -> bool:
    """Equal, or as a spreadsheet would save it again: 45.0 for 45, TRUE for True."""
    try:
        return stored == derived or math.isclose(float(stored), float(derived), rel_tol=1e-12)
    except ValueError:
        return derived in ("True", "False") and stored.title() == derived
