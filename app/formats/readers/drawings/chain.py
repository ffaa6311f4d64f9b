"""Chain the strokes that meet end to end, without a branch, into loops.

The loops' order is what `index` counts, and their points are what an idempotency key hashes: keep both.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from app.formats.readers.drawings.network import components
from app.formats.readers.drawings.strokes import Indices, Points, Stroke, extent, layers_of, xy
from app.formats.readers.loops import Loop

# Over the drawing's extent: ends this close are one point,
_SNAP = 1e-4
# but a typical stroke is at least this many snaps long, or a finely drawn wall would shrink to a point.
_LEAST_SNAPS_A_STROKE = 10
# Ends are rounded to this many steps a snap, so that a heap of them counts as few points.
_STEPS_A_SNAP = 4


@dataclass
class Linework:
    """The `runs` that close, the number of strokes in none of them, and the places that kept those out."""

    runs: list[list[Stroke]] = field(default_factory=list)
    unused: int = 0
    free_ends: list[complex] = field(default_factory=list)
    junctions: list[complex] = field(default_factory=list)


def chain(strokes: Sequence[Stroke]) -> Linework:
    graph = _Graph(strokes)
    free_ends = graph.nodes_where(lambda count: count == 1)
    # Centre lines and leaders hang from an outline without being part of it.
    graph.prune(free_ends)
    forks = graph.nodes_where(lambda count: count > 2)
    runs = [*graph.closed, *graph.rings(set(forks))]
    unused = graph.distinct - sum(map(len, runs))
    return Linework(runs, unused, graph.places(free_ends), graph.places(sorted(forks)))


def loop_of(run: Sequence[Stroke]) -> Loop:
    points = [point for stroke in run for point in stroke.points[:-1]]
    return Loop(points, [bulge for stroke in run for bulge in stroke.bulges], layers_of(run))


class _Graph:
    """Strokes between numbered nodes, without repeats and specks. Each is taken out as it is dealt with."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        ends = np.array([point for stroke in strokes for point in (stroke.points[0], stroke.points[-1])])
        snap = _snap(strokes)
        nodes = _nodes(ends, snap)
        self._strokes = strokes
        self._ends: list[list[int]] = nodes.reshape(-1, 2).tolist()
        self._places = dict(zip(nodes.tolist(), ends.tolist(), strict=True))
        self._meeting: dict[int, set[int]] = defaultdict(set)
        # The strokes that close by themselves, each as a run of one.
        self.closed: list[list[Stroke]] = []
        seen = set()
        for number, (stroke, (start, end)) in enumerate(zip(strokes, self._ends, strict=True)):
            middle = complex(np.round(stroke.fingerprint / snap))
            key = (min(start, end), max(start, end), middle, round(extent(stroke.points) / snap))
            if key in seen or (start == end and extent(stroke.points) <= 2 * snap):
                continue
            seen.add(key)
            if start == end:
                self.closed.append([stroke])
            else:
                self._meeting[start].add(number)
                self._meeting[end].add(number)
        self.distinct = len(seen)

    def nodes_where(self, test: Callable[[int], bool]) -> list[int]:
        """By the number of strokes that meet there."""
        return [node for node, numbers in self._meeting.items() if test(len(numbers))]

    def places(self, nodes: Sequence[int]) -> list[complex]:
        return [self._places[node] for node in nodes]

    def prune(self, free_ends: Sequence[int]) -> None:
        """Take out the strokes that end freely, and those that then do."""
        hanging = list(free_ends)
        while hanging:
            for number in list(self._meeting[hanging.pop()]):
                self._remove(number)
                hanging += [node for node in self._ends[number] if len(self._meeting[node]) == 1]

    def rings(self, forks: set[int]) -> Iterator[list[Stroke]]:
        """Walk on from each node, and give the walks that come back to it without meeting a fork."""
        for first in [node for node in self._meeting if node not in forks]:
            node, run = first, []
            while self._meeting[node] and node not in forks:
                self._remove(number := min(self._meeting[node]))
                start, end = self._ends[number]
                run.append(self._strokes[number] if start == node else self._strokes[number].reversed())
                node = end if start == node else start
            if run and node == first:
                yield run

    def _remove(self, number: int) -> None:
        for node in self._ends[number]:
            self._meeting[node].discard(number)


def _snap(strokes: Sequence[Stroke]) -> float:
    """The distance within which ends meet. It is never 0, since coordinates are divided by it."""
    typical = float(np.median([extent(stroke.points) for stroke in strokes]))
    whole = extent([point for stroke in strokes for point in stroke.points])
    return max(min(_SNAP * whole, typical / _LEAST_SNAPS_A_STROKE), 1e-100)


def _nodes(ends: Points, snap: float) -> Indices:
    """A node's number for each end."""
    distinct, which = np.unique(np.round(ends / snap * _STEPS_A_SNAP), return_inverse=True)
    pairs = KDTree(xy(distinct)).query_pairs(_STEPS_A_SNAP, output_type="ndarray")
    return np.asarray(components(pairs[:, 0], pairs[:, 1], len(distinct))[which])
