"""What a drive's table says of one section. `SectionRow` names and describes the columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from app.formats.exports.coefficients import CONSTANT_COLUMNS, constants_of
from app.formats.grid import cover_and_area
from cavitymap.models import Note
from cavitymap.models.groups import SectionRow

Row = dict[str, Any]

_COLUMNS = tuple(name for name in SectionRow.model_fields if name != "map")
# The first release had only these, and then the coefficients. Programs may read both by position.
LEADING_COLUMNS = _COLUMNS[: _COLUMNS.index("chainage")]
DRIVE_COLUMNS = _COLUMNS[_COLUMNS.index("chainage") : _COLUMNS.index("unit")]
ANALYSIS_COLUMNS = _COLUMNS[_COLUMNS.index("unit") :]

_FIT_COLUMNS = (
    *("conformal", "tolerance_met", "max_error", "rms_error", "tolerance"),
    *("lg_penalty", "seconds", "method", "seed"),
)


@dataclass(frozen=True, slots=True)
class Section:
    """A section, fitted or not. `result` and `error` have their wire forms."""

    name: str | None
    status: str
    result: Mapping[str, Any] | None = None
    error: Mapping[str, Any] | None = None
    file: str | None = None
    job: str | None = None
    chainage: float | None = None
    metadata: Mapping[str, Any] | None = None


def row_of(section: Section) -> Row:
    """Every column, with `row` still to be counted."""
    row: Row = dict.fromkeys(_COLUMNS)
    row |= {"name": section.name, "status": section.status, "file": section.file, "job": section.job}
    row |= {"chainage": section.chainage, "metadata": dict(section.metadata or {})}
    row |= {"warnings": [], "warning_codes": []}
    if section.error:
        row |= {"error_code": section.error["code"], "error_message": section.error["message"]}
    if result := section.result:
        row |= _fit_cells(result) | _note_cells([Note.model_validate(note) for note in result["notes"]])
        if summary := result.get("analysis"):
            row |= _analysis_cells(summary)
    return row


def _fit_cells(result: Mapping[str, Any]) -> Row:
    wire_map, fit = result["map"], result["fit"]
    cells = {"terms": wire_map["terms"], "symmetric": wire_map["symmetric"]}
    cells |= zip(CONSTANT_COLUMNS, constants_of(wire_map), strict=True)
    cells |= {column: fit[column] for column in _FIT_COLUMNS}
    cells |= zip(("worst_x", "worst_y"), fit["worst_point"], strict=True)
    cells["cover"], cells["area"] = _cover_and_area(result)
    return cells


def _cover_and_area(result: Mapping[str, Any]) -> tuple[float, float]:
    if section := result.get("section"):
        return section["cover"], section["area"]
    # The first release did not store them, so they are measured on its wall.
    from solver import ConformalMap

    return cover_and_area(ConformalMap.from_dict(result["map"]))


def _note_cells(notes: list[Note]) -> Row:
    warnings = [note for note in notes if note.level == "warning"]
    messages = [f"WARNING: {note.message}" for note in warnings]
    messages += [note.message for note in notes if note.level != "warning"]
    return {
        "notes": " ".join(messages),
        "warnings": [note.message for note in warnings],
        "warning_codes": [note.code for note in warnings],
    }


def _analysis_cells(summary: Mapping[str, Any]) -> Row:
    cells = {name: summary[name] for name in ("unit", "uncertainty", "sharp_corners", "datum_distance")}
    for name in ("max_compression", "max_tension"):
        if peak := summary[name]:
            cells |= {name: peak["value"], f"{name}_x": peak["x"], f"{name}_y": peak["y"]}
    cells |= {f"closure_{name}": value for name, value in summary["closure"].items()}
    cells |= {f"peck_{name}": value for name, value in (summary["peck"] or {}).items()}
    for peaks in (summary["trough"], summary["lining"] or {}):
        cells |= {name: peak["value"] for name, peak in peaks.items() if peak}
    if strength := summary["strength"]:
        cells["lowest_strength_factor"] = strength["lowest_factor"]["value"]
        cells["overstressed_percent"] = strength["overstressed_percent"]
    return {column: cells.get(column) for column in ANALYSIS_COLUMNS}
