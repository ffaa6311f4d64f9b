"""A client for the service. Any call survives a lost answer or a restart without making a job twice.

with Client("http://127.0.0.1:8000") as client:
    job = client.wait(client.submit_file("horseshoe.csv", cover=12).id)
"""

import json
import math
import os
import random
import time
import uuid
from collections.abc import Iterable, Mapping
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import httpx

from cavitymap.models import Job, JobRequest

__all__ = ["Client", "ServiceError", "Unreachable"]

_TRY_AGAIN = {429, 502, 503, 504}
_PASSING_FAULTS = (httpx.TimeoutException, httpx.NetworkError, httpx.RemoteProtocolError, httpx.ProxyError)
# Shorter than the idle timeout of the usual proxies.
_LONG_POLL_SECONDS = 20


class ServiceError(Exception):
    """The service said no. `problem` is its RFC 9457 answer, whose `errors` point to each bad field."""

    def __init__(self, status: int, problem: Mapping[str, Any]) -> None:
        super().__init__(status, problem)
        self.status = status
        self.problem = problem

    def __str__(self) -> str:
        return str(self.problem.get("detail") or f"The service answered {self.status}.")


class Unreachable(ConnectionError):
    """No answer came. The job may still have been made: repeat with `idempotency_key` to find out safely."""

    idempotency_key: str | None = None


class Client:
    """Safe to share between threads.

    `timeout` bounds the wait for one answer. `retry_seconds` bounds how long a call keeps trying while
    the service is away or busy.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        key: str | None = None,
        *,
        timeout: float = 30,
        retry_seconds: float = 60,
    ) -> None:
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        address = httpx.URL(url)
        if address.scheme not in ("http", "https") or not address.host:
            raise ValueError("Give the service's address in full, such as http://127.0.0.1:8000.")
        # A firm's proxy cannot reach this computer's own ports.
        local = address.host in ("127.0.0.1", "::1", "localhost")
        self._http = httpx.Client(base_url=address, headers=headers, trust_env=not local)
        self._timeout = timeout
        self._retry_seconds = retry_seconds

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def ping(self) -> None:
        """Raise unless the service answers."""
        self._send("GET", "/health/live")

    def submit(self, request: JobRequest | Mapping[str, Any], *, idempotency_key: str | None = None) -> Job:
        """Queue a request. Its points may be a NumPy array."""
        return Job.model_validate(self._create("/v1/jobs", idempotency_key, content=_json(request)))

    def submit_file(
        self, path: str | os.PathLike[str], *, idempotency_key: str | None = None, **fields: Any
    ) -> Job:
        """Upload an outline. `fields` are the request's and the readers', such as `cover` and `sheet`."""
        file = Path(path)
        form = {
            name: value if isinstance(value, str) else _json(value)
            for name, value in fields.items()
            if value is not None
        }
        upload = {"file": (file.name.encode(errors="replace").decode(), file.read_bytes())}
        return Job.model_validate(self._create("/v1/jobs/upload", idempotency_key, data=form, files=upload))

    def submit_batch(
        self, requests: Iterable[JobRequest | Mapping[str, Any]], *, idempotency_key: str | None = None
    ) -> list[Job]:
        """Queue all of the requests, or none."""
        answer = self._create("/v1/jobs/batch", idempotency_key, content=_json({"jobs": list(requests)}))
        return [Job.model_validate(job) for job in answer["items"]]

    def wait(self, job_id: str, timeout: float | None = None) -> Job:
        """The job once it has ended, however it ended. After `timeout` seconds, raises TimeoutError."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        while True:
            asked = time.monotonic()
            job = self.get(job_id, wait=int(max(0, min(_LONG_POLL_SECONDS, deadline - asked))))
            if job.ended:
                return job
            now = time.monotonic()
            if now >= deadline:
                raise TimeoutError(f"Job {job_id} is still {job.status} after {timeout:g} s.")
            # An answer that was not held back must not turn this into a busy loop.
            time.sleep(max(0, min(asked + 0.2, deadline) - now))

    def get(self, job_id: str, *, wait: int = 0) -> Job:
        """The job as it stands, after waiting up to `wait` seconds for it to end."""
        return Job.model_validate(self._send("GET", _job_path(job_id), wait=wait).json())

    def cancel(self, job_id: str) -> Job:
        """Stop a job. One that has already ended is returned as it is."""
        return Job.model_validate(self._send("POST", f"{_job_path(job_id)}/cancel").json())

    def download(self, job_id: str, export: str, **options: str | int) -> bytes:
        """An export by its route's name, such as `coefficients.csv`, `wall.dxf` or `plot.png`."""
        return self._send("GET", f"{_job_path(job_id)}/{quote(export, safe='')}", params=options).content

    def download_group(self, group: str, **options: str | int) -> bytes:
        """A group's CSV, with a row for each section."""
        return self._send("GET", f"/v1/groups/{_segment(group)}/sections.csv", params=options).content

    def _create(self, path: str, idempotency_key: str | None, **body: Any) -> Any:
        key = idempotency_key or str(uuid.uuid4())
        headers = {"Idempotency-Key": key} | (
            {"Content-Type": "application/json"} if "content" in body else {}
        )
        try:
            return self._send("POST", path, headers=headers, **body).json()
        except Unreachable as error:
            error.idempotency_key = key
            raise

    def _send(
        self, method: str, path: str, *, wait: int = 0, headers: Mapping[str, str] | None = None, **parts: Any
    ) -> httpx.Response:
        headers = {**(headers or {}), **({"Prefer": f"wait={wait}"} if wait else {})}
        give_up, backoff = math.inf, 0.1
        while True:
            failure: Exception
            pause = backoff * random.uniform(0.5, 1)
            try:
                answer = self._http.request(
                    method, path, headers=headers, timeout=self._timeout + wait, **parts
                )
            except _PASSING_FAULTS as error:
                failure = Unreachable(f"No answer from {self._http.base_url.netloc.decode()}: {error}")
            else:
                if answer.is_success:
                    return answer
                failure = ServiceError(answer.status_code, _problem(answer))
                if answer.status_code not in _TRY_AGAIN:
                    raise failure
                pause += _retry_after(answer)
            give_up = min(give_up, time.monotonic() + self._retry_seconds)
            if time.monotonic() + pause > give_up:
                raise failure
            time.sleep(pause)
            backoff = min(2 * backoff, 5)


def _job_path(job_id: str) -> str:
    return f"/v1/jobs/{_segment(job_id)}"


def _segment(text: str) -> str:
    # A segment of bare dots would be resolved away before it was sent.
    return quote(text, safe="").replace(".", "%2E")


def _json(value: Any) -> str:
    def plain(other: Any) -> Any:
        if isinstance(other, JobRequest):
            return other.model_dump(mode="json", exclude_unset=True)
        if hasattr(other, "tolist"):
            return other.tolist()
        raise TypeError(f"{type(other).__name__} cannot be sent as JSON")

    return json.dumps(value, default=plain, separators=(",", ":"))


def _problem(answer: httpx.Response) -> Mapping[str, Any]:
    """A proxy's error page is not a problem document, and gives an empty one."""
    try:
        problem = answer.json()
    except ValueError:
        return {}
    return problem if isinstance(problem, dict) else {}


def _retry_after(answer: httpx.Response) -> float:
    value = answer.headers.get("Retry-After", "0")
    if value.isdecimal():
        return int(value)
    try:
        return max(0, parsedate_to_datetime(value).timestamp() - time.time())
    except ValueError:
        return 0
