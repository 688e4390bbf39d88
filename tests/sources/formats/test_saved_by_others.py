"""Every ordinary way of saving a matrix gives that matrix. None of the writers here is ours."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

import harness
from tests.oracles import awkward_matrix
from tests.settings import scaled


def labelled(matrix):
    rows, cols = matrix.shape
    return pd.DataFrame(matrix, [f"row {i}" for i in range(rows)], [f"é{j}" for j in range(cols)])


def numbered_from_one(matrix):
    return pd.DataFrame(matrix, range(1, len(matrix) + 1), range(1, matrix.shape[1] + 1))


SAVERS = {
    "savetxt.txt": lambda m, p: np.savetxt(p, m),
    "savetxt-int.txt": lambda m, p: np.savetxt(p, m, fmt="%d"),
    "savetxt-padded.txt": lambda m, p: np.savetxt(p, m, fmt="%5.2f"),
    "savetxt-header.csv": lambda m, p: np.savetxt(p, m, delimiter=",", header="a,b", footer="end"),
    "savetxt-joined.txt": lambda m, p: np.savetxt(p, m, fmt="%d", delimiter=""),
    "savetxt-size.txt": lambda m, p: np.savetxt(
        p, m, fmt="%d", header="{} {}".format(*m.shape), comments=""
    ),
    "printed-array.txt": lambda m, p: p.write_text(str(m)),
    "printed-frame.txt": lambda m, p: p.write_text(pd.DataFrame(m).to_string()),
    "pandas.csv": lambda m, p: pd.DataFrame(m).to_csv(p),
    "pandas-float.csv": lambda m, p: pd.DataFrame(m * 1.0).to_csv(p),
    "pandas-bool.csv": lambda m, p: pd.DataFrame(m == 1).to_csv(p),
    "pandas-tabs.tsv": lambda m, p: pd.DataFrame(m).to_csv(p, sep="\t"),
    "pandas-quoted.csv": lambda m, p: pd.DataFrame(m).to_csv(p, quoting=1),
    "pandas-bare.csv": lambda m, p: pd.DataFrame(m).to_csv(p, index=False, header=False),
    "pandas-from-one.csv": lambda m, p: numbered_from_one(m).to_csv(p),
    "pandas-german.csv": lambda m, p: labelled(m * 1.0).to_csv(
        p, sep=";", decimal=",", encoding="cp1252", lineterminator="\r\n"
    ),
    "pandas-labels.csv": lambda m, p: labelled(m).to_csv(p, index_label="package"),
    "pandas-no-index.csv": lambda m, p: labelled(m).to_csv(p, index=False),
    "pandas-no-header.csv": lambda m, p: labelled(m).to_csv(p, header=False),
    "pandas-no-corner.csv": lambda m, p: labelled(m).to_csv(p, index_label=False),
    "pandas-utf16.txt": lambda m, p: labelled(m).to_csv(p, sep="\t", encoding="utf-16"),
    "pandas.json": lambda m, p: pd.DataFrame(m).to_json(p),
    "pandas-split.json": lambda m, p: labelled(m).to_json(p, orient="split"),
    "pandas-records.json": lambda m, p: labelled(m == 1).to_json(p, orient="records"),
    "pandas.xlsx": lambda m, p: pd.DataFrame(m).to_excel(p),
    "pandas-offset.xlsx": lambda m, p: labelled(m == 1).to_excel(p, startrow=2, startcol=3),
    "pandas-bare.xlsx": lambda m, p: pd.DataFrame(m).to_excel(p, index=False, header=False),
    "list.json": lambda m, p: p.write_text(json.dumps(m.tolist(), indent=1)),
    "bool.npy": lambda m, p: np.save(p, m == 1),
    "fortran.npy": lambda m, p: np.save(p, np.asfortranarray(m, ">f8")),
    "array.mtx": lambda m, p: io.mmwrite(p, m * 1.0),
    "coordinate.mtx": lambda m, p: io.mmwrite(p, sparse.coo_array(m * -2.5)),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SAVERS)
def test_a_matrix_saved_by_a_library_reads_back_with_no_flag(name, tmp_path):
    rng = np.random.default_rng(7)
    for case in range(25 if name.endswith("xlsx") else 120):
        matrix = awkward_matrix(rng, *((3, 3) if case % 2 else (12, 12)))
        if name == "pandas-from-one.csv" and matrix.size == 1:
            continue  # ",1" above "1,0" is also a matrix that lacks a value, and is refused
        SAVERS[name](matrix, tmp_path / name)
        assert harness.read(tmp_path / name).matrix.tolist() == matrix.tolist()


@pytest.mark.parametrize("options", [{"index": False}, {"header": False}])
def test_pandas_numbering_on_one_side_is_labels_or_else_names_the_flag(options, tmp_path):
    """The numbers 0 and 1 are also values, and a lone 2 may be a slip."""
    rng, path = np.random.default_rng(1), tmp_path / "m.csv"
    flag = "row-labels" if "header" in options else "column-labels"
    for _ in range(scaled(150)):
        matrix = awkward_matrix(rng, 6, 6)
        if min(matrix.shape) == 1:
            continue
        pd.DataFrame(matrix).to_csv(path, **options)
        assert harness.read(path, flag).matrix.tolist() == matrix.tolist()
        if matrix.shape["index" in options] > 3:
            assert harness.read(path).matrix.tolist() == matrix.tolist()
            continue
        try:
            said = " ".join(harness.read(path).warnings)
        except harness.InputError as error:
            said = str(error)
        assert f"--format {flag}" in said


@pytest.mark.slow
def test_a_typed_table_reads_whatever_its_dress(load):
    rng = np.random.default_rng(2)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    for _ in range(scaled(2000)):
        matrix = awkward_matrix(rng, 6, 6)
        separator = pick(" ", "  ", "\t", ",", ", ", ";", "; ")
        spellings = [("0", "1"), ("0.0", "1.0"), ("0.000e+00", "1.000e+00"), ("FALSE", "True")]
        if "," not in separator and matrix.shape[1] > 1:
            spellings.append(("0,0", "1,0"))
        words = pick(*spellings)
        table = [[words[cell] for cell in row] for row in matrix]
        row_labels, col_labels = pick(True, False), pick(True, False)
        if row_labels:
            table = [[f"λ{i}", *row] for i, row in enumerate(table)]
        if col_labels:
            table.insert(0, ["name"] * row_labels + [f"d{j}" for j in range(matrix.shape[1])])
        end = pick("", "", separator)
        lines = [separator.join(row) + end for row in table]
        at, skipped = rng.integers(len(lines) + 1), pick("", "# 1 0, or so", "% note", "// note")
        if skipped or 2 * at != len(lines):  # a blank line between equal halves parts two matrices
            lines.insert(at, skipped)
        lines = pick([], ["Traffic of the northern ring in the year of the big move"]) + lines
        lines += pick([], [separator * 3] * 2)
        text = pick("\n", "\r\n", "\r").join(lines)
        instance = load(text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-32")))
        assert instance.matrix.tolist() == matrix.tolist(), text
        assert (instance.row_labels is not None) == row_labels, text


GRAPH_SAVERS = {
    "g.edgelist": nx.write_edgelist,
    "g.txt": lambda g, p: nx.write_edgelist(g, p, data=False),
    "g.csv": lambda g, p: nx.to_pandas_edgelist(g).to_csv(p, index=False),
    "g.g6": nx.write_graph6,
    "g.unknown": lambda g, p: nx.write_graph6(g, p, header=False),
}


@pytest.mark.parametrize("name", GRAPH_SAVERS)
def test_a_graph_saved_by_networkx_gives_its_incidence_matrix(name, tmp_path):
    for seed in range(scaled(30)):
        graph = nx.connected_watts_strogatz_graph(6 + 3 * seed, 4, 0.4, seed=seed)
        GRAPH_SAVERS[name](graph, tmp_path / name)
        columns = harness.read(tmp_path / name).matrix.T.tolist()
        assert sorted(columns) == sorted(nx.incidence_matrix(graph).toarray().T.tolist())
