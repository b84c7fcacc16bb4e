import pytest

from tests.support.stocked import stocked_sqlite


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    return stocked_sqlite(tmp_path_factory.getbasetemp())
