"""The client installed alone in a new venv: what it adds on disk, and how long it takes to import.

python -m benchmarks.client

pip fetches httpx and Pydantic, at the versions in requirements.lock.
"""

import statistics
import subprocess
import sysconfig
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
RUNS = 9
CLIENT = "from cavitymap import Client"
LIBRARIES = "import httpx; from pydantic import BaseModel"


def megabytes(folder):
    return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file()) / 1e6


def import_seconds(python, statement, folder):
    script = f"import time; start = time.perf_counter(); {statement}; print(time.perf_counter() - start)"
    return float(subprocess.check_output([python, "-I", "-c", script], cwd=folder))


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder, with_pip=True)
        python = Path(sysconfig.get_path("scripts", "venv", vars={"base": folder})) / "python"
        empty = megabytes(folder)
        pins = ["--constraint", ROOT / "requirements.lock"]
        subprocess.run([python, "-m", "pip", "install", "--quiet", *pins, ROOT / "client"], check=True)
        added = megabytes(folder) - empty
        runs = [[import_seconds(python, each, folder) for each in (CLIENT, LIBRARIES)] for _ in range(RUNS)]
    client, libraries = map(statistics.median, zip(*runs, strict=True))
    print(f"added to an empty venv  {added:6.1f} MB, with bytecode")
    print(f"{CLIENT}  {client:.3f} s, the median of {RUNS}")
    print(f"  {client / libraries:.2f} times httpx and Pydantic alone ({libraries:.3f} s)")


if __name__ == "__main__":
    main()
