"""Fit files on a service: upload each, wait for its jobs, and download their exports."""

import json
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, get_args

import httpx
from pydantic_core.core_schema import ErrorType
from typer import BadParameter

from app.cli.fitting.destinations import NEED_AN_ANALYSIS
from app.cli.fitting.display import Display
from app.cli.fitting.drive import DriveOutputs
from app.cli.fitting.flags import Flags
from app.cli.fitting.outcomes import Outcome
from app.cli.fitting.plan import Plan, Task
from app.cli.fitting.rendering import point_field_csv
from app.cli.fitting.saving import save_exports
from app.cli.fitting.wording import about_a_request
from app.store import digests
from cavitymap.client import Client, ServiceError, Unreachable
from cavitymap.models import Job
from cavitymap.models.messages import from_wire
from solver import InputError

_JOBS_IN_FLIGHT = 8
_PROBE_SECONDS = 10
# HTTP statuses, by what they find fault with.
_ABOUT_THE_FILE = {400, 413, 415, 422}
_ABOUT_THE_EXPORT = {409, 422}
_ABOUT_THE_CALLER = {401, 403}


class _Trouble(NamedTuple):
    """A fault that every further file would meet too."""

    code: str
    message: str


def fit_on_service(plan: Plan, display: Display, flags: Flags) -> None:
    url, key = flags["url"], flags["key"] and flags["key"].strip()
    if key and not (key.isascii() and key.isprintable()):
        raise BadParameter("a key is printable ASCII.", param_hint="--key")
    trouble, most = _probe(url), flags["workers"] or _JOBS_IN_FLIGHT
    followed: set[Future[Outcome]] = set()

    def collect(until: int) -> None:
        while len(followed) > until:
            for future in wait(followed, return_when=FIRST_COMPLETED).done:
                followed.remove(future)
                display.finished(future.result())

    with Client(url, key) as client:
        session = _Session(
            client, trouble, flags["record_refused"], tabulated=bool(DriveOutputs.of(flags).paths)
        )
        threads = ThreadPoolExecutor(most)
        try:
            # One upload at a time, so that the group on the service keeps the order of the files.
            for task in plan.files:
                # On a thread, so that Ctrl+C cannot come between making a job and noting it.
                answer = threads.submit(session.upload, task).result()
                if isinstance(answer, Outcome):
                    display.finished(answer)
                    continue
                for part, job in _with_tasks(plan, task, answer):
                    # The bar follows a lone job's progress. Of several, it counts those that have ended.
                    bar = display if plan.size == 1 else None
                    followed.add(threads.submit(session.follow, part, job, bar))
                    collect(until=most - 1)
            collect(until=0)
        finally:
            session.interrupted.set()
            threads.shutdown(cancel_futures=True)
            session.cancel_the_rest()


def _with_tasks(plan: Plan, task: Task, jobs: list[Job]) -> Iterator[tuple[Task, Job]]:
    tasks = plan.split(task, ((job.name, job.chainage) for job in jobs)) if len(jobs) > 1 else [task]
    return zip(tasks, jobs, strict=True)


def _probe(url: str) -> _Trouble | None:
    """A mistyped address should fail at once, not after a minute of retries."""
    try:
        with Client(url, timeout=_PROBE_SECONDS, retry_seconds=0) as client:
            client.ping()
    except (ValueError, httpx.InvalidURL):
        raise BadParameter("give an address such as http://127.0.0.1:8000.", param_hint="--url") from None
    except Unreachable as error:
        return _Trouble("unreachable", f"{error}. Check --url, and that the service is running.")
    except ServiceError as error:
        if error.status == 404 or error.status < 400:
            message = f"No cavitymap service is there (HTTP {error.status}). Check --url."
            return _Trouble("unreachable", message)
    return None


class _Session:
    """What the threads of one run share: the client, the jobs to cancel on Ctrl+C, and any trouble."""

    def __init__(
        self, client: Client, trouble: _Trouble | None, record_refused: bool, tabulated: bool
    ) -> None:
        self.interrupted = threading.Event()
        self._client = client
        self._record_refused = record_refused
        self._tabulated = tabulated
        self._unfinished: set[str] = set()
        self._trouble = trouble

    def upload(self, task: Task) -> list[Job] | Outcome:
        if self._trouble:
            return task.outcome("error").with_error(*self._trouble)
        try:
            jobs = self._submit(task)
        except ServiceError as error:
            if error.status in _ABOUT_THE_FILE:
                return _refused(task, error)
            return self._in_trouble(task.outcome("error"), error)
        except Unreachable as error:
            return self._in_trouble(task.outcome("error"), error)
        except OSError as error:
            return task.unreadable(error)
        self._unfinished.update(job.id for job in jobs)
        return jobs

    def follow(self, task: Task, job: Job, display: Display | None) -> Outcome:
        outcome = task.outcome("error")
        outcome = replace(outcome, job=job.id, name=job.name, chainage=job.chainage, metadata=job.metadata)
        try:
            while not job.ended:
                if self._trouble:
                    return outcome.with_error(*self._trouble)
                if self.interrupted.is_set():
                    return outcome
                job = self._client.get(job.id, wait=1)
                if display:
                    display.progress(job.progress)
            self._unfinished.discard(job.id)
            outcome = _ended(outcome, job)
            if job.refused:
                return outcome
            if self._tabulated:
                # A table shows the inputs, and only the service has read the file.
                outcome = replace(outcome, request=json.loads(digests.of_request(self._client.request(job))))
            return save_exports(task, outcome, partial(self._export, task, job.id))
        except (ServiceError, Unreachable) as error:
            return self._in_trouble(outcome, error)

    def cancel_the_rest(self) -> None:
        if self._trouble:
            return
        for job_id in self._unfinished:
            try:
                self._client.cancel(job_id)
            except Unreachable:
                return
            except ServiceError:
                continue

    def _submit(self, task: Task) -> list[Job]:
        fields = {**task.choices.reading, **task.choices.fields}
        if study := task.choices.study:
            fields |= {"cases": study.file, "vary": study.vary or None}
        elif task.file is None:
            fields = {"name": task.name} | fields
        elif not self._record_refused:
            try:
                return [self._client.submit_file(task.file, **(_name(task) | fields))]
            except ServiceError as error:
                if error.code != "several_sections":
                    raise
        return self._client.submit_sections(task.file or [], on_invalid="record", **fields)

    def _in_trouble(self, outcome: Outcome, error: ServiceError | Unreachable) -> Outcome:
        if isinstance(error, Unreachable):
            self._trouble = _Trouble("unreachable", str(error))
        elif error.status in _ABOUT_THE_CALLER:
            self._trouble = _Trouble(error.code, f"{error} Check --key or CAVITYMAP_KEY.")
        else:
            return outcome.with_error(error.code, str(error))
        return outcome.with_error(*self._trouble)

    def _export(self, task: Task, job_id: str, export: str, path: Path) -> bytes:
        """An export that this job cannot give is refused as it would be here."""
        try:
            return self._download(task, job_id, export, path)
        except ServiceError as error:
            if error.status not in _ABOUT_THE_EXPORT:
                raise
            raise InputError(error.code, str(error)) from None

    def _download(self, task: Task, job_id: str, export: str, path: Path) -> bytes:
        choices = task.choices
        if export == "field":
            return point_field_csv(
                self._client.field(job_id, choices.field_points, stage=choices.field_stage).model_dump(
                    exclude_none=True
                ),
                choices,
            )
        query: dict[str, str | int | None] = {"dialect": choices.dialect} if export.endswith(".csv") else {}
        if export == "map.m":
            query["function"] = path.stem
        if export == "field/wall.csv":
            query["points"] = choices.wall_points
        if export.startswith(("field/wall", "analysis.")):
            query["opening"] = choices.field_opening
        if export in NEED_AN_ANALYSIS:
            query["stage"] = choices.field_stage
        return self._client.download(job_id, export, **query)


def _ended(outcome: Outcome, job: Job) -> Outcome:
    if job.result:
        return outcome.with_result(job.result.model_dump(mode="json"))
    if job.status == "canceled" or not job.error:
        return replace(outcome, status="canceled").with_error("canceled", "It was canceled on the service.")
    outcome = replace(outcome, status="refused" if job.refused else "failed")
    return outcome.with_library_error(job.error.code, from_wire(job.error.model_dump()))


def _refused(task: Task, error: ServiceError) -> Outcome:
    outcome = task.outcome("refused")
    if not (faults := error.problem.get("errors")):
        return outcome.with_library_error(error.code, str(error))
    code, message, path = faults[0]["code"], from_wire(faults[0]), faults[0]["pointer"].split("/")[1:]
    # Pydantic's own codes are faults of form, whose messages do not name the field.
    if code in get_args(ErrorType):
        return outcome.with_error(code, about_a_request(message, path))
    return outcome.with_library_error(code, message, path)


def _name(task: Task) -> dict[str, str]:
    """A job is named after its file, unless the file is a request that brings a name."""
    if task.file and task.file.suffix.lower() == ".json":
        with suppress(ValueError, AttributeError, RecursionError):
            document = json.loads(task.file.read_bytes())
            if document.get("name") and "profile" in document:
                return {}
    return {"name": task.name}
