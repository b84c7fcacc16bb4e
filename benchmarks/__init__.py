"""Benchmarks. A regular package, since some wheels install a `benchmarks` that would hide it."""
