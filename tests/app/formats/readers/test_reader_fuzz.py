import subprocess
import sys

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="The cap on memory is Linux's.")
def test_damaged_files_are_read_or_refused_within_caps(pytestconfig):
    command = [sys.executable, "-m", "tests.support.fuzz_readers", "400", "1"]
    run = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr[-4000:]
