"""Print what ``run`` and ``check`` conclude about a results folder."""

import json
import shlex
import sys
from collections import Counter, defaultdict
from dataclasses import asdict, dataclass
from fractions import Fraction
from statistics import fmean

from harness.experiment.assessment import Run
from harness.experiment.gate import Finding
from harness.experiment.results import Results

_VERDICTS = ("holds", "violated", "undecided")
_SHOWN_PER_KIND = 10
_REPRODUCED = 3
_DRAWN_ROWS, _DRAWN_COLS = 24, 80


@dataclass(frozen=True)
class Summary:
    """One solver. Its ratios are over the ``proven`` instances, whose optimum is known."""

    solver: str
    runs: int
    failed: int
    at_limit: int
    proven: int
    lowest: Fraction | None
    mean: float | None
    guarantee: Fraction | None


def conclude(results: Results, findings: list[Finding], as_json: bool) -> int:
    """Print the summary, the findings and the verdict, and give the exit status."""
    groups = defaultdict(list)
    for run in results.assessed:
        groups[run.setup.label, run.case.bandpass_number].append(run)
    summaries = [_summary(runs) for runs in groups.values()]
    verdicts = {verdict: results.verdicts[verdict] for verdict in _VERDICTS}
    failures = Counter(finding.kind for finding in findings if finding.fails)
    if as_json:
        fields = ("kind", "instance", "solver", "detail", "fails")
        answer = {
            "folder": str(results.folder),
            "passed": not failures,
            "checks": verdicts,
            "solvers": [asdict(summary) for summary in summaries],
            "findings": [{name: getattr(f, name) for name in fields} for f in findings],
        }
        print(json.dumps(answer, default=float))
    else:
        counts = ", ".join(f"{count:,} {verdict}" for verdict, count in verdicts.items())
        causes = ", ".join(f"{count:,} {kind}" for kind, count in failures.items())
        lines = [*_table(summaries), *_findings(results, findings), f"Checks: {counts}"]
        lines.append(
            f"FAILED ({causes}): {results.folder}" if failures else f"PASSED: {results.folder}"
        )
        encoding = sys.stdout.encoding or "utf-8"
        print("\n".join(lines).encode(encoding, "backslashreplace").decode(encoding))
    return 1 if failures else 0


def _summary(runs: list[Run]) -> Summary:
    setup = runs[0].setup
    ratios = [
        Fraction(value, optimum) if optimum else Fraction(1)
        for run in runs
        if (value := run.value) is not None and (optimum := run.evidence.optimum) is not None
    ]
    return Summary(
        solver=setup.label
        + ("" if setup.bandpass_number == 2 else f" (B = {setup.bandpass_number})"),
        runs=len(runs),
        failed=sum(run.value is None for run in runs),
        at_limit=sum(run.at_limit for run in runs),
        proven=len(ratios),
        lowest=min(ratios, default=None),
        mean=fmean(ratios) if ratios else None,
        guarantee=setup.share,
    )


def _floor(ratio: Fraction) -> str:
    return f"{ratio * 10_000 // 1 / 10_000:.4f}"


def _table(summaries: list[Summary]) -> list[str]:
    rows = [("solver", "runs", "no order", "at limit", "proven", "lowest", "mean", "guarantee")]
    for s in summaries:
        ratios = ("-", "-") if s.lowest is None else (_floor(s.lowest), f"{s.mean:.4f}")
        guarantee = "-" if s.guarantee is None else f"{s.guarantee} = {_floor(s.guarantee)}"
        rows.append(
            (
                s.solver,
                f"{s.runs:,}",
                f"{s.failed:,}",
                f"{s.at_limit:,}",
                f"{s.proven:,}",
                *ratios,
                guarantee,
            )
        )
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows]
    return [*lines, "lowest, mean: value / optimum on the instances whose optimum is proven", ""]


def _findings(results: Results, findings: list[Finding]) -> list[str]:
    kinds = defaultdict(list)
    for finding in sorted(findings, key=lambda finding: finding.fails):
        kinds[finding.kind].append(finding)
    lines = []
    for kind, found in kinds.items():
        lines.append(f"{kind} ({len(found):,}){'' if found[0].fails else ', not a failure'}:")
        # Each solver's first finding comes first, so that none hides behind another's many.
        firsts = {finding.solver: finding for finding in reversed(found)}
        found.sort(key=lambda finding: firsts[finding.solver] is not finding)
        for number, finding in enumerate(found[:_SHOWN_PER_KIND]):
            where = f"{finding.solver} on {finding.instance}" if finding.solver else ""
            lines.append("  " + ": ".join(filter(None, (where, finding.detail))))
            if finding.run and kind == "violated":
                lines += _drawing(finding.run) if number < _REPRODUCED else []
                lines += _commands(results, finding.run)
        if len(found) > _SHOWN_PER_KIND:
            lines.append(f"  and {len(found) - _SHOWN_PER_KIND:,} more; --json lists all")
        lines.append("")
    return lines


def _drawing(run: Run) -> list[str]:
    cells = run.case.cells
    if cells.rows > _DRAWN_ROWS or cells.cols > _DRAWN_COLS:
        return []
    return ["      " + "".join(map(str, row)) for row in cells.unpack().tolist()]


def _commands(results: Results, run: Run) -> list[str]:
    setup = run.setup
    extract = ["bandpass", "check", str(results.folder), "--extract", run.case.name]
    solve = ["bandpass", "solve", "instance.txt", "--solver", setup.name]
    solve += ["-B", str(setup.bandpass_number), "--seed", str(setup.seed)]
    solve += ["--time-limit", f"{setup.time_limit:g}", "--threads", str(setup.threads)]
    for key, value in setup.params.items():
        if value is not None:
            solve += ["--param", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
    return [f"    $ {shlex.join(extract)} > instance.txt", f"    $ {shlex.join(solve)}"]
