"""The code of earlier releases, taken from the Git history."""

import io
import os
import subprocess
import tarfile
import tempfile
from pathlib import Path

from tests.support.processes import ROOT

RELEASES = FIRST, LAST = "909f2bc", "efe7801"


def release_source(commit=LAST):
    """Its folder, which is kept so that its kernels compile only once."""
    folder = ROOT / ".tools" / f"release-{commit}"
    if not folder.is_dir():
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        folder.parent.mkdir(exist_ok=True)
        unpacked = Path(tempfile.mkdtemp(dir=folder.parent))
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(unpacked, filter="data")
        unpacked.rename(folder)
    return folder.resolve()


def import_path(source):
    """The PYTHONPATH that runs the code in this folder."""
    return os.pathsep.join([str(source), str(source / "client")])
