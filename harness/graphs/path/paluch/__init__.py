"""The 7/9-approximation for the maximum TSP by Paluch, Mucha and Madry (arXiv 0812.5101).

``tour`` is the entry point. Sections, lemmas and figures in this folder are those of that paper.
docs/paluch.md lists every place where the code departs from the text, and docs/paper-notes.md has
the counterexamples behind the repairs.

The modules of ``theorem_1``, which finds a heavy 4-regular multigraph H:

- ``four_regular``: the maximum cycle cover C and its bad cycles (Section 2), and H itself.
- ``gadgets``: a gadget for each bad triangle and square (Figure 2, Lemma 1).
- ``relaxation``: the maximum perfect b-matching B (Definition 1, Lemma 2).

The modules of ``theorem_2``, which colours H into two sets of paths:

- ``elimination`` and ``caps``: remove triangles and caps (Lemmas 4 to 6).
- ``disabling``: keep each cycle of under five edges from getting one colour (Section 5).
- ``well_colouring``: colour the other edges, except for a few blank ones (Section 6).
- ``preprocessing``: Lemmas 10 and 11.
- ``heads``: share out the edges that must make room for a blank one (Section 6.2).
- ``phases`` and ``exchange``: five colourings that drop disjoint sets of edges (Lemma 9).
- ``two_colours``: take the phase that drops least, and undo the eliminations.

Theorem 2 takes O(n³) time at most. The paper's O(n³) is not claimed for the whole, because the
matching engine has a weaker bound and B may have to be found again. Finding B needs a doubled copy
of the weights, and another with a row for each copied vertex.

``python -m benchmarks.paluch paths`` and ``colours`` count how often each branch is taken.
"""
