"""Read, fit and export one file in this process."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numba.core import event
from pydantic import ValidationError

import solver
from app.cli.fitting.outcomes import Outcome
from app.cli.fitting.plan import Task
from app.cli.fitting.saving import save_exports
from app.formats import exports
from app.formats.readers import ReadOptions, build_request, read_profile

if TYPE_CHECKING:
    from cavitymap.models import JobRequest

_warm_up = cache(solver.warm_up)


def when_compiling(announce: Callable[[], None]) -> None:
    """Call `announce` each time Numba compiles a kernel instead of loading it from its cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            announce()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())


def fit_file(task: Task, on_progress: Callable[[float], None], threads: int = 1) -> Outcome:
    """Whatever is wrong with this file ends in its outcome, so that the others still get their turn."""
    name = task.fields.get("name", task.default_name)
    trace: list[solver.TraceEntry] = []

    def monitor(entries: Sequence[solver.TraceEntry], progress: float) -> None:
        trace.extend(entries)
        on_progress(progress)

    try:
        reading = read_profile(task.file.read_bytes(), task.file.name, ReadOptions(**task.reading))
        request = build_request(reading, dict(task.fields))
    except OSError as error:
        message = f"Cannot read the file: {error.strerror or error}."
        return Outcome(task.file, name, "refused").with_error("unreadable", message)
    except ValidationError as error:
        message = " ".join(
            f"{'.'.join(map(str, each['loc']))}: {each['msg']}." for each in error.errors()[:5]
        )
        return Outcome(task.file, name, "refused").with_error("invalid_request", message)
    except solver.InputError as error:
        return Outcome(task.file, name, "refused").with_error(error.code, error.message)

    name = request.name or name
    if "time_limit" in request.solver.model_fields_set:
        # Loading or compiling the kernels must not use up the caller's limit.
        _warm_up()
    try:
        fitted = solver.fit(**request.keywords(), monitor=monitor, threads=threads)
    except solver.InputError as error:
        return Outcome(task.file, name, "refused").with_error(error.code, error.message)
    except solver.SolverError as error:
        outcome = Outcome(task.file, name, "failed").with_error(error.code, error.message)
    else:
        result = fitted.to_dict()
        result["notes"][:0] = map(asdict, reading.notes)
        outcome = Outcome(task.file, name, "succeeded", result)
    if not task.exports:
        return outcome
    entries = [entry.to_dict() for entry in trace]
    return save_exports(
        task, outcome, lambda export, path: _render(export, path, task.dialect, request, outcome, entries)
    )


def _render(
    export: str,
    path: Path,
    dialect: exports.Dialect,
    request: JobRequest,
    outcome: Outcome,
    trace: list[dict[str, Any]],
) -> bytes:
    result = outcome.result or {}

    def fitted() -> solver.ConformalMap:
        return solver.ConformalMap.from_dict(result["map"])

    def plot() -> bytes:
        from app.pictures import draw_fit

        outline = solver.read_outline(**request.profile.keywords())
        return draw_fit(result, outline, trace, "svg" if export == "plot.svg" else "png", outcome.name)

    renderers: dict[str, Callable[[], bytes]] = {
        "coefficients.csv": lambda: exports.coefficients_csv(result["map"], dialect),
        "coefficients.json": lambda: exports.coefficients_json(result["map"]),
        "trace.csv": lambda: exports.trace_csv(trace, dialect),
        "trace.json": lambda: exports.trace_json(trace),
        "wall.csv": lambda: exports.wall_csv(fitted(), dialect=dialect),
        "wall.dxf": lambda: exports.wall_dxf(fitted()),
        "grid.csv": lambda: exports.grid_csv(fitted(), dialect=dialect),
        "grid.dxf": lambda: exports.grid_dxf(fitted()),
        "map.py": lambda: exports.python_function(result["map"], outcome.name),
        "map.m": lambda: exports.matlab_function(result["map"], outcome.name, path.stem),
        "plot.png": plot,
        "plot.svg": plot,
    }
    return renderers[export]()
