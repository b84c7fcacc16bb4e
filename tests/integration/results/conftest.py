"""One stocked database on each engine, shared by the tests here, which only read."""

import warnings

import pytest

import plysweep
from tests.support.servers import PASSWORD, postgres_server
from tests.support.stocked import read_optima, stocked_sqlite


@pytest.fixture(scope="session")
def stocked_file(tmp_path_factory):
    return stocked_sqlite(tmp_path_factory.getbasetemp())


@pytest.fixture(scope="session")
def stocked_server(stocked_file):
    """The same results in PostgreSQL, under a role that may only read."""
    with postgres_server() as server:  # of its own, as other tests stop the shared one
        with plysweep.connect(server.url(), create=True) as database:
            database.merge(stocked_file)
        server.execute(f"CREATE ROLE reader LOGIN PASSWORD '{PASSWORD}'")
        server.execute("GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader")
        server.execute("ALTER ROLE reader SET default_transaction_read_only = on")
        yield server.url(user="reader")


@pytest.fixture(scope="session", params=["file", "server"], ids=["sqlite", "postgres"])
def url(request):
    return request.getfixturevalue(f"stocked_{request.param}")


@pytest.fixture(scope="session")
def optima(url):
    return read_optima(url)


@pytest.fixture
def db(url):
    """Warnings are dropped, unless a test asks for them with `pytest.warns`."""
    with (
        warnings.catch_warnings(action="ignore", category=plysweep.PlysweepWarning),
        plysweep.connect(url) as database,
    ):
        yield database
