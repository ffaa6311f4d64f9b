"""What a caller gives, in the same form from every front end."""

import json
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError

from app.formats.readers import ReadOptions
from app.formats.readers.chainage import chainage_of
from app.intake.faults import FieldFault, InvalidRequest, field_faults
from cavitymap.models import JobRequest, Profile
from cavitymap.models.cases import Vary
from cavitymap.models.options import SolverOptions
from cavitymap.models.paths import dotted, override, path_of

_KEYWORDS = {name for model in (JobRequest, Profile, SolverOptions) for name in model.model_fields}
_LONGEST_SHOWN = 400
_MAY_BE_THOUSANDS = re.compile(r"[^+]*\d,\d{3}(?!\d)")


@dataclass(frozen=True)
class File:
    name: str
    data: bytes = field(repr=False)

    @classmethod
    def at(cls, path: Path) -> Self:
        """Raises OSError."""
        return cls(path.name, path.read_bytes())


@dataclass(frozen=True)
class Given:
    """All that a caller gives besides the files of outlines.

    `fields` are a request's, by their own names, such as `cover` and `analysis`. `options` say how to read a
    file. Each other attribute has the same name as a flag and as a field of the batch upload, so a new way
    to vary the sections is a new attribute here.
    """

    fields: Mapping[str, Any] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=ReadOptions)
    cases: File | None = None
    cases_sheet: str | None = None
    buildings: File | None = None
    buildings_sheet: str | None = None
    vary: Vary | None = None

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """Sort keywords or a form's fields by their names. None stands for a value that was not given."""
        fields = {name: value for name, value in values.items() if value is not None}
        own = {name: fields.pop(name) for name in _own_names(cls) if name in fields}
        options = {name: fields.pop(name) for name in ReadOptions.model_fields if name in fields}
        _refuse_flags(fields)
        try:
            return cls(fields | _profile_fields(fields), ReadOptions.model_validate(options), **own)
        except ValidationError as error:
            raise InvalidRequest(field_faults(error)) from None

    def values(self) -> dict[str, Any]:
        """The inverse of `of`."""
        own = {name: value for name in _own_names(type(self)) if (value := getattr(self, name))}
        return {**self.options.model_dump(exclude_none=True), **self.fields, **own}


@dataclass(frozen=True)
class Limits:
    """What a front end takes at once.

    Attributes:
        sections: In all its files.
        varied_points: In all the outlines of all the jobs that it makes of them.
        varied_bytes: Of everything else in those jobs' requests, as JSON.
    """

    sections: float = math.inf
    varied_points: float = math.inf
    varied_bytes: float = math.inf


NO_LIMITS = Limits()


def chainage_from(text: str) -> float:
    """A chainage as a person types it. Raises ValueError with the cure."""
    with suppress(ValueError):
        return float(text)
    if (chainage := chainage_of(text.strip(), ".")) is None or _MAY_BE_THOUSANDS.match(text):
        raise ValueError("Give a chainage as a number with a decimal point, or in a form such as 12+340.")
    return chainage


def _refuse_flags(fields: Mapping[str, Any]) -> None:
    """The command line has a flag for each input, but a keyword is a whole object, such as the shape."""
    nested: dict[str, Any] = {}
    for name, value in fields.items():
        is_a_keyword = not isinstance(value, str) if name == "shape" else name in _KEYWORDS
        if not is_a_keyword and "." not in name and (path := path_of(name)):
            path = ("profile", "shape", "kind") if name == "shape" else path
            nested = override(nested, {dotted(path[path[0] in ("profile", "solver") :]): value})
    for keyword, value in nested.items():
        shown = json.dumps(value, default=repr)[:_LONGEST_SHOWN]
        message = f"Give its inputs together, as {keyword}={shown}."
        raise InvalidRequest([FieldFault("model_type", message, (keyword,))])


def _profile_fields(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The readers act on these, so they are validated first: the text "false" must not count as true."""
    names = [name for name in fields if name in Profile.model_fields and name not in ("shape", "points")]
    request = JobRequest.model_validate({"profile": {"points": []} | {name: fields[name] for name in names}})
    return {name: getattr(request.profile, name) for name in names}


def _own_names(given: type[Given]) -> list[str]:
    return [name for name in given.__dataclass_fields__ if name not in ("fields", "options")]
