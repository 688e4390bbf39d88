"""A pass rests on evidence, and the verdict says what is missing."""

import json
import re
from pathlib import Path

import pytest

import harness
from tests.experiment.lab import in_empty_folder, lines, planted, solver, write_config  # noqa: F401

STAR = '[[instances]]\nfiles = "star.txt"'


@pytest.fixture(autouse=True)
def _star(in_empty_folder):  # noqa: F811
    Path("star.txt").write_text("111\n100\n010\n001\n")  # the optimum is 2, the cheap bound 3


def last_line(result):
    return result.out.splitlines()[-1]


def banner(folder):
    page = Path(folder, "report.html").read_text("utf-8")
    text = re.search(r'<p id="verdict".*?>(.*?)<span>', page, re.DOTALL)[1]
    return " ".join(re.sub("<.*?>", "", text).split())


@pytest.mark.parametrize("claim", ['guarantee = "99/100"', ""])
def test_a_solver_that_never_gave_an_order_fails_beside_one_that_works(bandpass, claim):
    config = write_config(planted(), solver("mine:give_up", claim), solver("mine:best"))
    result = bandpass("run", config, "--out", "out")
    assert result.code == 1
    assert "mine:give_up: none of its runs gave an order" in result.out
    assert not harness.load_results("out").passed


@pytest.mark.slow
def test_one_missing_order_leaves_its_guarantee_undecided(bandpass):
    claim = solver("mine:best_if_small", 'guarantee = "1"')
    config = write_config(planted(2, rows=5), planted(1, rows=9), claim)
    assert (
        last_line(bandpass("run", config, "--out", "out"))
        == "PASSED (1 guarantee undecided, 1 run with no order): out"
    )
    checks = harness.load_results("out").checks.query("check == 'guarantee'")
    assert list(checks.verdict) == ["holds", "holds", "undecided"]
    strict = bandpass("run", config, "--out", "out", "--strict")
    assert strict.code == 1
    assert "guarantee: the run ended in timeout, so there is no order to check" in strict.out

    # Release 0.1 wrote no row for it, and its folders are not edited.
    Path("out/checks.csv").write_text("\n".join(lines("out/checks.csv")[:-1]))
    assert harness.check("out").passed


@pytest.mark.slow
def test_every_verdict_counts_the_undecided_guarantees(bandpass):
    config = write_config(STAR, solver("mine:best", 'guarantee = "1"'))
    for command in (["run", config, "--out", "out"], ["check", "out"], ["report", "out"]):
        assert last_line(bandpass(*command)) == "PASSED (1 guarantee undecided): out"
    assert banner("out") == "PASSED (1 guarantee undecided)"
    assert json.loads(bandpass("check", "out", "--json").out)["undecided_guarantees"] == 1
    assert harness.check("out")
    assert not harness.check("out", strict=True)


@pytest.mark.slow
def test_run_compares_with_a_baseline(bandpass):
    harness.run(write_config(planted(), solver("mine:best", 'label = "mine"')), "old")
    assert bandpass("run", "lab.toml", "--out", "same", "--baseline", "old", "--strict").code == 0
    worse = write_config(planted(), solver("mine:identity", 'label = "mine"'))
    result = bandpass("run", worse, "--out", "new", "--baseline", "old")
    assert (result.code, "value fell" in last_line(result)) == (1, True)


@pytest.mark.slow
def test_a_solver_that_no_block_names_is_pointed_out(bandpass, caplog):
    block = planted() + 'solvers = "mine:best"'
    config = write_config(block, solver("mine:best"), solver("mine:identity", 'label = "idle"'))
    bandpass("run", config, "--dry-run")
    assert "'idle' will never run" in caplog.text
    for command in (["run", config, "--out", "out"], ["check", "out"]):
        result = bandpass(*command)
        assert "idle: no [[instances]] block takes it" in result.out
        assert last_line(result) == "PASSED (1 solver never run): out"


@pytest.mark.slow
def test_a_solver_that_fails_on_the_hard_instances_is_not_flattered(bandpass):
    blocks = planted(2, rows=5), planted(2, rows=12)
    config = write_config(*blocks, solver("mine:identity"), solver("mine:best_if_small"))
    text = bandpass("run", config, "--out", "out").out
    assert re.search(r"^mine:best_if_small .* \* 2 of 4$", text, re.MULTILINE)
    assert not re.search(r"^mine:identity .*\*", text, re.MULTILINE)
    small = harness.load_results("out").ratios.query("rows == 5").groupby("solver").ratio.mean()
    common = json.loads(bandpass("check", "out", "--json").out)["like_with_like"]
    assert {row["solver"]: row["mean"] for row in common} == pytest.approx(small.to_dict())
    assert "Like with like" in text

    page = harness.report("out").read_text("utf-8")
    for table in ("ratios", "ratios_by_family"):
        assert "| 2 of 4 |" in Path(f"out/tables/{table}.md").read_text("utf-8")
        assert "2 of 4" not in Path(f"out/tables/{table}.csv").read_text("utf-8")
    assert "Not like with like: mine:best_if_small" in page


def test_equal_counts_of_different_instances_are_marked_too(bandpass):
    blocks = planted(2, 5) + 'solvers = "mine:best"', planted(2, 6) + 'solvers = "mine:identity"'
    text = bandpass("run", write_config(*blocks, solver("mine:best"), solver("mine:identity"))).out
    assert "* 2 of 4" in text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("later", "flags"),
    [
        (solver("mine:fail"), []),
        (solver("mine:best", 'guarantee = "9/10"'), []),  # nothing is run, but the claim differs
        (solver("mine:best", 'guarantee = "1"'), ["--strict"]),
    ],
)
def test_a_later_run_takes_the_report_away(bandpass, later, flags):
    config = write_config(STAR, solver("mine:best", 'guarantee = "1"'))
    harness.report(harness.run(config, "out"))
    bandpass("run", config, "--out", "out")
    assert Path("out/report.html").exists()  # this run changed nothing

    bandpass("run", write_config(STAR, later), "--out", "out", *flags)
    assert not Path("out/report.html").exists()
    assert Path("out/tables/OUT-OF-DATE.txt").exists()
    harness.report("out")
    assert not list(Path("out").rglob("OUT-OF-DATE.txt"))


def test_a_violation_reads_as_a_sentence(bandpass):
    Path("m.txt").write_text("1001\n0110\n1100\n0011\n")
    claim = solver("mine:identity", 'guarantee = "227/426"')
    result = bandpass("run", write_config(STAR.replace("star", "m"), claim, solver("mine:best")))
    assert "guarantee: 1/3 = 0.3333 is below 227/426 = 0.5328\n" in result.out


@pytest.mark.slow
def test_an_optimum_that_only_a_milp_proves_is_recorded_as_floating_point(bandpass):
    block, cold = STAR, "params = { warm_start = false }"
    text = bandpass("run", write_config(block, solver("ilp", cold)), "--out", "out").out
    assert "Optima that rest on floating point alone: 1" in text
    assert harness.load_results("out").ratios.floating_point_optimum.all()

    confirmed = harness.run(write_config(block, solver("ilp", cold), solver("dp")), "out")
    assert list(confirmed.runs.floating_point_bound) == [True, False]
    assert not confirmed.ratios.floating_point_optimum.any()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2**63, 2**64 + 1, 10**40 + 1])
def test_a_seed_beyond_64_bits_works(seed):
    short = "params = { iterations = 100 }"
    config = write_config(
        f"seed = {seed}", planted(1), solver("mine:shuffled"), solver("anneal", short)
    )
    results = harness.run(config, "out")
    assert results.passed
    assert list(results.runs.seed) == [seed, seed]
