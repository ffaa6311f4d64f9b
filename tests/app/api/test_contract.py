"""Schemathesis over the whole OpenAPI document: no server error, and every answer matches its schema."""

import sys

from tests.support.processes import bare_environment, output_of
from tests.support.requests import GROUND, PAPER, WAIT, poll, submit
from tests.support.service import connect, running_service

# It keeps every case, so collecting garbage at the usual rate takes a good share of its time.
SCHEMATHESIS = (
    "import gc; gc.set_threshold(100_000); from schemathesis.cli import schemathesis; schemathesis()"
)
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
CONFIG = """
seed = 1
suppress-health-check = ["all"]
request-timeout = 90
headers = {{ Prefer = "wait=0" }}
parameters = {{ "path.id" = "{id}", "path.group" = "contract" }}
generation.max-examples = 15
phases.stateful.enabled = false

[[operations]]
include-method = "DELETE"
parameters = {{ "path.id" = "{spare}", "path.group" = "spare" }}

# The boundary values of this form are those of /v1/jobs/upload.
[[operations]]
include-path = "/v1/jobs/upload/batch"
phases.coverage.enabled = false
"""


def test_answers_match_the_document(tmp_path):
    with running_service(tmp_path) as service, connect(service.port) as client:
        job = submit(client, PAPER | {"group": "contract", "analysis": {"ground": GROUND}}, **WAIT)
        spare, _ = (submit(client, PAPER | {"group": "spare"}) for _ in range(2))
        # With a real job, the routes that need a map get past their 404. DELETE gets its own.
        (tmp_path / "schemathesis.toml").write_text(CONFIG.format(id=job["id"], spare=spare["id"]))
        command = [sys.executable, "-c", SCHEMATHESIS, "run", f"{service.url}/openapi.json"]
        output_of(*command, f"--checks={CHECKS}", cwd=tmp_path, env=bare_environment())
        assert poll(client, job) == job
