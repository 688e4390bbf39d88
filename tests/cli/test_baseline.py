"""The gate beside a baseline: what got worse, what is contradicted, and what was compared."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import harness
from harness.experiment.results import plan_file, records
from tests.cli.forgery import checked, forge, kinds, two_folders, worse_order  # noqa: F401
from tests.experiment.lab import lines, solver, write_config

NO_ORDER = {"status": "timeout", "order": None, "value": None}
CYCLE = "1001\n0110\n1100\n0011\n"  # 1 bandpass as given, and 3 at best
FILES = '[[instances]]\nfiles = "m.txt"'


@pytest.fixture
def against_old(bandpass):
    return lambda *flags: kinds(checked(bandpass, "--baseline", "old", *flags))


def late(change):
    return lambda run: change(run) | {"seconds": 0.95 * run.setup.time_limit}


def without_proof(run):
    return {"status": "feasible", "upper_bound": run.value + 1}


def test_a_value_that_fell_fails_and_one_that_rose_does_not(against_old, bandpass):
    forge("best", worse_order)
    assert bandpass("check", "new").code == 0
    assert against_old("--tolerance", 0.9) == (1, {"value fell"})
    assert bandpass("check", "old", "--baseline", "new").code == 0


def test_a_lost_proof_fails(against_old):
    forge("best", without_proof)
    assert against_old() == (1, {"proof lost"})


def test_at_the_limit_a_value_may_fall_by_the_tolerance_and_no_more(against_old):
    forge("best", late(worse_order))  # from 4 to 3
    assert against_old() == (1, {"value fell"})
    assert against_old("--tolerance", 0.2499) == (1, {"value fell"})
    assert against_old("--tolerance", 0.25) == (0, {"at its time limit"})
    assert against_old("--tolerance", 0.25, "--strict") == (1, {"proof lost"})


def test_at_the_limit_a_lost_order_fails(against_old):
    forge("best", lambda run: NO_ORDER)
    assert against_old("--tolerance", 0.99) == (1, {"value fell"})


def test_at_the_limit_a_lost_proof_fails_only_if_strict(against_old):
    forge("best", late(without_proof))
    assert against_old() == (0, {"at its time limit"})
    assert against_old("--strict") == (1, {"proof lost"})


def claim_as_given_is_optimal(folder):
    """Every run keeps its order, and has a bound of that order's value."""
    with Path(folder, "records.jsonl").open("ab") as log:
        for run in harness.load_results(folder).assessed[:1]:
            false = replace(run.solution, status="optimal", upper_bound=run.value)
            log.write(records.encode(replace(run.record, solution=false)))
    for table in Path(folder).glob("*.csv"):
        table.unlink()


@pytest.mark.slow
@pytest.mark.parametrize("label", ["same", "other"])
@pytest.mark.parametrize("flags", [[], ["--subset"]])
def test_two_different_optima_fail_whichever_folder_is_the_baseline(bandpass, label, flags):
    Path("m.txt").write_text(CYCLE)
    harness.run(write_config(FILES, solver("mine:identity", 'label = "same"')), "false")
    harness.run(write_config(FILES, solver("mine:best", f'label = "{label}"')), "true")
    claim_as_given_is_optimal("false")
    assert harness.check("false").passed
    for folder, baseline in (("false", "true"), ("true", "false")):
        result = bandpass("check", folder, "--baseline", baseline, *flags)
        assert result.code == 1
        assert "bound 1 is false, since an order" in result.out


def test_two_optima_for_copies_of_a_matrix_in_one_folder_fail():
    for name in ("m.txt", "copy.txt"):
        Path(name).write_text(CYCLE)
    first, second = 'solvers = "mine:identity"', 'solvers = "mine:best"'
    blocks = [FILES, first, FILES.replace("m.txt", "copy.txt"), second]
    assert harness.run(
        write_config(*blocks, solver("mine:identity"), solver("mine:best")), "o"
    ).passed
    claim_as_given_is_optimal("o")
    assert harness.check("o").failures == {"false bound": 1}


@pytest.mark.slow
def test_an_order_in_the_baseline_refutes_a_guarantee_that_was_undecided():
    Path("m.txt").write_text(CYCLE)
    claim = solver("mine:identity", 'guarantee = "1/2"', 'label = "mine"')
    results = harness.run(write_config(FILES, claim), "claim")
    harness.run(write_config(FILES, claim, solver("mine:best")), "better")
    assert results.verdict().undecided_guarantees == 1
    (finding,) = [f for f in results.verdict("better").findings if f.kind == "violated"]
    assert "1/3 = 0.3333 is below 1/2 = 0.5000" in finding.detail


def test_a_sample_passes_only_as_a_subset_and_only_if_it_is_one(against_old, bandpass):
    plan = harness.load_results("new").plan
    Path("new/plan.json").write_text(plan_file.encode(replace(plan, cases=plan.cases[:1])))
    forge("best", lambda run: {})
    assert against_old() == (1, {"missing"})
    assert against_old("--subset") == (0, set())
    assert "not in the baseline" in bandpass("check", "old", "--baseline", "new", "--subset").out
    forge("best", worse_order)
    assert against_old("--subset") == (1, {"value fell"})


def fail_all(labels=None):
    with Path("old/records.jsonl").open("ab") as log:
        for run in harness.load_results("old").assessed:
            if labels is None or run.setup.label in labels:
                failed = harness.Solution(run.setup.name, "error")
                log.write(records.encode(replace(run.record, solution=failed)))


def rewrite_records(change):
    Path("old/records.jsonl").write_text("\n".join(change(lines("old/records.jsonl"))))


@pytest.mark.parametrize(
    ("spoil", "kind"),
    [
        (fail_all, "empty baseline"),
        (partial(fail_all, ["best"]), "empty baseline"),
        (partial(rewrite_records, lambda records: []), "empty baseline"),
        (partial(rewrite_records, lambda records: records[:1]), "unfinished baseline"),
        (
            partial(
                rewrite_records, lambda rs: [r.replace('"seconds":', '"seconds": ') for r in rs]
            ),
            "edited baseline",
        ),
    ],
)
def test_a_baseline_that_cannot_vouch_for_anything_fails(spoil, kind):
    spoil()
    assert kind in harness.check("new", "old").failures


@pytest.mark.parametrize("baseline", ["new", "./new/", "old/../new", "link"])
def test_the_folder_itself_is_refused_as_its_baseline(bandpass, baseline):
    Path("link").symlink_to("new")
    before = Path("new/plan.json").read_bytes()
    for command in (["check", "new"], ["run", "quick", "--out", "new"]):
        result = bandpass(*command, "--baseline", baseline)
        assert (result.code, "is the folder itself" in result.err) == (2, True)
    assert Path("new/plan.json").read_bytes() == before


def test_the_number_of_compared_runs_is_always_given(bandpass):
    assert (
        "Baseline: 7 of 7 runs compared with old"
        in bandpass("check", "new", "--baseline", "old").out
    )
    forge("best", lambda run: NO_ORDER, "old")
    text = bandpass("check", "new", "--baseline", "old").out.splitlines()
    assert "Baseline: 6 of 7 runs compared with old" in text
    assert "1 run not compared" in text[-1]
    assert json.loads(bandpass("check", "new", "--baseline", "old", "--json").out)["compared"] == 6


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--baseline", "old", "--tolerance", 5], "such as 0.05"),
        (["--baseline", "old", "--tolerance", -0.1], "such as 0.05"),
        (["--baseline", "old", "--tolerance", "nan"], "such as 0.05"),
        (["--tolerance", 0.1], "needs --baseline"),
        (["--subset"], "needs --baseline"),
        (["--baseline", "absent"], "does not exist"),
    ],
)
def test_a_wrong_flag_is_refused_before_anything_runs(bandpass, flags, cause):
    for command in (["check", "new"], ["run", "quick"]):
        result = bandpass(*command, *flags)
        assert (result.code, cause in result.err) == (2, True)
    assert not Path("results").exists()
