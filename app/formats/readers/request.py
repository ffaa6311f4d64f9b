"""Lay flags or form fields over what a file holds."""

from collections.abc import Mapping
from typing import Any

from app.formats.readers.model import Reading
from cavitymap.models import JobRequest, Profile
from solver import SolverOptions

_EXCLUDES = {"cover": "ground_level", "ground_level": "cover"}


def build_request(reading: Reading, fields: Mapping[str, Any]) -> JobRequest:
    """`fields` go by their own names, such as `cover` or `terms`. Raises pydantic's ValidationError."""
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
        else:
            request[name] = value
    return JobRequest.model_validate(request)
