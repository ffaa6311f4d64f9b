"""`cavitymap.read`: the sections of a file."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from app.formats.readers import FileSection, Reading, ReadOptions, draft_request, read_sections
from app.library.docstrings import with_inputs_documented
from cavitymap.models.profile import Unit
from cavitymap.models.reading import AngleUnit, Direction
from solver import InputError, Note
from solver.arrays import Reals
from solver.validation import validated

FilePath = str | os.PathLike[str]


@dataclass(frozen=True, repr=False)
class Section:
    """One cross-section of a file. Give it to `cavitymap.fit`.

    Attributes:
        name: The name that the file gives it, if any.
        chainage: Its place along the drive, if the file has one.
    """

    name: str | None
    chainage: float | None
    _outcome: Reading | InputError = field(compare=False)

    @property
    def error(self) -> InputError | None:
        """Why it cannot be read, or None. Fitting it raises this."""
        return self._outcome if isinstance(self._outcome, InputError) else None

    @property
    def notes(self) -> tuple[Note, ...]:
        """The reader's decisions and doubts."""
        return () if isinstance(self._outcome, InputError) else self._outcome.notes

    @property
    def request(self) -> dict[str, Any]:
        """What it holds, shaped as a job's request. Raises its `error`, if it has one."""
        return draft_request(reading_of(self), {})

    @property
    def points(self) -> Reals:
        """Its (x, y) rows. The bulges of any arcs are in `request`. Raises its `error`, if it has one."""
        return np.array(self.request["profile"].get("points") or (), float).reshape(-1, 2)

    def __repr__(self) -> str:
        labels = [
            f" {self.name!r}" * bool(self.name),
            "" if self.chainage is None else f" at {self.chainage:.12g}",
        ]
        if self.error:
            state = f"refused as {self.error.code}"
        else:
            state = f"{len(self.points):,} points" if len(self.points) else "a shape"
        return f"<Section{''.join(labels)}: {state}>"


@with_inputs_documented
def read(
    path: FilePath,
    *,
    unit: Unit | None = None,
    sheet: str | int | None = None,
    hidden_rows: bool | None = None,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    y_down: bool | None = None,
    angle_from: Direction | None = None,
    clockwise: bool | None = None,
    angle_unit: AngleUnit | None = None,
    layer: str | None = None,
    index: int | None = None,
    scale: float | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> list[Section]:
    """Read the cross-sections that a file holds.

    Args:
        path: A table, a workbook, a drawing, a scan or a request's JSON.
        {inputs}

    Returns:
        The sections, in the file's order. A bad one among several has an `error`, and spoils no other.

    Raises:
        InputError: The file as a whole cannot be read with certainty. The message names the cure.
        OSError: The file cannot be opened.

    Example:
        >>> [section] = cavitymap.read("examples/box.csv")
        >>> section
        <Section: 4 points>
        >>> cavitymap.fit(section, cover=20).section.cover
        20.0
    """
    given = {name: value for name, value in locals().items() if name != "path" and value is not None}
    options, fields = split_reading_options(given)
    sections = sections_of(path, options, fields)
    if len(sections) == 1 and isinstance(sections[0].outcome, InputError):
        raise sections[0].outcome
    return [Section(each.name, each.chainage, each.then(_with(fields)).outcome) for each in sections]


def split_reading_options(given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those keywords that say how to read a file, and those that are fields of a request."""
    options = {name: value for name, value in given.items() if name in ReadOptions.model_fields}
    return options, {name: value for name, value in given.items() if name not in options}


def sections_of(path: FilePath, options: Mapping[str, Any], fields: Mapping[str, Any]) -> list[FileSection]:
    file = Path(path)
    return read_sections(file.read_bytes(), file.name, validated(ReadOptions, options), fields)


def reading_of(section: Section) -> Reading:
    if isinstance(section._outcome, InputError):
        raise section._outcome
    return section._outcome


def _with(of_the_profile: Mapping[str, Any]) -> Callable[[Reading], Reading]:
    def laid_over(reading: Reading) -> Reading:
        profile = {**reading.request["profile"], **of_the_profile}
        return replace(reading, request=reading.request | {"profile": profile})

    return laid_over
