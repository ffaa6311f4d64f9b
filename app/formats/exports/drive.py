"""The rows of a drive in their order, and the columns that they need between them."""

import json
import math
import pickle
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain, islice
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

from app.formats.exports.coefficients import TERM_COLUMNS, terms_of
from app.formats.exports.rows import ANALYSIS_COLUMNS, DRIVE_COLUMNS, LEADING_COLUMNS, Row, Section, row_of
from app.formats.exports.tables import Cell

_SPOOL_BYTES = 1 << 22
# The `metadata` column holds every key. This many get a column of their own as well.
_METADATA_KEYS = 50


class _Entry(NamedTuple):
    """Where a row waits in the spool, and what it asks of the header."""

    offset: int
    name: str | None
    chainage: float
    terms: int
    analysed: bool
    keys: tuple[str, ...]


class Drive:
    """Rows wait in a spool file: the header depends on them all, and their series may not fit in memory."""

    def __init__(self, spool: IO[bytes], sections: Iterable[Section], coefficients: bool, latest: bool):
        self._spool = spool
        entries = [self._spool_row(section, coefficients) for section in sections]
        if latest:
            last = {entry.name: entry for entry in entries}
            entries = [entry for entry in entries if entry.name is None or entry is last[entry.name]]
        self._entries = sorted(entries, key=lambda entry: entry.chainage)
        terms = max((entry.terms for entry in entries), default=0)
        self.series_header = [
            part.replace("_", f"{k}_") for k in range(1, terms + 1) for part in TERM_COLUMNS
        ]
        analysed = any(entry.analysed for entry in entries)
        self._trailing = DRIVE_COLUMNS + (ANALYSIS_COLUMNS if analysed else ())
        self._keys = [*dict.fromkeys(key for entry in self._entries for key in entry.keys)][:_METADATA_KEYS]
        self.trailing_header = [*self._trailing, *(f"metadata.{key}" for key in self._keys)]

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[tuple[Row, Mapping[str, Any] | None]]:
        """Each row, with its map if it has one and coefficients are wanted."""
        for number, entry in enumerate(self._entries, 1):
            self._spool.seek(entry.offset)
            row, wire_map = pickle.load(self._spool)
            yield row | {"row": number}, wire_map

    def trailing_cells(self, row: Row) -> list[Cell]:
        flat = row | {
            "warnings": " ".join(row["warnings"]),
            "warning_codes": " ".join(row["warning_codes"]),
            "metadata": row["metadata"] or None,
        }
        values = [*(flat[column] for column in self._trailing), *map(row["metadata"].get, self._keys)]
        return [
            json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
            for value in values
        ]

    def _spool_row(self, section: Section, coefficients: bool) -> _Entry:
        row, offset = row_of(section), self._spool.tell()
        wire_map = section.result["map"] if coefficients and section.result else None
        pickle.dump((row, wire_map), self._spool)
        chainage = math.inf if section.chainage is None else section.chainage
        keys = tuple(islice(row["metadata"], _METADATA_KEYS))
        terms = wire_map["terms"] if wire_map else 0
        return _Entry(offset, section.name, chainage, terms, row["unit"] is not None, keys)


@contextmanager
def gathered(sections: Iterable[Section], coefficients: bool, latest: bool) -> Iterator[Drive]:
    """`latest` keeps the last section of each name, and all that have none."""
    with SpooledTemporaryFile(_SPOOL_BYTES) as spool:
        yield Drive(spool, sections, coefficients, latest)


def leading_cells(row: Row) -> list[Cell]:
    return [row[column] for column in LEADING_COLUMNS]


def series_of(wire_map: Mapping[str, Any] | None) -> list[float]:
    return [*chain.from_iterable(terms_of(wire_map))] if wire_map else []
