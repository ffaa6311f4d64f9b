"""Chain the strokes that meet end to end, without a branch, into loops.

The loops' order is what `index` counts, and their points are what an idempotency key hashes: keep both.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from app.formats.readers.drawings.strokes import Indices, Points, Stroke, extent, layers_of, xy
from app.formats.readers.loops import Loop

# Ends this close, over the drawing's extent, are one point; but never ends of over half a typical stroke.
_SNAP = 1e-4


@dataclass
class Linework:
    runs: list[list[Stroke]] = field(default_factory=list)
    unused: int = 0
    free_ends: list[complex] = field(default_factory=list)
    junctions: list[complex] = field(default_factory=list)


def chain(strokes: Sequence[Stroke]) -> Linework:
    ends = np.array([point for stroke in strokes for point in (stroke.points[0], stroke.points[-1])])
    typical = float(np.median([extent(stroke.points) for stroke in strokes]))
    whole = extent([point for stroke in strokes for point in stroke.points])
    snap = max(min(_SNAP * whole, typical / 10), 1e-100)
    nodes = merge(ends, snap).reshape(-1, 2).tolist()
    work = Linework()
    meeting: dict[int, set[int]] = defaultdict(set)
    seen = set()
    for number, (stroke, (start, end)) in enumerate(zip(strokes, nodes, strict=True)):
        middle = complex(np.round(stroke.fingerprint / snap))
        key = (min(start, end), max(start, end), middle, round(extent(stroke.points) / snap))
        if key in seen or (start == end and extent(stroke.points) <= 2 * snap):
            continue
        seen.add(key)
        if start == end:
            work.runs.append([stroke])
        else:
            meeting[start].add(number)
            meeting[end].add(number)
    place = dict(zip(np.ravel(nodes).tolist(), ends.tolist(), strict=True))

    def remove(number: int) -> None:
        for node in nodes[number]:
            meeting[node].discard(number)

    # Centre lines and leaders hang from an outline without being part of it.
    hanging = [node for node, numbers in meeting.items() if len(numbers) == 1]
    work.free_ends = [place[node] for node in hanging]
    while hanging:
        for number in list(meeting[hanging.pop()]):
            remove(number)
            work.unused += 1
            hanging += [node for node in nodes[number] if len(meeting[node]) == 1]
    forks = {node for node, numbers in meeting.items() if len(numbers) > 2}
    work.junctions = [place[node] for node in sorted(forks)]
    for first in [node for node in meeting if node not in forks]:
        node, run = first, []
        while meeting[node] and node not in forks:
            remove(number := min(meeting[node]))
            forward = nodes[number][0] == node
            run.append(strokes[number] if forward else strokes[number].reversed())
            node = nodes[number][forward]
        if run and node == first:
            work.runs.append(run)
        else:
            work.unused += len(run)
    work.unused += len(set().union(*meeting.values()))
    return work


def merge(ends: Points, snap: float) -> Indices:
    """A node's number for each end."""
    distinct, which = np.unique(np.round(ends / snap * 4), return_inverse=True)
    pairs = KDTree(xy(distinct)).query_pairs(4, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(len(distinct), len(distinct)))
    return np.asarray(connected_components(graph.tocsr(), directed=False)[1][which])


def loop_of(run: Sequence[Stroke]) -> Loop:
    points = [point for stroke in run for point in stroke.points[:-1]]
    return Loop(points, [bulge for stroke in run for bulge in stroke.bulges], layers_of(run))
