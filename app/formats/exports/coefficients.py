"""A map's coefficients, from its wire form, as CSV and JSON."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from app.formats.exports.tables import Dialect, csv_table

TERM_COLUMNS = ("b_re", "b_im", "c_re", "c_im")
CONSTANT_COLUMNS = ("alpha", "c0", "x0", "y0")


def terms_of(wire_map: Mapping[str, Any]) -> Iterator[tuple[float, float, float, float]]:
    """The values of TERM_COLUMNS for k = 1..n."""
    b, c = wire_map["b"], wire_map["c"]
    return zip(b["re"], b["im"], c["re"], c["im"], strict=True)


def constants_of(wire_map: Mapping[str, Any]) -> tuple[float, ...]:
    """The values of CONSTANT_COLUMNS."""
    return (wire_map["alpha"], wire_map["c0"], *wire_map["origin"])


def coefficients_csv(wire_map: Mapping[str, Any], dialect: Dialect = "comma") -> bytes:
    """One row a term. Every row repeats the constants, so that the file is one plain table of numbers."""
    # A circle has no terms, and still needs a row for its constants.
    terms = list(terms_of(wire_map)) or [(0.0, 0.0, 0.0, 0.0)]
    rows = ((k, *term, *constants_of(wire_map)) for k, term in enumerate(terms, 1))
    return csv_table(("k", *TERM_COLUMNS, *CONSTANT_COLUMNS), rows, dialect)


def coefficients_json(wire_map: Mapping[str, Any]) -> bytes:
    return (json.dumps(wire_map, indent=2) + "\n").encode()
