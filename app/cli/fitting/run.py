"""One run of `cavitymap fit`: plan, fit here or on a service, write the table, report."""

import json
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from typer import BadParameter

from app.cli.fitting import plan, report
from app.cli.fitting.outcomes import ExitCode, Outcome, gravest
from app.cli.fitting.saving import cannot_write, save
from app.formats.exports import Dialect, Section, sections_csv
from app.formats.readers import ReadOptions
from cavitymap.models import JobRequest, Profile
from solver import SolverOptions, SwarmOptions


def run(flags: Mapping[str, Any]) -> ExitCode:
    """`flags` holds the command's parameters by name, None where a flag was not given."""
    started = time.perf_counter()
    table = Path(flags["csv"]) if flags["csv"] else None
    fields, reading = _request_fields(flags), _checked(ReadOptions, flags)
    files = plan.find_files(flags["files"], table)
    placed = plan.place_exports(files, {kind: flags[kind] or () for kind in plan.EXPORTS}, table)
    tasks = [
        plan.Task(file, fields, reading, exports, flags["dialect"])
        for file, exports in zip(files, placed, strict=True)
    ]
    interrupted = False
    with report.display_for(len(tasks)) as display:
        try:
            if flags["url"]:
                from app.cli.fitting.remote import fit_on_service

                fit_on_service(tasks, flags["url"], flags["key"], flags["workers"], display)
            else:
                from app.cli.fitting.pool import fit_here

                fit_here(tasks, flags["workers"], display)
        except KeyboardInterrupt:
            interrupted = True
            report.warn(f"Interrupted after {len(display.outcomes)} of {len(tasks)} files.")
    if not display.outcomes:
        return ExitCode.INTERRUPTED
    outcomes = [display.outcomes.get(task.file) or _not_reached(task) for task in tasks]
    table_code = _save_table(table, outcomes, flags["dialect"]) if table else ExitCode.OK
    single = plan.names_one_file(flags["files"])
    if flags["as_json"]:
        report.print_json(outcomes, single)
    else:
        report.print_summary(outcomes, single, time.perf_counter() - started)
    if interrupted:
        return ExitCode.INTERRUPTED
    return gravest([table_code, *(outcome.exit_code for outcome in outcomes)])


def _request_fields(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The flags that override a request's fields. A bad one is told once, not for every file."""
    if flags["cover"] is not None and flags["ground_level"] is not None:
        raise BadParameter("give either --cover or --ground-level, not both.")
    if flags["metadata"] is not None:
        try:
            flags = {**flags, "metadata": json.loads(flags["metadata"])}
        except ValueError as error:
            raise BadParameter(f"this is not JSON: {error}.", param_hint="--metadata") from None
    triangle = {"points": [[0, -2], [1, -2], [0, -1]]}
    fields = _checked(JobRequest, flags, profile=triangle) | _checked(Profile, flags, **triangle)
    # A request's file may name the method that --device needs.
    fields |= _checked(SolverOptions, flags, method="pso")
    if swarm := _checked(SwarmOptions, flags):
        fields["pso"] = swarm
    return fields


def _checked(model: type[BaseModel], flags: Mapping[str, Any], **stand_ins: Any) -> dict[str, Any]:
    """The given flags that are fields of the model. `stand_ins` fill in for what each file will bring."""
    given = {name: flags[name] for name in model.model_fields if flags.get(name) is not None}
    try:
        model.model_validate(stand_ins | given)
    except ValidationError as error:
        first = error.errors()[0]
        flag = f"--{first['loc'][0]}".replace("_", "-") if first["loc"] else None
        raise BadParameter(first["msg"].removeprefix("Value error, "), param_hint=flag) from None
    return given


def _not_reached(task: plan.Task) -> Outcome:
    outcome = Outcome(task.file, task.default_name, "error")
    return outcome.with_error("interrupted", "The run was interrupted before this file was fitted.")


def _save_table(path: Path, outcomes: Sequence[Outcome], dialect: Dialect) -> ExitCode:
    rows = (Section(o.name, o.status, o.result, o.error, str(o.file), o.job) for o in outcomes)
    try:
        save(path, sections_csv(rows, dialect))
    except OSError as error:
        report.warn(cannot_write(path, error))
        return ExitCode.TROUBLE
    return ExitCode.OK
