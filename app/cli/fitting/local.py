"""Read, fit and export in this process. Whatever is wrong ends in an outcome, and stops nothing else."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from numba.core import event
from pydantic import ValidationError

import solver
from app.cli.fitting.outcomes import Outcome
from app.cli.fitting.plan import Task
from app.cli.fitting.rendering import Renderer
from app.cli.fitting.saving import save_exports
from app.cli.fitting.study import Case
from app.cli.fitting.wording import about_a_request
from app.formats.readers import NO_FILE, ReadOptions, build_request, read_sections
from app.store import digests
from cavitymap import __version__
from cavitymap.models import JobRequest
from cavitymap.models.messages import joined
from cavitymap.models.wording import faults

_FAULTS_TOLD = 5

# A study changes the ground of one outline many times, and its map need be fitted only once.
_RECENT = solver.RecentFits()
_warm_up = cache(solver.warm_up)


def when_compiling(announce: Callable[[], None]) -> None:
    """Call `announce` each time Numba compiles a kernel instead of loading it from its cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            announce()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())


def work_on(
    task: Task, case: Case | None, on_progress: Callable[[float], None], threads: int
) -> Outcome | list[Case]:
    """Fit the case, or else the task's file. Several cases are handed back, to be shared out."""
    if case is None:
        try:
            cases = _cases_of(task)
        except OSError as error:
            return task.unreadable(error)
        except solver.InputError as error:
            return _refused(task.outcome("refused"), error)
        if len(cases) > 1:
            return cases
        [case] = cases
    return _fit_case(task, case, on_progress, threads)


def _cases_of(task: Task) -> list[Case]:
    fields, study = task.choices.fields, task.choices.study
    sections = [NO_FILE]
    if task.file:
        options = ReadOptions(**task.choices.reading)
        sections = read_sections(task.file.read_bytes(), task.file.name, options, fields)
    if len(sections) > 1 and "chainage" in fields:
        message = f"One --chainage cannot serve the file's {len(sections)} sections. Leave it out."
        raise solver.InputError("several_sections", message, ("file",))
    # Of several, each section has its own name after the one given. A lone one is named as its task is.
    own = [" ".join(filter(None, (fields.get("name"), each.name))) for each in sections]
    names = own if len(sections) > 1 else [task.name if task.file else fields.get("name")]
    named = [replace(section, name=name) for section, name in zip(sections, names, strict=True)]
    return study.cases_of(named, fields.get("unit")) if study else [*map(Case, named)]


def _fit_case(task: Task, case: Case, on_progress: Callable[[float], None], threads: int) -> Outcome:
    reading = case.section.outcome
    if isinstance(reading, solver.InputError):
        return _refused(task.outcome("refused"), reading)
    try:
        request = build_request(reading, task.choices.fields, case.variation)
    except solver.InputError as error:
        return _refused(task.outcome("refused"), error)
    except ValidationError as error:
        told = (about_a_request(fault.message, fault.path) for fault in faults(error, _FAULTS_TOLD))
        return task.outcome("refused").with_error("invalid_request", joined(" ", told))
    chainage = case.section.chainage if request.chainage is None else request.chainage
    name = task.name if task.section else request.name or task.name
    labelled = replace(task, name=name, chainage=chainage)
    return _fit_and_export(labelled, request, reading.notes, on_progress, threads)


def _fit_and_export(
    task: Task,
    request: JobRequest,
    reader_notes: Sequence[solver.Note],
    on_progress: Callable[[float], None],
    threads: int,
) -> Outcome:
    outcome = replace(
        task.outcome("failed"), metadata=request.metadata, request=json.loads(digests.of_request(request))
    )
    trace: list[solver.TraceEntry] = []
    fitted = None
    try:
        fitted = _solve(request, trace, on_progress, threads)
    except solver.InputError as error:
        return _refused(outcome, error)
    except solver.SolverError as error:
        outcome = outcome.with_library_error(error.code, error.message)
    else:
        result = fitted.to_dict() | {"version": __version__}
        result["notes"][:0] = [note.to_dict() for note in reader_notes]
        outcome = outcome.with_result(result)
    return save_exports(task, outcome, Renderer(task.choices, request, outcome, fitted, trace).render)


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


def _refused(outcome: Outcome, error: solver.InputError) -> Outcome:
    return replace(outcome, status="refused").with_library_error(error.code, error.message, error.path)
