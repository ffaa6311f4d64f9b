"""A map's coefficients, from its wire form, as CSV and JSON."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from app.formats.exports.tables import Dialect, csv_table

TERM_COLUMNS = ("b_re", "b_im", "c_re", "c_im")
CONSTANT_COLUMNS = ("alpha", "c0", "x0", "y0")
_DEEP_COLUMNS: tuple[str, ...] = ("c_re", "c_im", "radius", "centre_x", "centre_y")


def map_to_export(result: Mapping[str, Any]) -> Mapping[str, Any]:
    """A result's deep map if it has one. The `map` beside that is only the means of finding it."""
    chosen: Mapping[str, Any] = result.get("deep_map") or result["map"]
    return chosen


def is_deep(wire_map: Mapping[str, Any]) -> bool:
    return "radius" in wire_map


def terms_of(wire_map: Mapping[str, Any]) -> Iterator[tuple[float, float, float, float]]:
    """The values of TERM_COLUMNS for k = 1..n."""
    b, c = wire_map["b"], wire_map["c"]
    return zip(b["re"], b["im"], c["re"], c["im"], strict=True)


def constants_of(wire_map: Mapping[str, Any]) -> tuple[float, ...]:
    """The values of CONSTANT_COLUMNS."""
    return (wire_map["alpha"], wire_map["c0"], *wire_map["origin"])


def coefficients_csv(wire_map: Mapping[str, Any], dialect: Dialect = "comma") -> bytes:
    """One row a term. Every row repeats the constants, so that the file is one plain table of numbers."""
    terms: list[tuple[float, ...]]
    if is_deep(wire_map):
        terms = list(zip(wire_map["c"]["re"], wire_map["c"]["im"], strict=True))
        names, constants = _DEEP_COLUMNS, (wire_map["radius"], *wire_map["centre"])
    else:
        terms = list(terms_of(wire_map))
        names, constants = TERM_COLUMNS + CONSTANT_COLUMNS, constants_of(wire_map)
    # A circle has no terms, and still needs a row for its constants.
    terms = terms or [(0.0,) * (len(names) - len(constants))]
    return csv_table(("k", *names), ((k, *term, *constants) for k, term in enumerate(terms, 1)), dialect)


def coefficients_json(wire_map: Mapping[str, Any]) -> bytes:
    return (json.dumps(wire_map, indent=2) + "\n").encode()
