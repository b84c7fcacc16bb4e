"""Solving and analysing one scenario. docs/solver.md explains the method, with an example.

solving            the entry point: one scenario in, one row of results out
analysis           everything about one given layup, with `layup_buckling` and `ply_strains`
checking           the fields of a given layup; `layup_fields` has those that a found one shares
optimum            SPT, then the proof, at a given or at the least ply count
spt/               the sequential permutation table method, which gives the first incumbent
branch_and_bound/  the proof
compromise         one layup for many scenarios, on a `joint_plate`
band_search        the fewest layups for a run of them
blend/             the lightest laminates that share their plies from panel to panel
plate_model        the buckling planes known so far: `classical_plate` and `refined_plate`
separation         finding more planes inside a kernel
real_plate         the signs for the loads, and the refined factor, of an answer
factors            the buckling and strength factors, as the kernels evaluate them
rules, automaton   the design rules, and the layups that meet them as paths of an automaton
design             from a path to a layup, with `laying`, `signs` and `terms`
compiler           numba and its cache, with `first_compile` and `numba_internals`
packed, lanes      many arrays as one argument, and eight numbers as one
"""
