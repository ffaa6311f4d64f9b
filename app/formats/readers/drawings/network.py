"""Where strokes touch, which of them form one figure, and which are only construction lines."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.strokes import (
    GAP,
    OVERSHOOT,
    ROUGH_SAG,
    SAG,
    Indices,
    Stroke,
    chord_counts,
    chords,
    size_of,
    xy,
)

Geometries = NDArray[Any]
# One query of a tree returns no more pairs than about this.
_PAIRS_A_QUERY = 2_000_000
# A test against a long line counts as one pair for each so many of its vertices.
_VERTICES_A_TEST = 4
_MOST_SPLITS = 4
# A stroke under this many times the reach is short, and its ends reach less far in proportion.
SHORT_STROKE = 3


class Network:
    """Strokes with their arcs cut into chords. Ends are numbered 2n and 2n + 1 for stroke n.

    `starts`, `stops`, `edge_of` and `stroke_of` have an entry for each chord, and `lines` and `lengths` for
    each stroke. Whatever lies within `reach` of a stroke touches it.
    """

    def __init__(self, strokes: Sequence[Stroke], size: float, limits: Limits, sag: float = SAG) -> None:
        self.strokes, self.size, self.reach, self.limits = strokes, size, GAP * size, limits
        self.edges = [edge for stroke in strokes for edge in stroke.edges]
        counts = chord_counts(self.edges, sag * size)
        limits.samples.spend(int(counts.sum()))
        self.starts, self.edge_of = chords(self.edges, counts)
        edge_counts = [len(stroke.edges) for stroke in strokes]
        self.stroke_of = np.repeat(np.arange(len(strokes)), edge_counts)[self.edge_of]
        self.ends = np.array([end for stroke in strokes for end in (stroke.points[0], stroke.points[-1])])
        lasts = np.cumsum(np.bincount(self.stroke_of))
        self.stops = np.roll(self.starts, -1)
        self.stops[lasts - 1] = self.ends[1::2]
        vertices = np.insert(self.starts, lasts, self.ends[1::2])
        owners = np.insert(self.stroke_of, lasts, np.arange(len(strokes)))
        self.lines: Geometries = np.asarray(shapely.linestrings(xy(vertices), indices=owners))
        self.lengths = shapely.length(self.lines)

    @cached_property
    def chords(self) -> shapely.STRtree:
        return shapely.STRtree(
            np.asarray(shapely.linestrings(xy(np.column_stack((self.starts, self.stops)))))
        )

    def near(self, these: Geometries, tree: shapely.STRtree, reach: float) -> tuple[Indices, Indices]:
        """Pairs of one of `these` and one in the tree, within reach. Each is counted before it is tested."""
        boxes = np.asarray(shapely.box(*(shapely.bounds(these) + np.array([-1, -1, 1, 1]) * reach).T))
        found, step = [np.empty((2, 0), np.intp)], _PAIRS_A_QUERY // max(len(tree), 1) + 1
        costs = 1 + shapely.get_num_coordinates(tree.geometries) // _VERTICES_A_TEST
        for first in range(0, len(these), step):
            found.append(tree.query(boxes[first : first + step]) + np.array([[first], [0]]))
            self.limits.neighbours.spend(int(costs[found[-1][1]].sum()))
        one, other = np.hstack(found)
        close = shapely.dwithin(these[one], tree.geometries[other], reach)
        return one[close], other[close]

    def count_crossings(self) -> None:
        """Raises InputError if the strokes cross too often to be cut at every crossing."""
        lines = self.chords.geometries
        one, other = self.near(lines, self.chords, 0.0)
        crosses = shapely.crosses(lines[one[one < other]], lines[other[one < other]])
        self.limits.crossings.spend(int(crosses.sum()))

    @cached_property
    def touching(self) -> tuple[Indices, Indices]:
        """Pairs of strokes, each in both orders."""
        shapely.prepare(self.lines)
        one, other = self.near(self.lines, shapely.STRtree(self.lines), self.reach)
        return one[one != other], other[one != other]

    @cached_property
    def nodes(self) -> Indices:
        """A number for each end, shared by those that meet."""
        points = np.asarray(shapely.points(xy(self.ends)))
        one, other = self.near(points, shapely.STRtree(points), self.reach)
        # Short strokes in a row must not shrink to one node.
        shorter = np.minimum(self.lengths[one // 2], self.lengths[other // 2])
        meet = np.abs(self.ends[one] - self.ends[other]) < shorter / SHORT_STROKE
        return components(one[meet], other[meet], len(points))

    def joined(self, strokes: set[Stroke]) -> set[Stroke]:
        """Those of the strokes that are left when each with an end that meets no other end is taken away."""
        nodes = dict(zip(self.strokes, self.nodes.reshape(-1, 2).tolist(), strict=True))
        meeting: dict[int, list[Stroke]] = {}
        for stroke in strokes:
            for node in nodes[stroke]:
                meeting.setdefault(node, []).append(stroke)
        left, hanging = set(strokes), [node for node, here in meeting.items() if len(here) == 1]
        while hanging:
            for stroke in list(meeting[hanging.pop()]):
                left.remove(stroke)
                for node in nodes[stroke]:
                    meeting[node].remove(stroke)
                hanging += [node for node in nodes[stroke] if len(meeting[node]) == 1]
        return left

    @cached_property
    def body_size(self) -> float:
        """The size without the straight lines that only pass through, such as a ground line."""
        alone = (np.bincount(self.nodes)[self.nodes] == 1).reshape(-1, 2).any(axis=1)
        body = [s for s, loose in zip(self.strokes, alone, strict=True) if not (loose and s.is_straight)]
        return size_of(body or self.strokes)

    def marked(self) -> set[Stroke]:
        """Centre lines and dimensions by their style, and lines from the centre of an arc to its rim."""
        styled = {s for s in self.strokes if s.role == "dimension" or (s.role == "centre" and s.is_straight)}
        arcs = [edge for edge in self.edges if edge.sweep]
        if not arcs:
            return styled
        centres = np.array([arc.centre for arc in arcs])
        radii = np.abs(np.array([arc.start for arc in arcs]) - centres)
        # A radius line has an end at an arc's centre and that arc's radius as its length: one search in 3D.
        spokes = np.column_stack((xy(self.ends), np.repeat(self.lengths, 2)))
        distances = KDTree(np.column_stack((xy(centres), radii))).query(spokes)[0]
        misfit = np.reshape(distances, (-1, 2)).min(axis=1)
        return styled | {
            s for s, m in zip(self.strokes, misfit, strict=True) if m < self.reach and s.is_straight
        }

    def loose(self) -> set[Stroke]:
        """Straight strokes with an end that lies well beyond the last line that they touch."""
        one, other = self.touching
        straight = np.array([stroke.is_straight for stroke in self.strokes])
        one, other = one[straight[one]], other[straight[one]]
        self.limits.contacts.spend(len(one) // 2)
        free = np.full(len(self.ends), np.inf)
        for end in (2 * one, 2 * one + 1):
            np.minimum.at(free, end, shapely.distance(shapely.points(xy(self.ends[end])), self.lines[other]))
        beyond = straight & (free.reshape(-1, 2).max(axis=1) > OVERSHOOT * self.size)
        return {self.strokes[number] for number in beyond.nonzero()[0]}


def figures(strokes: Sequence[Stroke], limits: Limits, splits: int = _MOST_SPLITS) -> Iterator[list[Stroke]]:
    """Groups of strokes that touch, each judged at its own size and not at that of the sheet."""
    if len(strokes) < 2 or not splits:
        yield from [list(strokes)] if strokes else []
        return
    size = size_of(strokes)
    groups: dict[int, list[Stroke]] = {}
    numbers = components(*Network(strokes, size, limits, ROUGH_SAG).touching, len(strokes))
    for stroke, number in zip(strokes, numbers.tolist(), strict=True):
        groups.setdefault(number, []).append(stroke)
    for group in groups.values():
        yield from figures(group, limits, splits - 1) if size_of(group) < size / 2 else [group]


def components(one: Indices, other: Indices, count: int) -> Indices:
    """A number for each of `count` items, shared by those that the pairs connect."""
    graph = coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    return np.asarray(connected_components(graph.tocsr(), directed=False)[1], np.intp)
