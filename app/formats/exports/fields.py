"""An analysis's columns of numbers as CSV and JSON. NaN and None stand for a point that has no value."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from pydantic_core import to_json

from app.formats.exports.tables import Dialect, csv_lines, number_lines


def field_csv(columns: Mapping[str, ArrayLike], dialect: Dialect = "comma") -> bytes:
    rows = np.column_stack([np.asarray(column, float) for column in columns.values()])
    return csv_lines([list(columns)], dialect) + number_lines(rows.tolist(), dialect)


def field_json(columns: Mapping[str, ArrayLike]) -> bytes:
    lists = {name: np.asarray(column, float).tolist() for name, column in columns.items()}
    return to_json(lists, inf_nan_mode="null")
