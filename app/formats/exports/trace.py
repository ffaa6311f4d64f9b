"""A fit's convergence trace as CSV and JSON. A long swarm has a million entries, so it goes in pages."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from app.formats.exports.tables import Dialect, csv_lines

Entries = Iterable[Mapping[str, Any]]

_COLUMNS = ("iteration", "stage", "lg_penalty", "seconds", "terms", "max_error")


def trace_csv(pages: Iterable[Entries], dialect: Dialect = "comma") -> Iterator[bytes]:
    yield csv_lines([_COLUMNS], dialect)
    for entries in pages:
        yield csv_lines(([entry.get(column) for column in _COLUMNS] for entry in entries), dialect)


def trace_json(pages: Iterable[Entries]) -> Iterator[bytes]:
    """The whole trace, with a swarm's snapshots, one entry a line. Only a first page may be empty."""
    yield b'{"items": [\n'
    for index, entries in enumerate(pages):
        yield b",\n" * bool(index) + ",\n".join(map(json.dumps, entries)).encode()
    yield b"\n]}\n"
