"""JSON: a list of rows, an object around one, or what ``DataFrame.to_json`` writes.

A row is a list, or a string like "0110". An object holds the rows as ``matrix``, and may have
``row_labels``, ``col_labels`` and ``planted_order``. Lists of records, also with one record on each
line, go to ``json_records``.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from harness.errors import InputError
from harness.problem.bounds import known_optimum
from harness.problem.instance import Instance
from harness.problem.scoring import as_order
from harness.sources.formats.base import File, Format, error_at
from harness.sources.formats.json_records import fields_of, read_records
from harness.sources.objects import as_instance

_NOT_SPACE = re.compile(r"\S")


def _read(file: File) -> Instance:
    value = _parse(file.text)
    record = value if isinstance(value, dict) else {"matrix": value}
    rows = record.get("matrix", record.get("data"))
    if isinstance(rows, list) and _are_objects(rows):
        return read_records(rows, file.selection)
    instance = _from_columns(record) if _are_objects(record.values()) else _from_rows(rows, record)
    return file.selection.apply(instance) if file.selection else instance


def _parse(text: str) -> Any:
    """One JSON value, or the list of the records in a file that has one on each line."""
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    values, lines, position, line = [], [], 0, 1
    try:
        while start := _NOT_SPACE.search(text, position):
            line += text.count("\n", position, start.start())
            value, position = decoder.raw_decode(text, start.start())
            values.append(value)
            lines.append(line)
            line += text.count("\n", start.start(), position)
    except json.JSONDecodeError as error:
        raise error_at(error.lineno, f"invalid JSON: {error.msg}") from None
    except (RecursionError, ValueError) as error:
        raise InputError(str(error)) from None
    if len(values) == 1:
        return values[0]
    if values and not (_are_objects(values) and values[0].keys().isdisjoint({"matrix", "data"})):
        raise error_at(lines[1], "a second matrix, or another JSON value, begins here")
    return values


def _from_rows(rows: Any, record: dict[str, Any]) -> Instance:
    if not isinstance(rows, list):
        raise InputError('the JSON is neither a list of rows nor an object with one as "matrix"')
    instance = as_instance(rows)
    order = record.get("planted_order")
    return replace(
        instance,
        row_labels=_labels(record.get("row_labels", record.get("index"))),
        col_labels=_labels(record.get("col_labels", record.get("columns"))),
        source="JSON list of rows",
        planted_order=None if order is None else tuple(as_order(order, instance.rows).tolist()),
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"the key {key!r} appears twice in one object")
        record[key] = value
    return record


def _are_objects(values: Iterable[Any]) -> bool:
    return {type(value) for value in values} == {dict}


def _from_columns(columns: dict[str, dict[str, Any]]) -> Instance:
    """Read one object for each column, which is what pandas writes by default."""
    rows = fields_of(list(columns.values()))
    return replace(
        as_instance(list(rows.values())),
        row_labels=tuple(rows),
        col_labels=tuple(columns),
        source="JSON, an object per column",
        warnings=(
            "Each JSON object was read as a column, as pandas writes them. "
            "If each is a row, use --transpose.",
        ),
    )


def _labels(value: Any) -> tuple[str, ...] | None:
    return tuple(map(str, value)) if isinstance(value, list) else None


def _write(instance: Instance) -> bytes:
    keys = ("name", "row_labels", "col_labels", "planted_order")
    known = {key: getattr(instance, key) for key in keys if getattr(instance, key)}
    if (optimum := known_optimum(instance)) is not None:
        known["optimum"] = optimum
    head = "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in known.items())
    rows = ",\n".join(f"    {row.tolist()}" for row in instance.matrix)
    return f'{{\n{head}  "matrix": [\n{rows}\n  ]\n}}\n'.encode()


def _recognise(file: File) -> object:
    """Whether the text starts like JSON. "[[0 1" does not: that is how NumPy prints an array."""
    return re.match(r'\s*(\[\s*(["{]|\[(?! ?[\w.]+( +\w|\]\s+\[)))|\{\s*")', file.text)


JSON = Format(_read, _write, (".json",), _recognise, selects=True)
