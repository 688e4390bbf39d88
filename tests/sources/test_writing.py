import csv

import networkx as nx
import numpy as np
import pytest
from openpyxl import load_workbook

import harness
from harness import InputError, Instance
from harness.problem.bounds import known_optimum
from harness.sources import FORMATS, as_instance
from tests.oracles import awkward_matrix, plain_count
from tests.settings import scaled

GRAPH_FORMATS = ["dimacs", "hcp", "graph6", "edges"]
MATRIX_FORMATS = [name for name, f in FORMATS.items() if f.write and name not in GRAPH_FORMATS]
LABELS = [
    *("0", "1", "2", "10", "1.0", "True", "id", "a", "b c", "é", "漢", "a,b", "a;b", "1 0", "#7"),
    *("% x", '"q"', "it's", "=1+1", "'=x", "-", "@a", "two\nlines", "a|b", "[1]", "#N/A", "p edge"),
]


def path_for(format, folder):
    return folder / ("m" + (*FORMATS[format].extensions, ".txt")[0])


@pytest.mark.slow
@pytest.mark.parametrize("format", MATRIX_FORMATS)
def test_a_written_matrix_reads_back_with_no_flag(format, tmp_path):
    rng, path = np.random.default_rng(5), path_for(format, tmp_path)
    for case in range(40 if format == "xlsx" else 300):
        matrix = awkward_matrix(rng, *((3, 3) if case % 2 else (12, 12)))
        harness.write(matrix, path, format)
        assert harness.read(path).matrix.tolist() == matrix.tolist()


@pytest.mark.parametrize("format", GRAPH_FORMATS)
def test_a_written_graph_reads_back_with_no_flag(format, tmp_path):
    for seed in range(scaled(100)):
        graph = nx.gnp_random_graph(2 + seed % 11, 0.4, seed)
        if format == "edges":
            graph.add_edges_from((0, lone) for lone in list(nx.isolates(graph)) if lone)
            graph.add_edge(0, 1)
        instance = as_instance(graph)
        harness.write(instance, path_for(format, tmp_path))
        columns = harness.read(path_for(format, tmp_path)).matrix.T.tolist()
        assert sorted(columns) == sorted(instance.matrix.T.tolist())


@pytest.mark.slow
@pytest.mark.parametrize("format", ["text", "csv", "tsv", "xlsx", "json"])
def test_awkward_labels_read_back_beside_their_reordered_rows(format, tmp_path):
    rng, path = np.random.default_rng(6), path_for(format, tmp_path)
    for _ in range(60 if format == "xlsx" else 600):
        matrix = awkward_matrix(rng, 4, 4)
        rows, cols = (
            tuple(rng.choice(LABELS, count).tolist()) if rng.random() < 0.7 else None
            for count in matrix.shape
        )
        order = rng.permutation(len(matrix))
        harness.write(Instance(matrix, row_labels=rows, col_labels=cols), path, order=order)
        found = harness.read(path)
        assert found.matrix.tolist() == matrix[order].tolist()
        assert found.row_labels == (rows and tuple(rows[i] for i in order))
        assert found.col_labels == cols


def test_a_label_that_starts_like_a_formula_stays_text(tmp_path):
    instance = Instance([[1], [0]], row_labels=("=1+1", "@SUM(A1)"), col_labels=("-x",))
    harness.write(instance, tmp_path / "m.xlsx")
    cell = load_workbook(tmp_path / "m.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    harness.write(instance, tmp_path / "m.csv")
    rows = list(csv.reader((tmp_path / "m.csv").read_text().splitlines()))
    assert rows == [["", "'-x"], ["'=1+1", "1"], ["'@SUM(A1)", "0"]]


@pytest.mark.parametrize("name", ["m.txt", "m.json"])
def test_a_planted_order_follows_its_rows_through_a_file(name, tmp_path):
    instance = harness.generate("strips", rows=9, cols=7)
    harness.write(instance, tmp_path / name, order=[3, 1, 4, 0, 5, 8, 2, 6, 7])
    found = harness.read(tmp_path / name)
    assert known_optimum(found) == plain_count(found.matrix, found.planted_order) == found.ones / 2
    assert harness.read(tmp_path / name, invert=True).planted_order is None


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("m.col", {}, "exactly two 1s"),
        ("m.xls", {}, "cannot be written"),
        ("m.txt", {"format": "labels"}, "is for reading"),
        ("m.txt", {"order": [0, 0]}, "no permutation"),
    ],
)
def test_a_refused_write_leaves_the_old_file_whole(name, options, message, tmp_path):
    (tmp_path / name).write_text("precious")
    with pytest.raises(InputError, match=message):
        harness.write([[1, 0], [1, 1]], tmp_path / name, **options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_tilde_is_the_home_folder_or_else_part_of_the_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for path, place in [("~old.txt", "~old.txt"), ("~/m.txt", "home/m.txt")]:
        harness.write([[1, 0], [1, 1]], path)
        assert (tmp_path / place).is_file()
        assert harness.read(path).ones == 3
