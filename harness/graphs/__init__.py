"""The graph algorithms under the approximations: b-matchings, Lemmas 4 to 6 and the heavy path."""
