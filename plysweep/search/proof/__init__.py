"""The proof search: branch and bound over ply counts, then over ply orders.

It answers one question, "is there a layup with a load factor of at least T?", and raises T with
each one that it finds. docs/theory.md gives the outline.

    ladder      asks the question for ever tighter tolerances, within the effort limit
    branching   splits boxes of ply counts
    relaxation  shows that a box holds no such layup, using `rows`, `simplex` and `paths`
    sieve       lists the counts in a small box; those that pass its `cuts` go to `leaf`
    graph       lists the ply orders of one set of counts that are still in the running, using
                `outlook` and `beam`
    ordering    searches that graph
"""
