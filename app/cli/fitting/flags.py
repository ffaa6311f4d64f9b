"""From the flags to a request's fields. A bad one is told once, before any work, and not for every file."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from typer import BadParameter

from app.cli.fitting.wording import flag_at, with_flags
from app.cli.request_flags import READING_INPUTS, REQUEST_INPUTS, flag
from app.formats.readers import ReadOptions, parse_chainage, read_points
from cavitymap.models import JobRequest
from cavitymap.models.analysis import AnalysisOptions
from cavitymap.models.wording import Fault, faults
from solver import InputError, SwarmOptions

Flags = Mapping[str, Any]

# Stands in for each file's outline while the flags are checked.
_TRIANGLE = {"points": [[0, -2], [1, -2], [0, -1]]}
_LARGEST_ANALYSIS_FILE = 1 << 16


def reading_options(flags: Flags) -> dict[str, Any]:
    given = {each.name: flags[each.name] for each in READING_INPUTS if flags[each.name] is not None}
    _check(ReadOptions, given)
    return given


def request_fields(flags: Flags, over_requests: bool) -> dict[str, Any]:
    """The fields that the flags set. With `over_requests`, a file may bring what they leave out."""
    if flags["cover"] is not None and flags["ground_level"] is not None:
        raise BadParameter("give either --cover or --ground-level, not both.")
    values = {each.path: flags[each.name] for each in REQUEST_INPUTS}
    values |= {("metadata",): _metadata(flags["metadata"]), ("chainage",): _chainage(flags["chainage"])}
    given = {path: value for path, value in values.items() if value is not None}
    request: dict[str, Any] = {"profile": {}, "solver": {}}
    for path, value in given.items():
        if path[0] != "analysis":
            _put(request, path, value)
    profile, options = request.pop("profile"), request.pop("solver")
    method = {"method": "pso" if over_requests else "auto"}
    _check(JobRequest, request | {"profile": _TRIANGLE | profile, "solver": method | options})
    of_the_analysis = {path[1:]: value for path, value in given.items() if path[0] == "analysis"}
    if of_the_analysis or flags["analysis"] is not None:
        request["analysis"] = _analysis(flags["analysis"], of_the_analysis, over_requests)
    return {**request, **profile, **options}


def field_points(flags: Flags) -> list[list[float]]:
    if bool(flags["at"]) != bool(flags["point_field"]):
        raise BadParameter("--point-field writes the results at the points that --at reads. Give both.")
    if not flags["at"]:
        return []
    path = Path(flags["at"])
    try:
        return read_points(path.read_bytes(), path.name)
    except OSError as error:
        raise BadParameter(f"{path} cannot be read: {error.strerror or error}.", param_hint="--at") from None
    except InputError as error:
        raise BadParameter(f"{path}: {error.message}", param_hint="--at") from None


def swarm_flags(flags: Flags) -> list[str]:
    """Those given that only the swarm reads."""
    given = {name: flags[name] for name in ("seed", *SwarmOptions.model_fields) if flags[name] is not None}
    return [flag(f"no_{name}" if value is False else name) for name, value in given.items()]


def _check(model: type[BaseModel], given: Mapping[str, Any]) -> None:
    try:
        model.model_validate(given)
    except ValidationError as error:
        first = faults(error)[0]
        raise BadParameter(with_flags(first.message), param_hint=flag_at(first.path)) from None


def _metadata(text: str | None) -> Any:
    try:
        return None if text is None else json.loads(text)
    except (ValueError, RecursionError) as error:
        raise BadParameter(f"this is not JSON: {error}.", param_hint="--metadata") from None


def _chainage(text: str | None) -> float | None:
    chainage = None if text is None else parse_chainage(text)
    if text is not None and chainage is None:
        raise BadParameter("give a number, or a form such as 12+340.", param_hint="--chainage")
    return chainage


def _analysis(file: str | None, given: Mapping[tuple[str, ...], Any], over_requests: bool) -> dict[str, Any]:
    """The `--analysis` file with the flags' values laid over it."""
    analysis = {} if file is None else _read_analysis(Path(file))
    for path, value in given.items():
        _put(analysis, path, value)
    found = _faults_of(analysis)
    # A misspelt key also leaves the right one missing, and is the more useful of the two to hear of.
    if wrong := next((each for each in found if each.code != "missing"), None):
        from_a_flag = any(path[: len(wrong.path)] == wrong.path for path in given)
        if from_a_flag:
            raise BadParameter(with_flags(wrong.message), param_hint=flag_at(("analysis", *wrong.path)))
        in_file = f"{'.'.join(map(str, wrong.path))} in {file}"
        raise BadParameter(with_flags(wrong.message), param_hint=in_file)
    if found and not over_requests:
        missing = ", ".join(
            flag_at(("analysis", *each.path)) or ".".join(map(str, each.path)) for each in found
        )
        raise BadParameter(f"the analysis also needs {missing}.")
    return analysis


def _put(part: dict[str, Any], path: tuple[str, ...], value: object) -> None:
    for name in path[:-1]:
        if not isinstance(part.get(name), dict):
            part[name] = {}
        part = part[name]
    part[path[-1]] = value


def _faults_of(analysis: dict[str, Any]) -> list[Fault]:
    try:
        # With an empty ground, each of its values is missed by name.
        AnalysisOptions.model_validate({"ground": {}} | analysis)
    except ValidationError as error:
        return faults(error)
    return []


def _read_analysis(path: Path) -> dict[str, Any]:
    def refusal(problem: str) -> BadParameter:
        return BadParameter(f"{path} {problem}.", param_hint="--analysis")

    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_ANALYSIS_FILE + 1)
    except OSError as error:
        raise refusal(f"cannot be read: {error.strerror or error}") from None
    if len(data) > _LARGEST_ANALYSIS_FILE:
        raise refusal("is too large. It should hold the ground's properties, and no outline")
    # Only a comment can hold anything but ASCII, so the code page does not matter.
    text = data.decode(json.detect_encoding(data), errors="replace")
    is_json = text.lstrip().startswith("{") or path.suffix.lower() == ".json"
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise refusal(f"is not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    if isinstance(document, dict) and set(document) == {"analysis"}:
        document = document["analysis"]
    if not isinstance(document, dict):
        raise refusal('should hold an object such as {"ground": {"unit_weight": 20, ...}}')
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise ValueError(f"{key!r} is given twice")
        members[key] = value
    return members
