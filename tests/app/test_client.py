import threading
import time
import uuid
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from app.client import Client, ServiceError, Unreachable
from cavitymap.models import JobRequest
from tests.support.command import table_rows, write_points
from tests.support.service import connect
from tests.support.shapes import circle

LOSE_THE_ANSWER = None


@pytest.fixture
def relay(service):
    """Stands before the real service. Each request takes the next of `faults`, until none is left."""

    class Relay(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            server.arrivals.append(time.monotonic())
            fault = server.faults.pop(0) if server.faults else ()
            if fault:
                status, headers, content = *fault, b"<html>Try later</html>"
            else:
                sent = {name: value for name, value in self.headers.items() if name != "Host"}
                answer = upstream.request(self.command, self.path, content=body, headers=sent)
                status, headers, content = answer.status_code, {}, answer.content
            if fault is not LOSE_THE_ANSWER:
                self.send_response(status)
                for name, value in (headers | {"Content-Length": str(len(content))}).items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(content)

        do_GET = do_POST

    with (
        connect(service.port) as upstream,
        ThreadingHTTPServer(("127.0.0.1", 0), Relay) as server,
    ):
        server.faults, server.arrivals, server.url = [], [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.shutdown()


@pytest.fixture
def api(relay):
    with Client(relay.url) as api:
        yield api


@pytest.fixture
def section():
    return {"group": str(uuid.uuid4()), "profile": {"points": circle(3, 5, 200)}}


def test_a_request_may_be_a_dict_with_an_array_or_a_model(api, section):
    for request in (section, JobRequest.model_validate({"profile": {"points": circle(3, 5, 200).tolist()}})):
        job = api.wait(api.submit(request).id)
        assert (job.result.map.alpha, job.result.map.c0) == pytest.approx((1 / 3, -4))


@pytest.mark.parametrize("way", ["request", "file", "batch"])
def test_lost_answers_never_make_a_second_job(api, relay, section, tmp_path, way):
    relay.faults += [LOSE_THE_ANSWER, (502, {}), LOSE_THE_ANSWER]
    if way == "request":
        jobs = [api.submit(section)]
    elif way == "file":
        path = write_points(tmp_path / "circle.csv", circle(3, 5, 200))
        jobs = [api.submit_file(path, group=section["group"], half=False, metadata={"ring": 7}, cover=None)]
        assert jobs[0].metadata == {"ring": 7}
    else:
        jobs = api.submit_batch([section, section])
    assert len(relay.arrivals) == 4
    assert [row["job"] for row in table_rows(api.download_group(section["group"]))] == [
        job.id for job in jobs
    ]


def test_after_giving_up_the_key_finds_the_job(api, relay, section):
    relay.faults.append(LOSE_THE_ANSWER)
    with Client(relay.url, retry_seconds=0) as hasty, pytest.raises(Unreachable) as lost:
        hasty.submit(section)
    job = api.submit(section, idempotency_key=lost.value.idempotency_key)
    assert [row["job"] for row in table_rows(api.download_group(section["group"]))] == [job.id]


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(api, relay, section, as_date):
    relay.faults.append((429, {"Retry-After": formatdate(time.time() + 3, usegmt=True) if as_date else "1"}))
    api.submit(section)
    assert relay.arrivals[1] - relay.arrivals[0] >= 1


def test_a_retry_after_beyond_the_budget_is_raised_at_once(api, relay, section):
    relay.faults.append((503, {"Retry-After": "3600"}))
    with pytest.raises(ServiceError, match="503"):
        api.submit(section)


def test_bad_input_is_raised_with_its_pointer_and_not_repeated(api, relay):
    with pytest.raises(ServiceError, match="ground") as refusal:
        api.submit({"profile": {"points": circle(3, -5)}})
    assert refusal.value.status == 422
    assert refusal.value.problem["errors"][0]["pointer"].startswith("/profile")
    assert len(relay.arrivals) == 1


def test_a_wait_can_run_out_and_a_cancel_survives_a_lost_answer(api, relay, section):
    swarm = {"method": "pso", "pso": {"max_iterations": 50_000, "patience": 50_000}}
    job = api.submit(section | {"solver": swarm})
    try:
        with pytest.raises(TimeoutError):
            api.wait(job.id, timeout=0.3)
    finally:
        relay.faults.append(LOSE_THE_ANSWER)
        api.cancel(job.id)
    assert api.wait(job.id, timeout=60).status == "canceled"
