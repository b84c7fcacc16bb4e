"""Solving batches: as a Celery task, or on local cores."""
