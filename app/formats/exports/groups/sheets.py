"""A workbook's further sheets, which are few rows and are held whole: the buildings and the schedule."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from app.formats.exports.tables import Cell
from cavitymap.answers import Tone
from cavitymap.models.drive_buildings import DriveBuildings

_OF_A_BUILDING = {
    "Building": ("name", 28),
    "Stands over chainage": ("stands", 44),
    "Judged at chainage": ("where", 22),
    "Place and size": ("size", 34),
    "Verdict": ("result", 12),
    "For the value": ("with_value", 26),
    "Ratio": ("ratio", 10),
    "Category": ("damage", 34),
    "Worst at chainage": ("chainage", 18),
    "In job": ("section", 44),
    "State, or why it is not judged": ("detail", 70),
    "Job's id": ("job", 34),
}


class SheetRow(NamedTuple):
    cells: list[Cell]
    look: Tone | Literal["header"] | None = None


class FurtherSheet(NamedTuple):
    """Its rows are a lead, a header, and then the rest."""

    name: str
    widths: Sequence[int]
    rows: Sequence[SheetRow]


def buildings_sheet(buildings: DriveBuildings) -> FurtherSheet:
    names, widths = zip(*_OF_A_BUILDING.values(), strict=True)
    rows = [SheetRow([buildings.lead]), SheetRow([*_OF_A_BUILDING], "header")]
    rows += [SheetRow([getattr(each, name) for name in names], each.tone) for each in buildings.items]
    rows += [SheetRow([]), *(SheetRow([each]) for each in buildings.remarks)]
    return FurtherSheet("buildings", widths, rows)
