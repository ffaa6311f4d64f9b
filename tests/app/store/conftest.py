import pytest

import solver
from app.store import schema
from app.store.database import Database
from app.store.jobs import JobStore
from app.store.lifecycle import Lifecycle
from tests.support.requests import PAPER


@pytest.fixture(params=["sqlite", "postgresql"])
def empty_database(request, tmp_path):
    if request.param == "sqlite":
        database = Database(f"sqlite:///{tmp_path / 'jobs.sqlite3'}")
    else:
        database = Database(request.getfixturevalue("postgres").new_database())
    yield database
    database.engine.dispose()


@pytest.fixture
def database(empty_database):
    assert not schema.is_current(empty_database)
    schema.migrate(empty_database)
    return empty_database


@pytest.fixture
def jobs(database):
    return JobStore(database)


@pytest.fixture
def lifecycle(database):
    return Lifecycle(database, lease_seconds=600)


@pytest.fixture(scope="session")
def result():
    return solver.fit(PAPER["profile"]["points"], **PAPER["solver"])
