import sys

import pytest

import harness


def test_a_function_as_the_solver_gets_advice_that_works(monkeypatch):
    def greedy(matrix):
        return [1, 0]

    with pytest.raises(harness.InputError, match="'__main__:greedy'"):
        harness.solve([[1], [1]], greedy)
    monkeypatch.setattr(sys.modules["__main__"], "greedy", greedy, raising=False)
    assert harness.solve([[1], [1]], "__main__:greedy").order == (1, 0)
