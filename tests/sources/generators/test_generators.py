from itertools import combinations_with_replacement, groupby, product

import networkx as nx
import numpy as np
import pytest

import harness
from harness import InputError, generate
from harness.problem.bounds import known_optimum
from harness.sources import GENERATORS, check_params, family_size
from tests.oracles import brute_force, plain_count
from tests.settings import scaled

FAMILIES = "random regular small-world scale-free tree grid path cycle star complete".split()  # noqa: SIM905
PLANTED = [
    *(("planted", {"cols": 9, "density": density}) for density in (0, 0.3, 0.7, 1)),
    *(("strips", {"cols": 9, "density": density}) for density in (0.1, 0.4, 2 / 3)),
    *(("hamiltonian", {"family": family}) for family in FAMILIES),
    ("hamiltonian", {"cols": 14}),
]


def runs(instance):
    """Per column, the lengths of its runs of 1s in the planted order."""
    columns = instance.matrix[list(instance.planted_order)].T.tolist()
    return [[len(list(run)) for cell, run in groupby(column) if cell] for column in columns]


def graph_of(instance):
    graph = nx.empty_graph(instance.rows)
    graph.add_edges_from(np.flatnonzero(column) for column in instance.matrix.T)
    return graph


@pytest.mark.parametrize(("name", "params"), PLANTED, ids=str)
def test_a_recorded_optimum_is_that_of_brute_force(name, params):
    for seed in range(scaled(12)):
        instance = generate(name, seed=seed, rows=8 if seed == 0 else 6, **params)
        assert known_optimum(instance) == plain_count(instance.matrix, instance.planted_order)
        for b in (2, 3):
            assert known_optimum(instance, b) in (None, brute_force(instance.matrix, b))


@pytest.mark.parametrize(("name", "params"), PLANTED, ids=str)
def test_a_recorded_optimum_is_that_of_the_exact_solver(name, params):
    for rows in (12, 14):
        instance = generate(name, rows=rows, **params)
        solution = harness.solve(instance.matrix, "exact")
        assert (solution.status, solution.value) == ("optimal", known_optimum(instance))


@pytest.mark.parametrize(("name", "rows"), list(product(["planted", "strips"], range(1, 6))))
def test_the_smallest_shapes_have_their_optimum_too(name, rows):
    for seed in range(scaled(10)):
        instance = generate(name, seed=seed, rows=rows, cols=3, density=0.6)
        assert known_optimum(instance) == brute_force(instance.matrix)


def test_planted_columns_are_contiguous_so_the_optimum_is_known_for_every_b():
    instance = generate("planted", rows=200, cols=40, density=0.3)
    assert all(len(column) == 1 for column in runs(instance))
    assert plain_count(instance.matrix, range(200)) < known_optimum(instance) / 2
    for b in (2, 3, 7):
        assert known_optimum(instance, b) == sum(instance.matrix.sum(axis=0) // b)


def test_noise_drops_the_knowledge_of_the_optimum():
    assert known_optimum(generate("planted", rows=20, cols=9, noise=1e-9)) is None


def test_strips_have_length_two_and_a_proven_optimum_at_thousands_of_rows():
    instance = generate("strips", rows=5000, cols=50)
    assert {length for column in runs(instance) for length in column} == {2}
    assert 2 * known_optimum(instance) == instance.ones


def test_a_planted_path_has_a_proven_optimum_at_a_thousand_rows():
    assert known_optimum(generate("hamiltonian", rows=1000, family="tree")) == 999


@pytest.mark.parametrize(
    ("params", "expected"),
    [
        ({"family": "grid"}, nx.grid_2d_graph(3, 4)),
        ({"family": "star"}, nx.star_graph(11)),
        ({"family": "cycle"}, nx.cycle_graph(12)),
        ({"family": "small-world", "rewire": 0}, nx.circulant_graph(12, [1, 2])),
        ({"cols": 66}, nx.complete_graph(12)),
    ],
)
def test_without_a_planted_path_the_graph_is_the_family_itself(params, expected):
    instance = generate("hamiltonian", rows=12, planted=False, **params)
    assert nx.is_isomorphic(graph_of(instance), expected)
    assert instance.planted_order is None


def test_a_planted_path_counts_towards_the_edges_asked_for():
    for seed, cols in product(range(10), (9, 15, 45)):
        graph = graph_of(generate("hamiltonian", seed=seed, rows=10, cols=cols))
        assert graph.number_of_edges() == cols


@pytest.mark.parametrize("name", ["uniform", "planted", "strips", "clustered"])
@pytest.mark.parametrize("density", [0, 0.2, 0.6])
def test_density_is_the_share_of_ones(name, density):
    matrix = generate(name, rows=100, cols=2000, density=density).matrix
    assert matrix.mean() == pytest.approx(density, abs=0.02)


def test_fixed_counts_are_exact():
    assert set(generate("row-ones", rows=30, cols=9, ones=4).matrix.sum(axis=1)) == {4}
    assert set(generate("column-ones", rows=9, cols=30, ones=4).matrix.sum(axis=0)) == {4}


def test_clustered_rows_are_copies_until_noise_parts_them():
    def distinct(noise):
        matrix = generate("clustered", rows=30, cols=200, clusters=3, noise=noise).matrix
        return sorted(np.unique(matrix, axis=0, return_counts=True)[1])

    assert distinct(0) == [10, 10, 10]
    assert distinct(0.2) == [1] * 30


@pytest.mark.parametrize(("rows", "cols"), [(1, 1), (1, 5), (2, 3), (3, 4), (5, 2)])
def test_exhaustive_gives_each_multiset_of_columns_once(rows, cols):
    shape = {"rows": rows, "cols": cols}
    found = [
        tuple(sorted(map(tuple, generate("exhaustive", index=index, **shape).matrix.T.tolist())))
        for index in range(family_size("exhaustive", shape))
    ]
    assert sorted(found) == list(combinations_with_replacement(product((0, 1), repeat=rows), cols))


@pytest.mark.parametrize("name", sorted(set(GENERATORS) - {"chains", "exhaustive"}))
def test_a_matrix_depends_on_seed_index_and_parameters_alone(name):
    first = generate(name, seed=1, rows=12, cols=20)
    others = [generate(name, rows=12, cols=20, **key) for key in ({}, {"seed": 1, "index": 1})]
    spelled_out = check_params(name, {"cols": "20", "rows": np.int64(12)})
    assert generate(name, seed=1, **spelled_out).digest == first.digest
    assert len({x.digest for x in (first, *others)}) == len({x.name for x in (first, *others)}) == 3
    assert family_size(name, spelled_out) is None


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("uniform", "78ae582e"),
        ("row-ones", "eaf96dd6"),
        ("column-ones", "09856487"),
        ("planted", "6b78d0a5"),
        ("strips", "4fffbc27"),
        ("clustered", "bd99b53b"),
    ],
)
def test_a_seed_keeps_its_matrix_from_release_to_release(name, digest):
    assert generate(name, seed=1, rows=12, cols=20).digest.startswith(digest)


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("unifrom", {}, "did you mean 'uniform'"),
        ("uniform", {"densty": 0.5}, "did you mean 'density'"),
        ("uniform", {"density": 1.5}, "density must be between 0 and 1, not 1.5"),
        ("uniform", {"density": float("nan")}, "density must be between"),
        ("uniform", {"density": "high"}, "density = 'high'"),
        ("uniform", {"rows": 0}, "rows must be at least 1"),
        ("uniform", {"rows": 2.5}, "rows = 2.5"),
        ("uniform", {"rows": True}, "rows cannot be true"),
        ("uniform", {"rows": 900_000_000}, "past the limit"),
        ("uniform", {"index": -1}, "index must be at least 0"),
        ("row-ones", {"ones": 5}, "ones must be between 0 and 4"),
        ("strips", {"density": 0.7}, "2/3"),
        ("clustered", {"clusters": 0}, "clusters must be"),
        ("hamiltonian", {"cols": 3}, "cols must be between 4 and 10"),
        ("hamiltonian", {"density": 0.5}, "not both"),
        ("hamiltonian", {"family": "tree"}, "cols does not apply"),
        ("hamiltonian", {"family": "regular", "cols": None}, "no graph of 5 rows has degree 3"),
        ("exhaustive", {"rows": 9}, "more than the limit"),
        ("exhaustive", {"rows": 1, "index": 5}, "index must be between 0 and 4"),
    ],
)
def test_a_bad_parameter_is_refused_by_name(name, params, message):
    with pytest.raises(InputError, match=message):
        generate(name, **{"rows": 5, "cols": 4, **params})
