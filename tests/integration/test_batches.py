"""Leases and fencing, step by step on a real database."""

import random

import pytest

import plysweep
from plysweep.campaign import load_campaign
from plysweep.models import batches
from plysweep.models.failures import UnavailableError
from plysweep.models.store import Lock, Store
from plysweep.scheduler import control
from plysweep.worker.batch_work import LeaseLostError, attempt, solve_batch, store_batch
from tests.support.service import count, optima, sql, write_campaign


class Ledger:
    """One campaign of 30 scenarios, which a test schedules by hand."""

    def __init__(self, store, path):
        self.store, self.campaign = store, load_campaign(path)
        self.pk, _ = control.record(store, self.campaign, force=False)

    def take(self, processes=3):
        with self.store.writing(Lock.SCHEDULE) as connection:
            pk = batches.cut(connection, self.pk, processes, lease=60, seconds=1)
            return pk and batches.claim(connection, pk, "test:1/1", lease=60)

    def work(self, batch, must_stop=lambda: False):
        scenarios = [(s, s.id) for s in self.campaign.scenarios(batch.start, batch.stop)]
        return solve_batch(batch.start, scenarios, {}, attempt, must_stop)

    def commit(self, batch, must_stop=lambda: False):
        work = self.work(batch, must_stop)
        with self.store.writing() as connection:
            store_batch(connection, batch, work, "ada", elapsed=lambda: 1.0)

    def lose_all(self):
        with self.store.writing(Lock.SCHEDULE) as connection:
            return batches.lose(connection, "lost")


@pytest.fixture
def ledger(tmp_path, db_url):
    with Store(db_url, create=True) as store:
        yield Ledger(store, write_campaign(tmp_path))


def test_a_batch_is_claimed_once_and_committed_once(ledger, db_url):
    batch = ledger.take()
    with ledger.store.writing() as connection:
        assert batches.claim(connection, batch.pk, "test:2/2", lease=60) is None
    ledger.commit(batch)
    before = optima(db_url, without=()), sql(db_url, "SELECT * FROM campaigns")
    with pytest.raises(LeaseLostError):
        ledger.commit(batch)
    assert (optima(db_url, without=()), sql(db_url, "SELECT * FROM campaigns")) == before
    assert len(before[0]) == 10


@pytest.mark.parametrize("event", ["lost", "cancel", "delete"])
def test_a_late_worker_commits_nothing(ledger, db_url, event):
    batch = ledger.take()
    with plysweep.connect(db_url) as database:
        ledger.lose_all() if event == "lost" else getattr(database, event)("panels")
    with ledger.store.writing() as connection:
        assert not batches.renew(connection, batch.pk, lease=60)
    with pytest.raises(LeaseLostError):
        ledger.commit(batch)
    assert count(db_url, "results") == count(db_url, "entries") == 0


@pytest.mark.parametrize("seed", range(3))
def test_any_mix_of_losses_and_overruns_covers_each_position_once(ledger, db_url, seed):
    chance, held = random.Random(seed), []
    while (batch := ledger.take(processes=chance.randint(1, 4))) or held:
        held += [batch] if batch else []
        if chance.random() < 0.1:
            ledger.lose_all()
            held.clear()
        elif chance.random() < 0.7:
            ledger.commit(held.pop(chance.randrange(len(held))), lambda: chance.random() < 0.3)
    positions = sorted(row["position"] for row in sql(db_url, "SELECT * FROM entries"))
    assert positions == list(range(30))
    assert sql(db_url, "SELECT total, stored FROM campaigns") == [{"total": 30, "stored": 30}]


def test_a_writer_frozen_in_its_transaction_holds_nobody_up(tmp_path, postgres_url):
    def freeze_while_another_writes(ledger, batch):
        with ledger.store.writing(silence=0.5) as connection:
            store_batch(connection, batch, work, "frozen", elapsed=lambda: 1.0)
            ledger.commit(batch)  # waits for the locks, until the server ends the silent writer

    with Store(postgres_url, create=True) as store:
        ledger = Ledger(store, write_campaign(tmp_path))
        batch = ledger.take()
        work = ledger.work(batch)
        with pytest.raises(UnavailableError):
            freeze_while_another_writes(ledger, batch)
    assert [row["solved_by"] for row in optima(postgres_url, without=())] == ["ada"] * 10
