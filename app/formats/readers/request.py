"""Lay flags or form fields over what a file holds."""

from typing import Any

from app.formats.readers.messages import refusal
from app.formats.readers.model import Fields, Reading
from cavitymap.models import JobRequest, Profile
from cavitymap.models.messages import option
from solver import SolverOptions

_EXCLUDES = {"cover": "ground_level", "ground_level": "cover"}


def build_request(reading: Reading, fields: Fields) -> JobRequest:
    """Raises pydantic's ValidationError, or InputError if `strict` is set and the reading has a warning."""
    request = dict(reading.request)
    profile = request["profile"] = dict(request["profile"])
    options = request["solver"] = dict(request.get("solver", {}))
    for name, value in fields.items():
        if name in Profile.model_fields:
            profile[name] = value
            if name in _EXCLUDES and _EXCLUDES[name] not in fields:
                profile.pop(_EXCLUDES[name], None)
        elif name == "pso" and isinstance(value, dict) and isinstance(options.get(name), dict):
            options[name] = options[name] | value
        elif name in SolverOptions.model_fields:
            options[name] = value
        elif name == "analysis":
            request[name] = _merged(request.get(name), value)
        else:
            request[name] = value
    built = JobRequest.model_validate(request)
    for note in reading.notes:
        if built.profile.strict and note.level == "warning":
            message = note.message + " With " + option("profile.strict", cure=False)
            raise refusal(note.code, message + ", this doubt is a refusal.", "strict")
    return built


def _merged(own: Any, given: Any) -> Any:
    """Objects are merged at every depth. Anything else that is given, null too, replaces the file's own."""
    if not (isinstance(own, dict) and isinstance(given, dict)):
        return given
    return own | {name: _merged(own.get(name), value) for name, value in given.items()}
