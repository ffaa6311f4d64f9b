import pytest

from tests.support.faults import LEASE_SECONDS
from tests.support.stack import prepared_stack


@pytest.fixture(scope="module")
def workers():
    return 1


@pytest.fixture(scope="module")
def url_options():
    return ""


@pytest.fixture(scope="module")
def shared_stack(tmp_path_factory, mode, workers, url_options):
    with prepared_stack(tmp_path_factory.mktemp(mode), mode, workers, lease_seconds=LEASE_SECONDS) as stack:
        stack.env["CAVITYMAP_DATABASE_URL"] += url_options
        yield stack


@pytest.fixture
def stack(shared_stack):
    """A running deployment with no unfinished job, whatever the test before did to it."""
    shared_stack.revive()
    for (job_id,) in shared_stack.sql("SELECT id FROM jobs WHERE finished_at IS NULL"):
        shared_stack.client.post(f"/v1/jobs/{job_id}/cancel").raise_for_status()
    return shared_stack
