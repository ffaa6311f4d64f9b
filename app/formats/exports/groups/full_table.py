"""The table for programs, with every answer as it is stored. `SectionRow` describes its fixed columns.

Programs may read those by position. So any other answer, and the inputs that differ, come after them all.
"""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from app.formats.exports.coefficients import CONSTANT_COLUMNS, constants_of
from app.formats.exports.groups.contents import Contents
from app.formats.exports.groups.layout import Layout
from app.formats.exports.groups.section import Section
from app.formats.exports.tables import Cell
from cavitymap.answers import ENTRIES
from cavitymap.models.groups import SectionRow

_FIXED = [name for name in SectionRow.model_fields if name not in ("inputs", "map", "deep_map")]
_OF_ANY_FIT = _FIXED[: _FIXED.index("unit")]
_PLACES = {"max_error": "worst", "max_compression": "max_compression", "max_tension": "max_tension"}

FULL_HEADER_START = _FIXED[:5]


class FullLayout(Layout):
    frozen_columns = _FIXED.index("status") + 1
    series_in_csv = _FIXED.index("chainage")

    def __init__(self, contents: Contents, coefficients: bool = True) -> None:
        super().__init__(contents)
        self.terms = contents.terms if coefficients else 0
        self.coefficients = coefficients
        self._fixed = _FIXED if contents.headlines.keys() - {"map"} else _OF_ANY_FIT
        self._metadata_keys, self._inputs = contents.metadata_keys, contents.inputs
        self._answers = contents.answers
        self._further = [key for key in ENTRIES if key in contents.answers and key not in _FIXED]
        self.header = [*self._fixed, *(f"metadata.{key}" for key in self._metadata_keys)]
        self.series_in_workbook = len(self.header)
        self.header += [*self._further, *(f"inputs.{column.name}" for column in self._inputs)]

    def cells(self, section: Section, number: int) -> list[Cell]:
        row = self._row(section, number)
        metadata = row["metadata"]
        row |= {name: " ".join(row[name]) for name in ("warnings", "warning_codes")}
        row["metadata"] = metadata or None
        values = [*map(row.get, self._fixed), *map(metadata.get, self._metadata_keys)]
        values += [*map(row.get, self._further), *row["inputs"].values()]
        return [
            json.dumps(each, ensure_ascii=False) if isinstance(each, dict | list) else each for each in values
        ]

    def item(self, section: Section, number: int) -> dict[str, Any]:
        row = self._row(section, number)
        if self.coefficients:
            row |= {"map": section.map, "deep_map": section.result and section.result.get("deep_map")}
        return row

    def _row(self, section: Section, number: int) -> dict[str, Any]:
        warnings = section.notes("warning")
        found: dict[str, Any] = {
            **{name: getattr(section, name) for name in ("name", "status", "file", "job", "chainage")},
            "row": number,
            "metadata": dict(section.metadata or {}),
            "warnings": [note.message for note in warnings],
            "warning_codes": [note.code for note in warnings],
        }
        if section.error:
            found |= {"error_code": section.error["code"], "error_message": section.error["message"]}
        if section.result:
            notes = [f"WARNING: {note.message}" for note in warnings]
            found["notes"] = " ".join(notes + [note.message for note in section.notes("info")])
            found |= _figures(section.result, self._answers)
        if section.map:
            found |= zip(CONSTANT_COLUMNS, constants_of(section.map), strict=True)
        inputs = {column.name: column.value_in(section.request) for column in self._inputs}
        return {name: found.get(name) for name in (*_FIXED, *self._further)} | {"inputs": inputs}


def _figures(result: Mapping[str, Any], answers: Iterable[str]) -> dict[str, Any]:
    figures = {**result["fit"], "symmetric": result["map"]["symmetric"]}
    figures |= {key: ENTRIES[key].value(result) for key in answers}
    figures["unit"] = (result.get("analysis") or {}).get("unit")
    for key, prefix in _PLACES.items():
        if reading := ENTRIES[key].read(result):
            figures |= {f"{prefix}_x": reading.x, f"{prefix}_y": reading.y}
    return figures
