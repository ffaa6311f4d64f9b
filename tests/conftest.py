import gc
import os
import subprocess
import sys

import pytest

from app.runtime.garbage_collection import begin_start_up
from tests.support.backends import PostgreSQL
from tests.support.processes import ROOT
from tests.support.service import connect, running_service

_PAGE = "tests/app/web/"
# These are long, or mostly wait. Begun last, they would leave a core idle.
_BEGUN_FIRST = (
    "tests/faults/",
    "tests/worker/",
    "tests/deployment/",
    _PAGE,
    "tests/app/api/test_contract.py",
)
_WARM_UP = "import gc, solver; gc.disable(); solver.warm_up()"

_compilers = []


def pytest_configure():
    # As in the service: BLAS threads would multiply with the test processes.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    begin_start_up()


def pytest_collection_finish():
    # The collector stays as rare as at a start: at its usual rate it takes a tenth of some tests' time.
    gc.freeze()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels once, while the tests are collected, or each test process would."""
    _compilers.append(subprocess.Popen([sys.executable, "-c", _WARM_UP], cwd=ROOT))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_node_collection_finished():
    for compiler in _compilers:
        compiler.wait()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share servers, and the page's share a browser, so each lot stays in one process."""
    for item in items:
        file = item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group("page" if file.startswith(_PAGE) else file))
    items.sort(key=lambda item: not item.nodeid.startswith(_BEGUN_FIRST))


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
