"""What `bandpass run` costs beside the solvers: python benchmarks/harness_overhead.py

Each figure is the wall time of a fresh process, imports included, with the kernels in the cache.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

SOLVERS = """
import time

def instant(matrix):
    return range(len(matrix))

def one_second(matrix):
    end = time.process_time() + 1
    while time.process_time() < end:
        pass
    return range(len(matrix))
"""
BARE_LOOP = """
import harness
for index in range({count}):
    harness.solve(harness.generate("uniform", rows=8, cols=10, density=0.4, index=index), "approx")
"""
TABULATE = """
import harness
results = harness.load_results("{folder}")
results.runs, results.ratios, results.stages, results.checks
"""

Row = tuple[str, float, str, float]


def timed(folder: Path, *args: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *args], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def run(folder: Path, solver: str, count: int, out: str, jobs: int = 1) -> float:
    (folder / "config.toml").write_text(
        f'[[instances]]\ngenerator = "uniform"\nrows = 8\ncols = 10\ndensity = 0.4\n'
        f'count = {count}\n[[solvers]]\nname = "{solver}"\n'
    )
    return timed(folder, "-m", "harness", "run", "config.toml", "--out", out, "--jobs", str(jobs))


def overhead(folder: Path, count: int) -> Iterator[Row]:
    run(folder, "approx", 1, "warm-up")
    bare = timed(folder, "-c", BARE_LOOP.format(count=count))
    harness = run(folder, "approx", count, "tiny")
    yield f"`run`: approx on {count:,} matrices of 8 × 10", harness, "a bare loop", bare


def jobs(folder: Path, count: int) -> Iterator[Row]:
    one, two = (run(folder, "load:one_second", count // 500, f"jobs{n}", n) for n in (1, 2))
    yield f"{count // 500} runs of a second, one job", one, "two jobs", two


def scaling(folder: Path, count: int) -> Iterator[Row]:
    resume, tabulate = [], []
    for records in (10 * count, count):
        run(folder, "load:instant", records, str(records))
        resume.append(run(folder, "load:instant", records, str(records)))
        tabulate.append(timed(folder, "-c", TABULATE.format(folder=records)))
    for what, (large, small) in (("Resume", resume), ("Tabulate", tabulate)):
        yield f"{what} {10 * count:,} records", large, f"{count:,} records", small


def main() -> None:
    parts = {part.__name__: part for part in (overhead, jobs, scaling)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--count", type=int, default=10_000, help="the number of tiny runs")
    options = parser.parse_args()
    print("| Measured | Seconds | Beside | Seconds | Ratio |\n|---|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "load.py").write_text(SOLVERS)
        for part in [parts[options.only]] if options.only else parts.values():
            for what, seconds, other, beside in part(Path(name), options.count):
                cells = f"{what} | {seconds:.1f} | {other} | {beside:.1f} | {seconds / beside:.2f}"
                print(f"| {cells} |", flush=True)


if __name__ == "__main__":
    main()
