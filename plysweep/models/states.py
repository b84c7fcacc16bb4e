"""The values of the `state` and `role` columns."""

from enum import StrEnum


class CampaignState(StrEnum):
    RUNNING = "running"
    DONE = "done"  # every scenario has a row, though some may be errors
    CANCELLED = "cancelled"
    FAILED = "failed"  # a batch could not even be stored as errors
    REPLACED = "replaced"  # holds the results that a later edit of the file no longer lists


class BatchState(StrEnum):
    PENDING = "pending"  # a range of any length, from which the scheduler cuts batches
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"  # kept for a minute, to measure the rate


class Role(StrEnum):
    SCHEDULER = "scheduler"
    WORKER = "worker"
