"""Queries, comparisons, plots and exports of stored results. Nothing here writes to SQL."""
