"""Some of a table's rows, which make one section."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from app.formats.readers.tables.headers import Column
from solver import Note
from solver.arrays import Indices


@dataclass(frozen=True)
class Group:
    """`outlines` has the label and the rows of each, if the section has several."""

    indices: Indices
    name: str | None = None
    chainage: float | None = None
    keys: tuple[Column, ...] = ()  # the columns that tell it from the rest
    notes: tuple[Note, ...] = ()
    outlines: tuple[tuple[str, Indices], ...] = ()

    def noting(self, note: Note) -> "Group":
        return replace(self, notes=(*self.notes, note))


def gathered(keys: Sequence[object], indices: Indices) -> list[Indices]:
    """The rows of each key, in the order in which the keys first appear."""
    order = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    numbers = np.fromiter(map(order.__getitem__, keys), np.intp, len(keys))
    return np.split(indices[np.argsort(numbers, kind="stable")], np.cumsum(np.bincount(numbers))[:-1])


def in_runs(keys: Sequence[object]) -> bool:
    """Whether the rows of each key follow one another."""
    return sum(1 for _ in groupby(keys)) == len(set(keys))


def mostly_in(parts: Sequence[Indices], fewest: int) -> bool:
    """Whether most rows are in parts of at least this many."""
    sizes = [len(part) for part in parts]
    return 2 * sum(size for size in sizes if size >= fewest) > sum(sizes)
