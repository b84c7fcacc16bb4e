"""Solving and analysing one scenario. docs/solver.md explains the method, with an example.

solving            the entry point: one scenario in, one row of results out
analysis           everything about one given layup; needs no compiler
optimum            SPT, then the proof, at a given or at the least ply count
spt/               the sequential permutation table method, which gives the first incumbent
branch_and_bound/  the proof
plate_model        the buckling planes that are known so far
factors            the buckling and strength factors, as the kernels evaluate them
rules, automaton   the design rules, and the layups that meet them as paths of an automaton
design, signs      from a path to a layup with its signs
compiler           numba, and the cache of machine code
"""
