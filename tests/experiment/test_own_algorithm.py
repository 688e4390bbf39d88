"""Functions in a dict, repetitions, grids, metrics and logs, from the config to the report."""

import functools
import random
import re
import statistics
import time
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import harness
from tests.experiment.lab import lines, planted, solver, write_config
from tests.reporting.folders import table

pytestmark = pytest.mark.slow

INSTANCES = [{"generator": "planted", "rows": 9, "cols": 12, "count": 4}]


def run(*solvers, out="out", **more):
    return harness.run({"instances": INSTANCES, "solvers": solvers, **more}, out)


def shuffled(matrix, seed, alpha=0.0, rows=None):
    order = random.Random(f"{seed} {alpha}").sample(range(len(matrix)), len(matrix))
    return order, {"nodes": seed, "=gap": alpha / 2}


class Reversing:
    def __call__(self, matrix):
        return range(len(matrix))[::-1]


def test_any_callable_is_a_solver_under_the_usual_limits():
    def approx(matrix):  # its name must not get it the checks of the built-in solver
        return range(len(matrix))

    slow = {"name": lambda matrix: time.sleep(60), "label": "slow", "time_limit": 0.1}
    config = {"instances": INSTANCES[0] | {"count": np.int64(1)}}
    fixed = functools.partial(shuffled, seed=5)
    results = harness.run(config | {"solvers": [approx, Reversing(), fixed, slow]}, "out")
    assert list(results.runs.solver) == ["approx", "Reversing", "shuffled", "slow"]
    assert list(results.runs.status == "timeout") == [False, False, False, True]
    assert not results.verdicts["violated"]
    assert list(results.stages.nodes) == [5]
    assert tomllib.loads(results.config)["solvers"][0]["name"].endswith(":approx")


def test_repetitions_and_grids_become_columns_and_are_averaged_by_instance():
    grid = {"alpha": (0.1, 0.5), "rows": [[1, 2]]}
    results = run(
        {"name": shuffled, "seed": range(3), "grid": grid, "guarantee": "1/100"}, "approx"
    )
    label = "shuffled[alpha=0.1, rows=[1, 2]]"
    assert len(results.runs) == 4 * (2 * 3 + 1)
    assert len(results.checks.query("check == 'guarantee'")) == len(results.runs)
    for frame in (results.runs, results.ratios, results.stages, results.checks):
        own = frame[frame.solver == label]
        assert (set(own.seed), set(own.alpha), set(own.param_rows)) == (
            {0, 1, 2},
            {0.1},
            {"[1, 2]"},
        )
    stages = results.stages[results.stages.solver == label]
    assert (list(stages.nodes), set(stages["=gap"])) == ([0, 1, 2] * 4, {0.05})
    assert ",'=gap," in lines("out/stages.csv")[0]
    assert harness.check("out").passed

    ratios = results.ratios[results.ratios.solver == label]
    means = ratios.groupby("instance").ratio.mean()
    harness.report("out")
    row = next(row for row in table("out", "ratios") if row["solver"] == label)
    half_width = stats.t.ppf(0.975, 3) * statistics.stdev(means) / 2
    expected = [means.mean(), half_width, ratios.ratio.min()]
    assert [float(row[key]) for key in ("mean", "ci95", "lowest")] == pytest.approx(
        expected, abs=1e-4
    )
    assert {row["instances"] for row in table("out", "paired")} == {"4"}

    name = results.runs.instance[0]
    assert results.solution(name, label, seed=2).stages["nodes"] == 2
    with pytest.raises(harness.InputError, match=r"one of the seeds .* \[0, 1, 2\]"):
        results.solution(name, label)


def test_a_baseline_pairs_repetitions_by_their_seeds():
    old = run({"name": shuffled, "seed": [1, 2, 3]}, out="old")
    assert run({"name": shuffled, "seed": [3, 1, 2]}).verdict(old).compared == 12
    assert harness.check("out", old).passed
    assert run({"name": shuffled, "seed": 2}).verdict(old).failures == {"missing": 8}


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ({"grid": {}}, "grid: it is empty"),
        ({"grid": {"alpha": []}}, "alpha needs a list"),
        ({"grid": {"alpha": 3}}, "alpha needs a list"),
        ({"grid": {"alpha": range(100), "rows": range(100)}}, "10,000 points; the limit is 1,000"),
        ({"grid": {"alpha": range(10**12)}}, "too many"),
        ({"grid": {"alpha": [1, 1]}}, r"two solvers are shown as 'shuffled\[alpha=1\]'"),
        ({"grid": {"alpha": [1]}, "params": {"alpha": 2}}, "both params and grid"),
        ({"grid": {"alpa": [1]}}, "did you mean 'alpha'"),
        ({"params": {"alpha": object()}}, "functools.partial"),
        ({"seed": []}, "seed: expected an integer"),
        ({"seed": [1, -1]}, "seed: expected an integer"),
        ({"seed": [1, 1]}, "a seed stands twice"),
        ({"seed": range(300_000)}, "the limit is 1,000,000"),
        ({"label": "approx"}, "two solvers are shown as 'approx'"),
        ({"command": ["./x"]}, "either name or command"),
    ],
)
def test_a_bad_block_is_refused_with_its_cause(block, cause):
    with pytest.raises(harness.InputError, match=cause):
        run({"name": shuffled, **block}, "approx")
    assert not Path("out").exists()


def test_each_run_keeps_what_it_printed_and_a_failure_its_traceback(bandpass):
    def talker(matrix, seed):
        print(f"<b>seed {seed}\x1b[2J", end="")
        return range(len(matrix)) if seed else {}["key"]

    results = run({"name": talker, "seed": [0, 1]}, "approx")
    name = results.runs.instance[0]
    assert results.solution(name, "talker", 1).output == "<b>seed 1\x1b[2J"
    assert re.fullmatch(
        r"<b>seed 0.*Traceback.*KeyError: 'key'\n", results.solution(name, "talker", 0).output, re.S
    )
    assert results.runs.query("solver == 'approx'").log.isna().all()
    text = bandpass("check", "out").out
    assert "| KeyError: 'key'" in text
    assert "\x1b" not in text


def test_a_solver_from_the_command_line_joins_every_block_whose_b_it_takes(bandpass):
    blocks = planted(1) + "bandpass_number = [2, 3]", planted(1, 5) + 'solvers = "mine:identity"'
    config = write_config(*blocks, solver("mine:identity"))
    flags = ["--solver", "matching", "--solver", "mine:best", "--guarantee", "1/2"]
    assert bandpass("run", config, *flags).code == 0
    runs = harness.load_results("results/lab").runs
    assert runs.groupby("solver").size().to_dict() == {
        "matching": 2,
        "mine:best": 3,
        "mine:identity": 3,
    }
    assert set(runs.dropna(subset="guarantee").solver) == {"matching", "mine:best"}
    for wrong, cause in ((flags[-2:], "--solver, which is missing"), (["-s", "aprox"], "'approx'")):
        answer = bandpass("run", config, *wrong)
        assert (answer.code, cause in answer.err) == (2, True)


def test_fresh_repeats_the_runs_that_a_folder_holds(bandpass):
    config = write_config(planted(2), solver("mine:logged"))
    for flags, calls in (([], 2), ([], 2), (["--fresh"], 4)):
        bandpass("run", config, *flags)
        assert len(lines("calls.log")) == calls
    assert len(harness.load_results("results/lab").runs) == 2
