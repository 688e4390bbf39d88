"""``bandpass hunt``."""

import json
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from harness.cli import options
from harness.common.display import printable

if TYPE_CHECKING:
    from harness.problem.instance import Instance

_DRAWN_CELLS = 2_000


def command(
    out: Annotated[Path, Option(help="The file for the best find.")],
    solver: Annotated[
        str, Option("--solver", "-s", help="A built-in solver, or your own module:function.")
    ] = "approx",
    param: options.Params = None,
    rows: Annotated[int | None, Option(help="The most rows; by default 8.")] = None,
    cols: Annotated[int | None, Option(help="The most columns; by default 12.")] = None,
    time_limit: Annotated[float, Option(help="In seconds, for the whole hunt.")] = 30,
    seed: Annotated[int, Option(help="The same seed tries the same matrices.")] = 0,
    steps: Annotated[
        int | None, Option(help="Stop after so many matrices, to repeat a hunt exactly.")
    ] = None,
    slack: Annotated[
        str | None,
        Option(metavar="CHECK", help="Minimise left/right of this check of the audit instead."),
    ] = None,
    start: Annotated[
        Path | None, Option(metavar="FILE", help="Begin with this matrix, and take its shape.")
    ] = None,
    bandpass_number: Annotated[
        int, Option("--bandpass-number", "-B", help="The length of a bandpass.")
    ] = 2,
    as_json: options.Json = False,
    guarantee: Annotated[
        str | None, Option(metavar="P/Q", help="The solver's claim. Exit with 1 if it is refuted.")
    ] = None,
) -> None:
    """Search for a small matrix with a low value/optimum, and prove its optimum."""
    from harness.analysis.hunt.hunting import hunt
    from harness.analysis.hunt.objective import SolverFailedError
    from harness.problem.instance import Instance, binary_matrix
    from harness.sources import read
    from harness.sources.files import check_writable, render

    format = check_writable(out)
    render(Instance(binary_matrix([[1, 1], [1, 0]])), format)  # a graph format would lose the find
    params = options.parse_params(param)
    who = shlex.join([solver, *(f"{key}={value}" for key, value in params.items())])
    try:
        find = hunt(
            solver,
            rows=rows,
            cols=cols,
            time_limit=time_limit,
            seed=seed,
            steps=steps,
            slack=slack,
            start=start and read(start),
            bandpass_number=bandpass_number,
            params=params,
            progress=_show_record,
            guarantee=guarantee,
        )
    except SolverFailedError as error:
        _save(Instance(error.matrix), out, format, [f"{who} ends in an error on this matrix."])
        raise SolverFailedError(f"{error}. The matrix is in {out}.", error.matrix) from None
    instance = find.instance
    notes = [
        f"{who} gives {find.value} of the optimum {find.optimum} for B = {bandpass_number}: "
        f"{find.ratio} = {float(find.ratio):.4f}"
    ]
    if slack:
        notes.append(f"{slack}: {find.left} >= {find.right}, slack {find.left - find.right}")
    notes.append(f"Found by bandpass hunt with seed {seed} in {find.steps} steps.")
    _save(instance, out, format, notes)
    drawing = ["".join(map(str, row)) for row in instance.matrix.tolist()]
    if as_json:
        names = ("value", "optimum", "left", "right", "steps", "interrupted", "refuted")
        fields = {"file": str(out), "solver": solver, "rows": instance.rows, "cols": instance.cols}
        fields |= {name: getattr(find, name) for name in names}
        more = {"ratio": float(find.ratio), "slack": slack, "order": instance.planted_order}
        print(json.dumps(fields | more | {"matrix": drawing}))
    else:
        print(*drawing * (instance.matrix.size <= _DRAWN_CELLS), *map(printable, notes), sep="\n")
        print(f"{printable(out)}: {instance.rows} x {instance.cols}, {instance.ones} ones")
    if slack and find.left < find.right:
        print(f"violated: {slack} is false on this matrix", file=sys.stderr)
        raise Exit(1)
    if find.refuted:
        print(f"violated: the ratio is below the guarantee {find.guarantee}", file=sys.stderr)
        raise Exit(1)
    if guarantee:
        print(f"{find.guarantee} was not refuted, which does not prove it", file=sys.stderr)
    raise Exit(130 if find.interrupted else 0)


def _show_record(steps: int, left: int, right: int) -> None:
    print(f"step {steps:,}: {left}/{right} = {left / right:.4f}", file=sys.stderr)


def _save(instance: "Instance", out: Path, format: str, notes: list[str]) -> None:
    """Plain text also gets the notes, as comments."""
    from harness.common.files import expand_home, write_atomically
    from harness.sources import write

    write(instance, out)
    if format == "text" and (path := expand_home(out)).is_file():
        comments = "".join(f"# {line}\n" for note in notes for line in note.splitlines())
        write_atomically(path, comments.encode() + path.read_bytes())
