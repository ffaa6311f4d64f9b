"""Requests that survive a lost answer or a restart without making a job twice."""

import json
import math
import random
import time
import uuid
from collections.abc import Iterator, Mapping
from email.utils import parsedate_to_datetime
from typing import Any

import httpx

from cavitymap.bodies import Body
from cavitymap.errors import ServiceError, Unreachable

_TRY_AGAIN = {429, 502, 503, 504}
_PASSING_FAULTS = (httpx.TimeoutException, httpx.NetworkError, httpx.RemoteProtocolError, httpx.ProxyError)
# In seconds. The pause doubles with each try.
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 5


class Transport:
    def __init__(self, url: str, key: str | None, timeout: float, retry_seconds: float) -> None:
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        address = httpx.URL(url)
        if address.scheme not in ("http", "https") or not address.host:
            raise ValueError("Give the service's address in full, such as http://127.0.0.1:8000.")
        # A firm's proxy cannot reach this computer's own ports.
        local = address.host in ("127.0.0.1", "::1", "localhost")
        self._http = httpx.Client(base_url=address, headers=headers, trust_env=not local)
        self._timeout = timeout
        self._retry_seconds = retry_seconds

    def close(self) -> None:
        self._http.close()

    def get(self, path: str, query: Mapping[str, Any] | None = None, wait: int = 0) -> bytes:
        """The service may hold its answer for `wait` seconds. A parameter that is None is left out."""
        params = {name: value for name, value in (query or {}).items() if value is not None}
        headers = {"Prefer": f"wait={wait}"} if wait else {}
        return self._send("GET", path, wait, headers=headers, params=params)

    def pages(self, path: str, query: Mapping[str, Any]) -> Iterator[Any]:
        """The items of a list, each page fetched when it is reached."""
        cursor = None
        while True:
            page = json.loads(self.get(path, {**query, "cursor": cursor}))
            yield from page["items"]
            if (cursor := page["next"]) is None:
                return

    def post(self, path: str, body: Body | None = None) -> bytes:
        """For a request that does no harm when it is repeated."""
        return self._send("POST", path, **(body or {}))

    def create(self, path: str, body: Body, idempotency_key: str | None, extra_seconds: float = 0) -> bytes:
        """For a request that makes jobs. Every try carries the same key, so the service makes them once."""
        key = idempotency_key or str(uuid.uuid4())
        headers = {**body.get("headers", {}), "Idempotency-Key": key}
        try:
            return self._send("POST", path, extra_seconds, **{**body, "headers": headers})
        except Unreachable as error:
            error.idempotency_key = key
            raise

    def delete(self, path: str) -> None:
        self._send("DELETE", path)

    def _send(self, method: str, path: str, extra_seconds: float = 0, **parts: Any) -> bytes:
        give_up, backoff, repeated = math.inf, _FIRST_PAUSE, False
        while True:
            failure: Exception
            # At random, so that clients that failed together do not return together.
            pause = backoff * random.uniform(0.5, 1)
            try:
                answer = self._http.request(method, path, timeout=self._timeout + extra_seconds, **parts)
            except _PASSING_FAULTS as error:
                failure = Unreachable(f"No answer from {self._http.base_url.netloc.decode()}: {error}")
            else:
                # A delete whose first answer was lost finds nothing the second time.
                if answer.is_success or (repeated and method == "DELETE" and answer.status_code == 404):
                    return answer.content
                failure = ServiceError(
                    answer.status_code, _problem(answer), answer.headers.get("X-Request-ID")
                )
                if answer.status_code not in _TRY_AGAIN:
                    raise failure
                pause += _retry_after(answer)
            # Counted from the first failure.
            give_up = min(give_up, time.monotonic() + self._retry_seconds)
            if time.monotonic() + pause > give_up:
                raise failure
            time.sleep(pause)
            backoff, repeated = min(2 * backoff, _LONGEST_PAUSE), True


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
