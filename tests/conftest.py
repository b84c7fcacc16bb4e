"""Fixtures for every suite: empty databases and a broker, on real servers."""

import os
import signal

import pytest

from tests.support.servers import postgres_server, redis_server
from tests.support.service import Shell

# A shell ignores SIGINT in a background job, and the commands that we interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def _no_settings_from_outside():
    """No test may reach the developer's own database or broker."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("PLYSWEEP_")]:
            patch.delenv(name)
        yield


@pytest.fixture(scope="session")
def postgres():
    """The shared PostgreSQL server. A test that stops it must start it again."""
    with postgres_server() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    """The shared Redis server. A test that stops it must start it again."""
    with redis_server() as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    with postgres.database() as url:
        yield url


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path / 'results.db'}"


@pytest.fixture
def redis_url(redis):
    redis.flush()
    return redis.url


@pytest.fixture(params=["sqlite", "postgres"])
def db_url(request):
    """An empty database, on each engine in turn."""
    return request.getfixturevalue(f"{request.param}_url")


@pytest.fixture
def shell(tmp_path):
    """Runs commands in `tmp_path`, and ends those still running when the test is over."""
    commands = Shell(tmp_path)
    yield commands
    commands.close()
