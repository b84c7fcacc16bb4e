"""The proof: branch and bound over ply counts, then over ply orders. See docs/solver.md.

The *incumbent* is the best layup known. The search asks whether any layup reaches a *threshold*
just above the incumbent's load factor; such a layup is called *sought*. Each one found becomes the
incumbent and raises the threshold. When none is left, the threshold is a proven upper bound.

proof              runs the search for ever tighter gaps, within the limit on effort, by `entry`
branching          splits boxes of ply counts
column_generation  the Lagrangian bound of a box, from the three modules below
  inequalities       the rows that every layup sought meets
  simplex            the restricted master problem, whose duals weigh the rows
  pricing            the best layup for given weights, by dynamic programming
enumeration        lists the counts in a small box, skipping those that break `count_cuts`
leaf               settles one set of counts, with the four modules below
  exchange           a heuristic: one greedy order, improved by swapping plies
  decision_diagram   the ply orders that may still be sought, helped by `completion` and `beam`
  ordering           a depth-first search of that diagram
  annealing          a slower heuristic, for the counts that are still open after that
simplification     afterwards, a layup with few terms among those that are nearly as good
workspace          all the arrays that these work in, which `allocation` makes

Kernels charge what they do to `progress["work"]`, in about nanoseconds. The numbers in those
lines are measured costs: they decide when `effort` runs out, and never whether a bound holds.
"""
