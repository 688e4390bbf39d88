"""The searches behind ``anneal``, ``dp`` and ``exact``. They know bit sets, not solvers."""
