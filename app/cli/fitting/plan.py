"""The work of one run: a task for each file, or for each of its sections and their variations."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from app.cli.fitting.destinations import Destinations
from app.cli.fitting.outcomes import Outcome, Status
from app.cli.fitting.study import Study
from app.formats.exports import Dialect
from cavitymap.models.limits import MAX_LABEL_LENGTH


@dataclass(frozen=True, slots=True)
class Choices:
    """What the flags ask of every file. `fields` and `reading` hold only those that were given."""

    fields: Mapping[str, Any]
    reading: Mapping[str, Any]
    dialect: Dialect
    wall_points: int
    field_points: Sequence[Sequence[float]]
    field_opening: int | None
    field_stage: int | None
    study: Study | None


@dataclass(frozen=True, slots=True)
class Task:
    """`file` is None for a shape, and may overrule `name` and `chainage`.

    `section` counts from 1 where the file holds several, or a study makes several of it.
    """

    file: Path | None
    choices: Choices
    exports: Mapping[Path, str]
    name: str
    chainage: float | None
    section: int | None = None

    @classmethod
    def of(cls, file: Path | None, choices: Choices, exports: Mapping[Path, str]) -> "Task":
        # A file name's bytes need not be valid text, and a request's name must be.
        stem = stem_of(file, choices.fields).encode(errors="replace").decode()[:MAX_LABEL_LENGTH]
        return cls(file, choices, exports, choices.fields.get("name", stem), choices.fields.get("chainage"))

    def outcome(self, status: Status) -> Outcome:
        metadata = self.choices.fields.get("metadata", {})
        return Outcome(self.file, self.section, self.name, self.chainage, metadata, status)

    def unreadable(self, error: OSError) -> Outcome:
        message = f"Cannot read the file: {error.strerror or error}."
        return self.outcome("refused").with_error("unreadable", message)


def stem_of(file: Path | None, fields: Mapping[str, Any]) -> str:
    """What a section and its exports are named after."""
    return file.stem if file else str(fields["shape"].get("kind", "shape"))


class Plan:
    """The tasks in the order of the report. It grows as files turn out to hold several sections."""

    def __init__(self, files: Sequence[Task], destinations: Destinations) -> None:
        self.files = files
        self.size = len(files)
        self._destinations = destinations
        self._sections: dict[Path | None, list[Task]] = {}

    def split(self, task: Task, sections: Iterable[tuple[str | None, float | None]]) -> list[Task]:
        """Replace a file's task by one for each of these names and chainages."""
        parts = self._sections[task.file] = []
        for number, (name, chainage) in enumerate(sections, 1):
            name = (name or str(number))[:MAX_LABEL_LENGTH]
            exports = self._destinations.of_section(task.exports, name)
            parts.append(replace(task, exports=exports, name=name, chainage=chainage, section=number))
        self.size += len(parts) - 1
        return parts

    def tasks(self) -> list[Task]:
        return [part for task in self.files for part in self._sections.get(task.file, [task])]
