"""A fit's convergence trace as CSV and JSON."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from app.formats.exports.tables import Dialect, csv_table

_COLUMNS = ("iteration", "stage", "lg_penalty", "seconds", "terms", "max_error")


def trace_csv(entries: Iterable[Mapping[str, Any]], dialect: Dialect = "comma") -> bytes:
    rows = ([entry.get(column) for column in _COLUMNS] for entry in entries)
    return csv_table(_COLUMNS, rows, dialect)


def trace_json(entries: Iterable[Mapping[str, Any]]) -> bytes:
    """The whole trace, with a swarm's snapshots, one entry a line."""
    lines = ",\n".join(json.dumps(entry) for entry in entries)
    return f'{{"items": [\n{lines}\n]}}\n'.encode()
