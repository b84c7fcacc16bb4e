"""Blending: the lightest laminates for a set of panels, in which neighbours share their plies.

search       the entry point, which splits a structure into connected groups
panel        what goes in, and the errors for rules that cannot blend
group        one group's search: its stages, and learning each design before it is believed
chains       the annealing chains that run side by side
guide        annealing one guide laminate and the order in which its plies drop, by `guide_moves`
patches      annealing each panel's own plies against its neighbours', by `patch_moves`
structure    the panels, their rules and their buckling planes, as the kernels see them
laminates    one laminate in the kernels: its rules, its factors, and whether two blend
lower_bound  what no blend can be lighter than, with the kernels of `thin_layups`
ply_table    global ply ids
kernels      their cache, and their random numbers
"""
