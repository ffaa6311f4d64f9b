import pytest

from tests.support.backends import PostgreSQL
from tests.support.service import connect, running_service


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One embedded service without keys, shared by every test. Its address is `service.url`."""
    with running_service(tmp_path_factory.mktemp("service")) as running:
        yield running


@pytest.fixture
def client(service):
    with connect(service.port) as client:
        yield client


@pytest.fixture(scope="session")
def postgres():
    """Shared, so take a `new_database()` from it and leave the server alone."""
    with PostgreSQL() as server:
        yield server
