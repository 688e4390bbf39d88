"""Is reading linear? CPU time per format at 1,000 × 1,000 and at ten times the cells.

python benchmarks/reading.py [--workbook]
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import harness
from harness.problem.instance import Matrix

SHAPES = ((1_000, 1_000), (10_000, 1_000), (1_000, 10_000))
Saver = Callable[[Matrix, Path], object]
SAVERS: dict[str, Saver] = {
    "spaces.txt": harness.write,
    "no-separator.txt": lambda matrix, path: np.savetxt(path, matrix, fmt="%d", delimiter=""),
    "savetxt.txt": lambda matrix, path: np.savetxt(path, matrix),
    "pandas.csv": lambda matrix, path: pd.DataFrame(matrix).to_csv(path),
    "array.npy": harness.write,
    "rows.json": harness.write,
    "coordinate.mtx": harness.write,
}


def seconds(path: Path, expected: Matrix, repeats: int) -> float:
    best = float("inf")
    for _ in range(repeats):
        start = time.process_time()
        instance = harness.read(path)
        best = min(best, time.process_time() - start)
        if not np.array_equal(instance.matrix, expected):
            raise SystemExit(f"{path.name} was misread")
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workbook", action="store_true", help="also .xlsx, which takes minutes")
    savers = SAVERS | ({"sheet.xlsx": harness.write} if parser.parse_args().workbook else {})
    matrices = [harness.generate("uniform", rows=r, cols=c, density=0.1).matrix for r, c in SHAPES]
    print("| File | " + " | ".join(f"{rows:,} × {cols:,}" for rows, cols in SHAPES) + " |")
    print("|---" * (1 + len(SHAPES)) + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name, save in savers.items():
            path, times = Path(folder, name), []
            for matrix in matrices:
                save(matrix, path)
                times.append(seconds(path, matrix, repeats=1 if times else 3))
            larger = " | ".join(f"{t:.3f} s ({t / times[0]:.1f}×)" for t in times[1:])
            print(f"| `{name}` | {times[0]:.3f} s | {larger} |", flush=True)


if __name__ == "__main__":
    main()
