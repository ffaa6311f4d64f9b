import httpx
import pytest

from tests.support.service import running_service


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One embedded service without keys, shared by every test. Its address is `service.url`."""
    with running_service(tmp_path_factory.mktemp("service")) as running:
        yield running


@pytest.fixture
def client(service):
    with httpx.Client(base_url=service.url, timeout=90, trust_env=False) as client:
        yield client
