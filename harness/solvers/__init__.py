"""The solvers: one module each, listed in ``registry`` and called through ``runner``."""
