"""Each campaign's survey, kept until the campaign changes."""

from collections import defaultdict
from collections.abc import Sequence
from threading import Lock
from time import monotonic
from typing import NamedTuple

from plysweep.models.states import CampaignState
from plysweep.models.store import Record, Store
from plysweep.results.query.survey import Survey, survey

QUICK = 10_000  # results, which a page may survey before it shows anything else
REST = 20  # times as long as a survey took: so long it serves a campaign that still runs


class _Kept(NamedTuple):
    survey: Survey
    stamp: tuple[object, ...]
    serves_until: float


class Surveys:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._kept: dict[int, _Kept] = {}
        self._locks: dict[int, Lock] = defaultdict(Lock)

    def of(self, records: Sequence[Record]) -> dict[str, Survey]:
        return {record.name: self._survey(record) for record in records}

    def are_quick(self, records: Sequence[Record]) -> bool:
        return sum(record.stored for record in records if not self._current(record)) <= QUICK

    def _current(self, record: Record) -> Survey | None:
        if (kept := self._kept.get(record.pk)) is None:
            return None
        resting = record.state == CampaignState.RUNNING and monotonic() < kept.serves_until
        return kept.survey if resting or kept.stamp == _stamp(record) else None

    def _survey(self, record: Record) -> Survey:
        with self._locks[record.pk]:  # visitors who come together share one pass
            if found := self._current(record):
                return found
            start = monotonic()
            found = survey(self._store, record.name)
            until = monotonic() + REST * (monotonic() - start)
            self._kept[record.pk] = _Kept(found, _stamp(record), until)
            return found


def _stamp(record: Record) -> tuple[object, ...]:
    return record.digest, record.state, record.stored, record.judged, record.finished_at
