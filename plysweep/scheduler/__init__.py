"""Campaigns and their batches in SQL: record, cut, dispatch, recover. Nothing here solves."""
