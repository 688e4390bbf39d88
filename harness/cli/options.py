"""The arguments that several commands share."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from harness.common.display import printable
from harness.errors import InputError

if TYPE_CHECKING:
    from harness.problem.instance import Instance

File = Annotated[Path, Argument(help="A matrix or a graph, in any format that the harness reads.")]
Format = Annotated[str | None, Option(help="By default, found from the content and the extension.")]
Transpose = Annotated[bool, Option("--transpose", help="The file's columns are the rows.")]
Invert = Annotated[bool, Option("--invert", help="Swap 0s and 1s, as for a demand matrix.")]
Sheet = Annotated[str | None, Option(help="The sheet of a workbook.")]
Columns = Annotated[
    str | None,
    Option(metavar="LIST", help="Only these columns: labels, or positions from 1, as in 2,4-9."),
]
Range = Annotated[
    str | None, Option("--range", metavar="A1:F20", help="Only these cells, with their labels.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Params = Annotated[
    list[str] | None,
    Option("--param", "-p", metavar="KEY=VALUE", help="One more parameter; may be repeated."),
]


def parse_params(settings: list[str] | None) -> dict[str, Any]:
    """A value is read as JSON if it can be, such as 3, 0.5 or true, and else as text."""
    params: dict[str, Any] = {}
    for setting in settings or []:
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--param takes KEY=VALUE, not {setting!r}")
        if key in params:
            raise InputError(f"{key} is given twice")
        try:
            params[key] = json.loads(value)
        except ValueError:
            params[key] = value
    return params


def describe(instance: "Instance") -> str:
    """A line on the matrix and how it was read, then a line for each warning."""
    shape = f"{instance.rows} x {instance.cols}, {instance.ones} ones"
    warnings = (f"warning: {warning}" for warning in instance.warnings)
    lines = [f"{instance.name}: {shape}, read as {instance.source}", *warnings]
    return "\n".join(map(printable, lines))
