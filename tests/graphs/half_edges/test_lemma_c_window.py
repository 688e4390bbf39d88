"""Lemma C's cases for every n, and two controls which show that the model can be met."""

import networkx as nx
import pytest

from tests.graphs.half_edges.lemma_c_window import Window

pytestmark = pytest.mark.slow


def test_no_window_keeps_inequality_3_below_7():
    assert Window(limit=6).find() is None


def test_a_window_reaches_8():
    assert Window(limit=8).find() is not None


def test_the_cycle_of_six_rows_that_fact_3_excludes_would_break_the_lemma():
    path = Window(limit=6).find(shortest_cycle=6)
    assert 6 in map(len, nx.cycle_basis(path))
