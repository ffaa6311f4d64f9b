"""Read, fit and export in this process. Whatever is wrong ends in an outcome, and stops nothing else."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, cast

from numba.core import event

import solver
from app.cli.fitting.exports import save_exports
from app.cli.fitting.outcomes import Outcome
from app.cli.fitting.tasks import Task
from app.exporting import EXPORTS, JobContents
from app.intake import Draft, Entry, File, InvalidRequest, drafts_of
from app.store import digests
from cavitymap import __version__
from cavitymap.models import JobRequest
from solver.results import with_notes_of_reading

# A study changes the ground of one outline many times, and its map need be fitted only once.
_RECENT = solver.RecentFits()
_warm_up = cache(solver.warm_up)


@dataclass(frozen=True)
class _LocalJob:
    contents: JobContents

    def export(self, name: str, options: Mapping[str, Any]) -> bytes:
        return EXPORTS[name].write(self.contents, **options)

    def field(self, points: Sequence[Sequence[float]], stage: int | None) -> Mapping[str, Any]:
        return self.contents.analysis().field(points, stage=stage)


def when_compiling(announce: Callable[[], None]) -> AbstractContextManager[object]:
    """Within it, call `announce` each time Numba compiles a kernel instead of loading it from its cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            announce()

        def on_end(self, _: object) -> None:
            pass

    return cast(AbstractContextManager[object], event.install_listener("numba:compile", Listener()))


def work_on(
    task: Task, draft: Draft | None, on_progress: Callable[[float], None], threads: int
) -> Outcome | list[Draft]:
    """Fit the draft, or else the task's file. Several drafts are handed back, to be shared out."""
    if draft is None:
        try:
            drafts = drafts_of([File.at(task.file)] if task.file else [], task.given)
        except OSError as error:
            return task.unreadable(error)
        except solver.InputError as error:
            return task.outcome("refused").refused(error)
        if len(drafts) > 1:
            return drafts
        [draft] = drafts
    return _fit_and_export(task, draft.entry(), on_progress, threads)


def _fit_and_export(task: Task, entry: Entry, on_progress: Callable[[float], None], threads: int) -> Outcome:
    request = entry.labelled()
    outcome = task.labelled(request).outcome("failed")
    if entry.faults:
        return outcome.refused(InvalidRequest(entry.faults))
    trace: list[solver.TraceEntry] = []
    fitted, result = None, dict[str, Any]()
    try:
        fitted = with_notes_of_reading(_solve(request, trace, on_progress, threads), entry.notes)
    except solver.InputError as error:
        return outcome.refused(error)
    except solver.SolverError as error:
        outcome = outcome.with_job_error(error.code, error.message)
    else:
        result = fitted.to_dict() | {"version": __version__}
        outcome = outcome.with_result(result)
    outcome = replace(outcome, request=json.loads(digests.of_request(request)))
    entries = [each.to_dict() for each in trace] if task.exports else []
    contents = JobContents(None, outcome.name, result, request, entries, solved=fitted)
    return save_exports(task, outcome, _LocalJob(contents))


def _solve(
    request: JobRequest, trace: list[solver.TraceEntry], on_progress: Callable[[float], None], threads: int
) -> solver.Result:
    """`trace` fills as the fit goes, so that one that fails still leaves it."""

    def monitor(entries: Sequence[solver.TraceEntry], progress: float) -> None:
        trace.extend(entries)
        on_progress(progress)

    if "time_limit" in request.solver.model_fields_set:
        # Loading or compiling the kernels must not use up the caller's limit.
        _warm_up()
    return solver.fit(**request.keywords(), monitor=monitor, threads=threads, recent=_RECENT)
