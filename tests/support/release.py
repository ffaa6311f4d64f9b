"""The code of the last release, for benchmarks and for making test data. No test needs it."""

import io
import subprocess
import tarfile

from tests.support.processes import ROOT

COMMIT = "909f2bc"


def release_source():
    """Its folder, which is kept so that its kernels compile only once. Needs the Git history."""
    folder = ROOT / ".tools" / f"release-{COMMIT}"
    if not folder.is_dir():
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder
