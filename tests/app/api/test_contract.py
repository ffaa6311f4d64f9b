"""Schemathesis over the whole OpenAPI document: no server error, and every answer matches its schema."""

import subprocess
import sys

import httpx

from tests.support.requests import PAPER, WAIT, submit
from tests.support.service import connect, running_service

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
CONFIG = """
headers = {{ Prefer = "wait=0" }}
parameters = {{ "path.id" = "{id}", "path.group" = "contract" }}

[[operations]]
include-method = "DELETE"
parameters = {{ "path.id" = "{spare}" }}
"""


def test_answers_match_the_document(tmp_path):
    with running_service(tmp_path) as service:
        with connect(service.port) as client:
            job = submit(client, PAPER | {"group": "contract"}, **WAIT)
            spare = submit(client, PAPER)
        # With a real job, the routes that need a map get past their 404. DELETE gets one of its own.
        (tmp_path / "schemathesis.toml").write_text(CONFIG.format(id=job["id"], spare=spare["id"]))
        options = [
            "--seed=1",
            "--max-examples=15",
            "--phases=examples,coverage,fuzzing",
            "--request-timeout=90",
        ]
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json"]
        run = subprocess.run(
            [*command, *options, f"--checks={CHECKS}", "--suppress-health-check=all"],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert run.returncode == 0, run.stdout + run.stderr
        assert httpx.get(service.url + job["links"]["self"], trust_env=False).json() == job
