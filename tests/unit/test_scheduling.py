"""Addresses, settings and the sizing of batches."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plysweep import InputError
from plysweep.models.batches import MAX_SIZE, batch_size
from plysweep.models.urls import database_url, without_password
from plysweep.scheduler.amounts import spell_duration
from plysweep.scheduler.broker import broker_url
from plysweep.scheduler.settings import Timing, process_count


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+psycopg2"])
def test_postgres_urls_use_psycopg_3_and_are_shown_without_passwords(scheme):
    url = database_url(f"{scheme}://ada:p%40ss@server:5433/db?password=more&sslmode=require")
    assert (url.drivername, url.password) == ("postgresql+psycopg", "p@ss")
    assert without_password(url) == "postgresql://ada:***@server:5433/db?sslmode=require"


def test_a_path_is_a_sqlite_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert database_url(None).database == str(tmp_path / "plysweep.db")
    for location in ("a b.db", "sqlite:///a b.db", tmp_path / "a b.db"):
        assert database_url(location).database == str(tmp_path / "a b.db")
    monkeypatch.setenv("PLYSWEEP_DB", "other.db")
    assert database_url(None).database == str(tmp_path / "other.db")


@pytest.mark.parametrize(
    "url",
    [
        "mysql://ada:s3cret@server/db",
        "postgresql:/ada:s3cret@server/db",
        "postgresql://ada:s3@cret@server/db",
        "postgresql://ada:s3cret@server:port/db",
        "ada:s3cret@server/db",
        "host=server password=s3cret",
        "sqlite://",
        "sqlite://file.db",
        ":memory:",
    ],
)
def test_a_bad_database_url_is_refused_without_showing_it(url):
    with pytest.raises(InputError) as refusal:
        database_url(url)
    assert "cret" not in str(refusal.value)


@pytest.mark.parametrize(
    "url",
    ["amqp://:s3cret@server", "server:6379", "redis://:s3cret", "redis://server?password=s3cret"],
)
def test_a_bad_broker_url_is_refused_without_showing_it(url):
    with pytest.raises(InputError) as refusal:
        broker_url(url)
    assert "cret" not in str(refusal.value)


def test_an_empty_broker_overrides_the_environment(monkeypatch):
    monkeypatch.setenv("PLYSWEEP_BROKER", "redis://server")
    assert (broker_url(None), broker_url("")) == ("redis://server", None)


@pytest.mark.parametrize("text", ["soon", "0", "nan", "inf"])
def test_a_bad_lease_is_named(monkeypatch, text):
    monkeypatch.setenv("PLYSWEEP_LEASE_SECONDS", text)
    with pytest.raises(InputError, match="PLYSWEEP_LEASE_SECONDS"):
        Timing.from_environment()


@pytest.mark.parametrize("jobs", [0, -1, 10**6, 1.5])
def test_a_bad_number_of_jobs_is_refused(jobs):
    with pytest.raises(InputError, match="jobs"):
        process_count(jobs)


@settings(derandomize=True, deadline=None)
@given(st.floats(0, 1000), st.integers(0, 10**9), st.integers(1, 1000), st.floats(0.01, 10))
def test_a_batch_fits_its_time_unless_one_scenario_does_not(each, left, processes, seconds):
    size = batch_size(each, left, processes, seconds)
    assert 1 <= size <= MAX_SIZE
    assert size == 1 or size * each <= seconds * (1 + 1e-9)


def test_the_end_of_a_campaign_is_shared_out():
    assert batch_size(0.001, left=10**6, processes=4, seconds=2) == 2000
    assert batch_size(0.001, left=2000, processes=4, seconds=2) == 500
    assert batch_size(None, left=8, processes=4, seconds=2) == 2


def test_durations():
    spelled = [spell_duration(seconds) for seconds in (0.42, 59.7, 3599.9, 9000, 10**6)]
    assert spelled == ["0.4 s", "1 min 0 s", "1 h 0 min", "2 h 30 min", "12 days"]
