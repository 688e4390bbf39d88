import pytest

import harness
from harness.problem.bounds import known_optimum
from harness.sources import GENERATORS

SHAPE = ("--rows", 4, "--cols", 5)


@pytest.mark.parametrize("name", sorted(set(GENERATORS) - {"chains"}))  # it has no cols
def test_what_is_printed_reads_back_as_the_matrix_of_the_api(name, bandpass, tmp_path):
    result = bandpass("generate", name, *SHAPE, "--seed", 3, "--index", 2)
    (tmp_path / "m.txt").write_text(result.out)
    expected = harness.generate(name, rows=4, cols=5, seed=3, index=2)
    assert (result.code, result.err) == (0, "")
    assert harness.read(tmp_path / "m.txt").digest == expected.digest


def test_the_help_names_every_generator(bandpass):
    out = bandpass("generate", "--help").out
    assert [name for name in GENERATORS if name not in out] == []


def test_a_param_is_typed_like_the_keyword(bandpass, tmp_path):
    params = ("-p", "family=tree", "--param", "planted=false")
    bandpass("generate", "hamiltonian", "--rows", 9, *params, "--out", tmp_path / "new/g.npy")
    expected = harness.generate("hamiltonian", rows=9, family="tree", planted=False)
    assert harness.read(tmp_path / "new/g.npy").digest == expected.digest


def test_a_known_optimum_is_reported_and_saved(bandpass, tmp_path):
    result = bandpass("generate", "strips", "--rows", 30, "--cols", 8, "--out", tmp_path / "m.txt")
    instance = harness.read(tmp_path / "m.txt")
    assert known_optimum(instance) == instance.ones // 2
    assert f"optimum {instance.ones // 2} for B = 2" in result.out


def test_a_format_that_drops_the_planted_order_says_so(bandpass, tmp_path):
    for name, dropped in (("m.csv", True), ("m.txt", False), ("m.json", False)):
        result = bandpass("generate", "planted", *SHAPE, "--out", tmp_path / name)
        assert ("planted order" in result.err) == dropped


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (("uniform", *SHAPE, "--density", 1.5), "density must be between 0 and 1"),
        (("unifrom", *SHAPE), "did you mean 'uniform'"),
        (("uniform", "--rows", 4), "needs a value for cols"),
        (("uniform", *SHAPE, "-p", "noise"), "KEY=VALUE"),
        (("uniform", *SHAPE, "-p", "rows=3"), "given twice"),
        (("uniform", *SHAPE, "-p", "seed=3"), "unknown uniform parameter 'seed'"),
        (("uniform", *SHAPE, "--format", "dimacs"), "exactly two 1s"),
    ],
)
def test_bad_usage_exits_with_2_and_the_cause(args, message, bandpass):
    result = bandpass("generate", *args)
    assert (result.code, result.out) == (2, "")
    assert message in result.err
