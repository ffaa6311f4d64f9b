"""`cavitymap.read` and `read_cases`: the sections of a file, and those that a table of cases makes."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from app.intake import File
from app.library.docstrings import with_inputs_documented
from app.library.keywords import given_by, library_errors
from app.library.sections import CasesFile, Section, SourceFile
from cavitymap.models.profile import Unit
from cavitymap.models.reading import AngleUnit, Direction

FilePath = str | os.PathLike[str]


@with_inputs_documented
def read(
    path: FilePath,
    *,
    unit: Unit | None = None,
    sheet: str | int | None = None,
    hidden_rows: bool | None = None,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    columns: str | Mapping[str | int, str] | None = None,
    track_height: float | None = None,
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
    keywords = {name: value for name, value in locals().items() if name != "path"}
    with library_errors():
        file = SourceFile(File.at(Path(path)), given_by(keywords))
    if len(file.sections) == 1 and (error := file.sections[0].error):
        raise error
    return [
        Section(each.section.name, each.section.chainage, file, at) for at, each in enumerate(file.sections)
    ]


def read_cases(
    path: FilePath, outline: FilePath | None = None, *, buildings: FilePath | None = None, **keywords: Any
) -> list[Section]:
    """Read a table of cases, such as a long section, into a section for each of its rows.

    Args:
        path: A text table or a workbook, whose headers name inputs.
        outline: The file of the outline that the cases share, unless a `shape` is given.
        buildings: A table of buildings. Each goes to the sections between its chainages.
        **keywords: Those of `cavitymap.fit`, such as `analysis`, `sheet`, `columns` and
            `shape={"kind": "circle", "diameter": 6}`. They hold for every section, except where the
            table gives a value.

    Returns:
        The sections, to give to `cavitymap.fit`. The first of each one's `notes` says how it was read.

    Raises:
        InputError: A table cannot be read with certainty. The message names the cure.
        OSError: A file cannot be opened.

    Example:
        >>> circle = {"kind": "circle", "diameter": 6}
        >>> sections = cavitymap.read_cases("examples/drive/long-section.csv", shape=circle)
        >>> ground = cavitymap.Ground(unit_weight=20, k0=0.5, youngs_modulus=1e5, poisson_ratio=0.3)
        >>> [round(cavitymap.fit(each, analysis={"ground": ground}).section.cover, 6) for each in sections]
        [15.0, 17.0]
    """
    tables = {"cases": File.at(Path(path)), "buildings": File.at(Path(buildings)) if buildings else None}
    with library_errors():
        file = CasesFile([File.at(Path(outline))] if outline else [], given_by(keywords | tables))
    labels = [draft.labels() for draft in file.drafts]
    return [Section(each.name, each.chainage, file, at) for at, each in enumerate(labels)]
