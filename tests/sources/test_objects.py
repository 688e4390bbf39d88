import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from harness import InputError
from harness.sources import as_instance

CELLS = [[1, 0, 1], [0, 1, 1]]


@pytest.mark.parametrize(
    "value",
    [
        CELLS,
        ("101", "011"),
        list(np.array(CELLS)),
        np.array(CELLS, bool),
        np.asfortranarray(CELLS, float),
        pd.DataFrame(CELLS),
        pd.DataFrame(CELLS).astype({0: bool, 1: "Int64", 2: float}),
        sparse.csr_array(CELLS),
        sparse.coo_matrix(CELLS),
    ],
    ids=lambda value: type(value).__name__,
)
def test_each_kind_of_object_gives_its_matrix(value):
    instance = as_instance(value)
    assert (instance.matrix.tolist(), instance.row_labels) == (CELLS, None)


def test_a_data_frame_keeps_its_labels():
    instance = as_instance(pd.DataFrame(CELLS, [7, 3], list("abc")))
    assert (instance.row_labels, instance.col_labels) == (("7", "3"), ("a", "b", "c"))


def test_a_graph_loses_direction_loops_and_repeats():
    instance = as_instance(nx.MultiDiGraph(["ab", "ba", "ab", "bc", "dd"]))
    assert instance.matrix.tolist() == [[1, 0], [1, 1], [0, 1], [0, 0]]
    assert (instance.row_labels, instance.col_labels) == (tuple("abcd"), ("a-b", "b-c"))


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([], "no rows"),
        ([1, 0], "row 0 is 1"),
        ([[1, 0], [1]], "ragged"),
        ([[1, 0], [1, "x"]], "row 1, column 1 holds 'x'"),
        (["10", "12"], "row 1, column 1 holds '2'"),
        ("m.csv", "harness.read"),
        (None, "2 dimensions"),
        (pd.DataFrame([[1, None]], dtype="Int64"), "missing|not 0 or 1"),
        (np.ma.masked_equal(CELLS, 0), "masked"),
        (sparse.coo_array([[0, 2]]), "holds 2"),
        (sparse.coo_array((900_000_000, 5)), "past the limit"),
        (nx.Graph(), "at least one row"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_no_matrix_is_refused(value, message):
    with pytest.raises(InputError, match=message):
        as_instance(value)
