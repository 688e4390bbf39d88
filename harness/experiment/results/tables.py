"""The four tables, as rows and as CSV.

Rows follow the order of the config. A CSV file is UTF-8, and text that starts with =, +, -, @ or an
apostrophe gets an apostrophe in front, so that a spreadsheet does not take it for a formula.
"""

import csv
import io
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from harness.common.spreadsheets import escape_formula
from harness.experiment.results.assessment import Run
from harness.problem.ratios import quotient

if TYPE_CHECKING:
    import pandas as pd

_KEY = {"instance": "str", "solver": "str"}
_ABOUT = {
    "family": "str",
    "rows": "int64",
    "cols": "int64",
    "ones": "int64",
    "density": "float64",
    "bandpass_number": "int64",
    "solver_name": "str",
    "exact": "bool",
    "guarantee": "str",
}
_RUNS = {
    "status": "str",
    "value": "Int64",
    "upper_bound": "Int64",
    "seconds": "float64",
    "at_limit": "bool",
    **_ABOUT,
    "time_limit": "float64",
    "threads": "int64",
    "seed": "int64",
    "message": "str",
    "floating_point_bound": "bool",
    "log": "str",
}
_RATIOS = {
    "value": "int64",
    "optimum": "Int64",
    "ratio": "float64",
    "rho": "float64",
    "ratio_lower": "float64",
    "best_value": "int64",
    "best_bound": "int64",
    **_ABOUT,
    "floating_point_optimum": "bool",
    "ratio_upper": "float64",
}
_CHECKS = {"check": "str", "left": "Int64", "right": "Int64", "verdict": "str"}


@dataclass(frozen=True)
class DataTable:
    """``columns`` maps each name to its pandas type. A missing cell is ``None``."""

    columns: dict[str, str]
    rows: list[tuple[Any, ...]]

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        cells = list(zip(*self.rows, strict=True)) or [()] * len(self.columns)
        # Left to itself, pandas picks its usual type for text and keeps a missing cell missing.
        kinds = [None if kind == "str" and self.rows else kind for kind in self.columns.values()]
        series = (pd.Series(list(c), dtype=kind) for c, kind in zip(cells, kinds, strict=True))
        return pd.DataFrame(dict(zip(self.columns, series, strict=True)))

    def csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(escape_formula, self.columns))
        writer.writerows(
            [escape_formula(cell) if type(cell) is str else cell for cell in row]
            for row in self.rows
        )
        return text.getvalue()


def _about(run: Run) -> tuple[Any, ...]:
    case, setup = run.case, run.setup
    shape = (case.cells.rows, case.cells.cols, int.from_bytes(case.cells.bits).bit_count())
    instance = (case.family, *shape, case.params.get("density"), case.bandpass_number)
    return (*instance, setup.name, setup.exact, setup.guarantee)


def _runs(runs: Sequence[Run]) -> DataTable:
    rows = []
    for run in runs:
        setup = run.setup
        outcome = (run.status, run.value, run.upper_bound, run.solution.seconds, run.at_limit)
        settings = (setup.time_limit, setup.threads, setup.seed)
        remarks = (run.message, run.solution.floating_point_bound, run.record.log or None)
        rows.append((run.case.name, setup.label, *outcome, *_about(run), *settings, *remarks))
    table = DataTable(_KEY | _RUNS | {"seed": _seed_type(runs)}, rows)
    return _with_settings(table, runs, runs)


def _ratios(runs: Sequence[Run]) -> DataTable:
    rows = []
    for run in runs:
        if (value := run.value) is not None:
            optimum, bound = run.evidence.optimum, run.evidence.upper_bound
            ratio = rho = None
            if optimum is not None:
                ratio, rho = quotient(value, optimum), quotient(optimum, value)
            numbers = (optimum, ratio, rho, quotient(value, bound), run.evidence.best_value, bound)
            at_most = quotient(value, run.evidence.best_value)
            about = (*_about(run), run.floating_point_optimum, at_most)
            rows.append((run.case.name, run.setup.label, value, *numbers, *about))
    answered = [run for run in runs if run.value is not None]
    return _with_settings(DataTable(_KEY | _RATIOS, rows), answered, runs)


def _stages(runs: Sequence[Run]) -> DataTable:
    staged = [run for run in runs if run.solution.stages]
    names = list({name: None for run in staged for name in run.solution.stages})
    timed = list({name: None for run in staged for name in run.solution.stage_seconds})
    rows = [
        (
            run.case.name,
            run.setup.label,
            *map(run.solution.stages.get, names),
            *map(run.solution.stage_seconds.get, timed),
        )
        for run in staged
    ]
    columns = {name: _type_of(row[at] for row in rows) for at, name in enumerate(names, len(_KEY))}
    columns |= {f"{name}_seconds": "float64" for name in timed}
    return _with_settings(DataTable(_KEY | columns, rows), staged, runs)


def _checks(runs: Sequence[Run]) -> DataTable:
    rows = [
        (run.case.name, run.setup.label, check.name, check.left, check.right, check.verdict)
        for run in runs
        for check in run.checks
    ]
    row_runs = [run for run in runs for _ in run.checks]
    return _with_settings(DataTable(_KEY | _CHECKS, rows), row_runs, runs)


def _with_settings(table: DataTable, row_runs: Sequence[Run], runs: Sequence[Run]) -> DataTable:
    """Add the seed and each parameter of a grid, if the experiment has repetitions or grids.

    ``row_runs`` has the run behind each row. A parameter that has the name of another column gets
    ``param_`` in front.
    """
    setups = {id(run.setup): run.setup for run in runs}.values()
    varied = list(dict.fromkeys(name for setup in setups for name in setup.grid))
    labels_and_seeds = {(setup.label, setup.seed) for setup in setups}
    if not varied and len(labels_and_seeds) == len({label for label, _ in labels_and_seeds}):
        return table
    columns: dict[str, str] = {}
    cells: list[list[Any]] = []
    if "seed" not in table.columns:
        columns["seed"] = _seed_type(runs)
        cells.append([run.setup.seed for run in row_runs])
    taken = {*_KEY, *_RUNS, *_RATIOS, *_CHECKS, *(key for r in runs for key in r.solution.stages)}
    for name in varied:
        heading = name
        while heading in taken or heading in table.columns or heading in columns:
            heading = f"param_{heading}"
        cells.append([_parameter(run, name) for run in row_runs])
        columns[heading] = _type_of(cells[-1])
    rows = [(*row, *added) for row, *added in zip(table.rows, *cells, strict=True)]
    return DataTable(table.columns | columns, rows)


def _parameter(run: Run, name: str) -> Any:
    value = run.setup.params.get(name)
    return json.dumps(value) if isinstance(value, list | dict) else value


def _seed_type(runs: Sequence[Run]) -> str:
    """A seed may be any integer, and pandas would overflow or round one that is past 64 bits."""
    return "object" if any(run.setup.seed >= 1 << 63 for run in runs) else "int64"


def _type_of(cells: Iterable[Any]) -> str:
    """The pandas type for a column that may have empty cells."""
    values = [cell for cell in cells if cell is not None]
    kinds = set(map(type, values))
    if kinds == {int}:
        return "Int64" if max(map(abs, values)) < 1 << 63 else "object"
    if kinds <= {int, float}:
        return "float64"
    return "boolean" if kinds == {bool} else "str"


BUILDERS: dict[str, Callable[[Sequence[Run]], DataTable]] = {
    "runs": _runs,
    "ratios": _ratios,
    "stages": _stages,
    "checks": _checks,
}
