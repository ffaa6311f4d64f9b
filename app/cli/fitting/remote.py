"""Fit files on a service: upload each, wait for its job, and download its exports."""

import json
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import httpx
from typer import BadParameter

from app.cli.fitting.outcomes import Outcome
from app.cli.fitting.plan import Task
from app.cli.fitting.report import Display
from app.cli.fitting.saving import save_exports
from cavitymap import Client, ServiceError, Unreachable

_JOBS_IN_FLIGHT = 8
_ABOUT_THE_FILE = {400, 413, 415, 422}
_ABOUT_THE_CALLER = {401, 403}


def fit_on_service(
    tasks: Sequence[Task], url: str, key: str | None, workers: int | None, display: Display
) -> None:
    if key and not (key.isascii() and key.isprintable()):
        raise BadParameter("a key is printable ASCII.", param_hint="--key")
    trouble = _probe(url)
    # Each upload waits for the one before, so that the group on the service keeps the order of the files.
    turns = [threading.Event() for _ in range(len(tasks) + 1)]
    turns[0].set()
    with Client(url, key and key.strip()) as client:
        session = _Session(client, display if len(tasks) == 1 else None, trouble)
        threads = ThreadPoolExecutor(workers or _JOBS_IN_FLIGHT)
        try:
            futures = [
                threads.submit(session.fit, *each) for each in zip(tasks, turns, turns[1:], strict=False)
            ]
            for future in as_completed(futures):
                display.finished(future.result())
        finally:
            session.interrupted.set()
            threads.shutdown(cancel_futures=True)


def _probe(url: str) -> tuple[str, str] | None:
    """A mistyped address should fail at once, not after a minute of retries."""
    try:
        with Client(url, timeout=10, retry_seconds=0) as client:
            client.ping()
    except (ValueError, httpx.InvalidURL):
        raise BadParameter("give an address such as http://127.0.0.1:8000.", param_hint="--url") from None
    except Unreachable as error:
        return "unreachable", f"{error}. Check --url, and that the service is running."
    except ServiceError as error:
        if error.status == 404 or error.status < 400:
            return "unreachable", f"No cavitymap service is there (HTTP {error.status}). Check --url."
    return None


class _Session:
    def __init__(self, client: Client, display: Display | None, trouble: tuple[str, str] | None) -> None:
        self.interrupted = threading.Event()
        self._client = client
        self._display = display
        # The code and message of a fault that every further file would meet too.
        self._trouble = trouble

    def fit(self, task: Task, turn: threading.Event, next_turn: threading.Event) -> Outcome:
        outcome = Outcome(task.file, task.fields.get("name", task.default_name), "error")
        turn.wait()
        try:
            try:
                if self._trouble or self.interrupted.is_set():
                    return outcome.with_error(*self._trouble) if self._trouble else outcome
                job = self._client.submit_file(task.file, **{**_name(task), **task.reading, **task.fields})
            finally:
                next_turn.set()
            outcome = replace(outcome, job=job.id, name=job.name)
            while not job.ended:
                if self.interrupted.is_set():
                    job = self._client.cancel(job.id)
                    break
                job = self._client.get(job.id, wait=1)
                if self._display:
                    self._display.progress(job.progress)
            wire = job.model_dump(mode="json")
            if job.status == "canceled":
                wire["error"] = {"code": "canceled", "message": "The job was canceled on the service."}
            outcome = replace(outcome, status=wire["status"], result=wire["result"], error=wire["error"])
            return save_exports(
                task, outcome, lambda export, path: self._download(job.id, export, path, task)
            )
        except Unreachable as error:
            self._trouble = ("unreachable", str(error))
            return outcome.with_error(*self._trouble)
        except ServiceError as error:
            code = str(error.problem.get("code", "service_error"))
            if error.status in _ABOUT_THE_FILE and outcome.job is None:
                code = (error.problem.get("errors") or [{}])[0].get("code", code)
                return replace(outcome, status="refused").with_error(code, str(error))
            if error.status in _ABOUT_THE_CALLER:
                self._trouble = (code, f"{error} Check --key or CAVITYMAP_KEY.")
                return outcome.with_error(*self._trouble)
            return outcome.with_error(code, str(error))
        except OSError as error:
            message = f"Cannot read the file: {error.strerror or error}."
            return replace(outcome, status="refused").with_error("unreadable", message)

    def _download(self, job_id: str, export: str, path: Path, task: Task) -> bytes:
        if export == "map.m":
            return self._client.download(job_id, export, function=path.stem)
        if export.endswith(".csv"):
            return self._client.download(job_id, export, dialect=task.dialect)
        return self._client.download(job_id, export)


def _name(task: Task) -> dict[str, str]:
    """A job is named after its file, unless the file is a request that brings a name."""
    if task.file.suffix.lower() == ".json":
        with suppress(ValueError, AttributeError, RecursionError):
            document = json.loads(task.file.read_bytes())
            if document.get("name") and "profile" in document:
                return {}
    return {"name": task.default_name}
