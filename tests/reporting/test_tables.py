"""The numbers in the tables, against pandas and SciPy on the folder's own tables."""

import re
from dataclasses import replace
from fractions import Fraction
from math import inf

import pytest
from scipy import stats

import harness
from harness.reporting.figures.profile import times_to_proof
from harness.reporting.numbers import half_width, lowest, percent
from harness.reporting.study import BOUND, OPTIMUM, Study
from harness.reporting.tables import exact
from tests.reporting.folders import FORMULA, SIGNS, TAG, changed, run_config, table


def near(cell, number):
    return float(cell) == pytest.approx(number, abs=0.00005 + 1e-6)


def runs_of(frame, row):
    """The rows of a DataFrame that a row of a table sums up."""
    for key in ("bandpass_number", "family", "rows", "cols", "solver"):
        if key in row and row[key] != "(all)":
            frame = frame[frame[key].astype(str) == row[key].removeprefix("'")]
    return frame


@pytest.mark.parametrize(
    ("ratio", "shown"),
    [
        (Fraction(2, 3), "0.6666"),
        (Fraction(57, 100), "0.5700"),  # as a float, it lies below
        (1 - Fraction(1, 10**20), "0.9999"),  # as a float, it is 1
    ],
)
def test_a_lowest_ratio_is_rounded_down_exactly(ratio, shown):
    assert str(lowest([Fraction(1), ratio])) == shown


def test_only_all_is_a_hundred_percent():
    assert [str(percent(n, 100_000)) for n in (99_999, 100_000)] == ["99.9", "100.0"]


def test_one_run_has_no_interval():
    assert half_width([0.5]) is None


@pytest.mark.parametrize("name", ["ratios", "ratios_by_family", "ratios_by_size"])
def test_ratios_use_proven_optima_only_and_count_every_run(mixed, name):
    rows = table(mixed.folder, name)
    counted = mixed.runs[~mixed.runs["exact"]]
    assert sum(int(row["runs"]) for row in rows) == len(counted)
    for row in rows:
        runs, ratios = runs_of(mixed.runs, row), runs_of(mixed.ratios, row)["ratio"]
        proven = ratios.dropna()
        counts = [len(runs), runs["value"].isna().sum(), ratios.isna().sum(), len(proven)]
        assert [int(row[key]) for key in ("runs", "failed", "unproven", "proven")] == counts
        if proven.empty:
            assert row["lowest"] == row["mean"] == row["ci95"] == row["optimal_percent"] == ""
            continue
        assert -1e-12 < proven.min() - float(row["lowest"]) < 0.0001
        assert near(row["mean"], proven.mean())
        assert near(row["ci95"], stats.t.ppf(0.975, len(proven) - 1) * stats.sem(proven))
        assert -1e-9 < 100 * (proven == 1).mean() - float(row["optimal_percent"]) < 0.1
    assert any(int(row["failed"]) for row in rows)
    assert any(int(row["unproven"]) for row in rows)


def test_ratios_to_a_bound_use_unproven_instances_only(mixed):
    unproven = mixed.ratios[mixed.ratios["optimum"].isna()]
    rows = table(mixed.folder, "ratios_to_bound")
    assert sum(int(row["runs"]) for row in rows) == len(unproven) == 12
    assert all(near(row["mean"], runs_of(unproven, row)["ratio_lower"].mean()) for row in rows)


def test_side_by_side_repeats_the_ratios_by_family(mixed):
    rows = {(row["family"], row["ratio"]): row for row in table(mixed.folder, "side_by_side")}
    for row in table(mixed.folder, "ratios_by_family"):
        if row["mean"]:
            column = "solver:" + row["solver"].removeprefix("'")
            assert all(rows[row["family"], k][column] == row[k] for k in ("mean", "lowest"))
    assert {family for family, _ in rows} == {TAG, "planted"}


def test_approx_is_paired_with_each_other_solver_on_shared_instances(mixed):
    rows = {row["against"]: row for row in table(mixed.folder, "paired")}
    assert {row["solver"] for row in rows.values()} == {"approx"}
    assert rows.pop(SIGNS)["failed"] == "16"
    values, ratios = (
        mixed.ratios.pivot(index="instance", columns="solver", values=name).astype(float)
        for name in ("value", "ratio")
    )
    assert len(rows) == 3
    for label, row in rows.items():
        lead = (values["approx"] - values[label.removeprefix("'")]).dropna()
        tally = [len(lead), (lead > 0).sum(), (lead == 0).sum(), (lead < 0).sum()]
        assert [int(row[key]) for key in ("instances", "better", "equal", "worse")] == tally
        gain = (ratios["approx"] - ratios[label.removeprefix("'")]).dropna()
        assert near(row["mean_difference"], gain.mean())
        assert near(row["ci95"], stats.t.ppf(0.975, len(gain) - 1) * stats.sem(gain))


def test_stage_weights_and_branches_follow_the_recorded_stages(mixed):
    staged = mixed.stages.merge(mixed.ratios, on=["instance", "solver"])
    (row,) = (row for row in table(mixed.folder, "stages") if row["solver"] == "approx")
    runs = runs_of(staged, row)
    parts = {"m1": runs["m1"], "m2": runs["m2"], "value": runs["value"]}
    parts["incidental"] = runs["value"] - runs["m1"] - runs["m2"]
    for name, part in parts.items():
        assert near(row[f"{name}_over_optimum"], (part / runs["optimum"]).mean())
    assert near(row["m2_over_m1"], (runs["m2"] / runs["m1"]).mean())

    rows = table(mixed.folder, "branches")
    assert [row["family"] for row in rows] == [TAG, "large", "(all)"]
    for row in rows:
        runs = runs_of(staged, row)
        lead = runs["m2_from_four_matching"] - runs["m2_from_path"]
        tally = [(lead > 0).sum(), (lead == 0).sum(), (runs["winner"] == "path").sum()]
        assert [int(row[key]) for key in ("matching_wins", "ties", "path_wins")] == tally


def test_checks_show_their_verdicts_and_smallest_slack(mixed):
    checks = mixed.checks.merge(mixed.runs, on=["instance", "solver"])
    for name in ("checks", "checks_by_solver"):
        rows = table(mixed.folder, name)
        for verdict in ("holds", "violated", "undecided"):
            assert sum(int(row[verdict]) for row in rows) == mixed.verdicts[verdict]
        for row in rows:
            own = runs_of(checks[checks["check"] == row["check"]], row)
            decided = own[own["verdict"] != "undecided"]
            assert int(row["smallest_slack"]) == (decided["left"] - decided["right"]).min()
            assert (int(row["smallest_slack"]) < 0) == (row["violated"] != "0")
    assert mixed.verdicts["violated"]


def test_the_worst_instances_have_the_lowest_proven_ratios(mixed):
    rows = [row for row in table(mixed.folder, "worst") if row["solver"] == f"'{FORMULA}"]
    own = mixed.ratios[mixed.ratios["solver"] == FORMULA].set_index("instance")["ratio"]
    assert [own[row["instance"]] for row in rows] == own.nsmallest(3).tolist()


def test_the_guarantees_are_those_in_print(mixed):
    found = [row["guarantee"] for row in table(mixed.folder, "guarantees")]
    assert found == [
        "1/2",
        "19/36",
        "117/220",
        "227/426",
        "33/62",
        "8/15",
        "29/54",
        "17/32",
        "8/15",
        "13/24",
    ]


def test_a_few_lucky_proofs_do_not_stand_for_the_experiment(mixed):
    study = Study.of(mixed)
    proven, unproven = OPTIMUM.graded(study.heuristic), BOUND.graded(study.heuristic)
    assert replace(study, runs=proven[:1] + unproven[:9]).basis == OPTIMUM
    assert replace(study, runs=proven[:1] + unproven[:10]).basis == BOUND


def test_open_and_failed_exact_runs_count_against_their_solver(mixed):
    study = Study.of(mixed)
    dp, cold = ([run for run in study.runs if run.setup.label == s] for s in ("dp", "_cold"))
    runs = [
        changed(dp[0], seconds=2.0),
        changed(dp[1], status="feasible", upper_bound=3 * dp[1].value, seconds=20.0),
        changed(dp[2], status="timeout", value=None, order=None, seconds=20.0),
        changed(dp[3], seconds=5.0),
        *(changed(run, seconds=1.0) for run in cold[:3]),
    ]
    study = replace(study, runs=runs)
    row = exact.by_family(study).rows[0]
    assert " ".join(map(str, row[2:-1])) == "dp 4 2 1 1 20 3.500 5.000 66.67 66.67"
    assert times_to_proof(study) == {"dp": [2.0, inf, inf], "_cold": [1.0, 1.0, 1.0]}


@pytest.mark.slow
def test_an_unproven_ratio_is_an_interval_that_holds_the_true_one(bandpass, tmp_path):
    block = '[[instances]]\ngenerator = "uniform"\nrows = [9, 10]\ncols = 30\ncount = 2\n'
    solvers = '[[solvers]]\nname = "matching"\n[[solvers]]\nname = "approx"\n'
    results = run_config(tmp_path, block + solvers)
    ratios = results.ratios.query("solver == 'matching'")
    assert ratios.optimum.isna().all()
    optima = [harness.solve(results.instance(name), "dp").value for name in ratios.instance]
    true = ratios.value / optima
    assert ((ratios.ratio_lower < true) & (true <= ratios.ratio_upper)).all()

    text = bandpass("check", results.folder).out.partition("optimum is unknown")[2]
    ends = re.search(r"matching +4 +(\S+) to (\S+) +(\S+) to (\S+)", text).groups()
    bounds = ratios[["ratio_lower", "ratio_upper"]]
    assert list(map(float, ends)) == pytest.approx([*bounds.min(), *bounds.mean()], abs=1e-4)

    page = harness.report(results).read_text("utf-8")
    rows = [row for row in table(results.folder, "ratios_to_bound") if row["solver"] == "matching"]
    expected = ratios.groupby("rows").ratio_upper.mean()
    assert [float(row["mean_at_most"]) for row in rows] == pytest.approx(list(expected), abs=1e-4)
    assert "true mean ratio lies in the range" in page
    assert "The true mean lies in the band" in page
