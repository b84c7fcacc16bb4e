"""Setting results against each other.

`comparison` measures what changing one input gains, over the `scenarios` that `pairs` matches up.
`recommend` ranks stored layups by how well each serves many scenarios, and `best_single` solves
for the best of all.
"""
