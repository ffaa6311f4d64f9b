"""What every reader takes and gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

from app.formats.readers.chainage import ChainageUnit
from solver import InputError, Note

# A request's fields by their own names, such as `cover`, `half` or `terms`.
Fields = Mapping[str, Any]
NO_FIELDS: Fields = MappingProxyType({})


@dataclass(frozen=True)
class Reading:
    """`request` is shaped like a job request, and not yet validated.

    `inputs` are those that a table gives for this section, by dotted path. They go over the caller's fields.
    `unit` is that of the file's lengths, if it states one.
    """

    request: dict[str, Any]
    notes: tuple[Note, ...] = ()
    inputs: Mapping[str, Any] = field(default_factory=dict)
    unit: str | None = None

    def after(self, *notes: Note) -> "Reading":
        """With these notes ahead of its own."""
        return replace(self, notes=(*notes, *self.notes))


@dataclass(frozen=True)
class FileSection:
    """One cross-section of a file, with the name and chainage that the file gives it."""

    name: str | None
    chainage: float | None
    outcome: Reading | InputError
    # What tells it from the file's other sections, in words.
    told_apart_by: str | None = None
    chainage_unit: ChainageUnit | None = None

    def then(self, step: Callable[[Reading], Reading]) -> "FileSection":
        """A step that fails spoils this section alone."""
        try:
            return replace(self, outcome=step(self.outcome)) if isinstance(self.outcome, Reading) else self
        except InputError as error:
            return replace(self, outcome=error.with_traceback(None))


# A shape has no file, and the caller's fields are the whole request.
NO_FILE = FileSection(None, None, Reading({"profile": {}}))
