"""Follow strokes from end to end, going as straight on as possible where several meet.

Ends are numbered as in a Network: `end // 2` is the stroke, and `end ^ 1` is its other end.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from app.formats.readers.drawings.faces import Traced
from app.formats.readers.drawings.network import Network
from app.formats.readers.drawings.strokes import COINCIDENT, Stroke, layers_of
from app.formats.readers.loops import Loop

_MOST_AT_A_NODE = 8


def open_runs(network: Network, strokes: set[Stroke]) -> Iterator[Traced]:
    """Each run that does not close, as a loop whose last edge is the straight line back to its start."""
    ends = _distinct_ends(network, strokes)
    onward = _pairs(network, ends)
    done = set()
    for end in ends:
        if end in onward or end in done:
            continue
        run = [end]
        while run[-1] ^ 1 in onward:
            run.append(onward[run[-1] ^ 1])
        done.add(run[-1] ^ 1)
        yield _closed(network, run)


def _distinct_ends(network: Network, strokes: set[Stroke]) -> list[int]:
    """A stroke drawn twice counts once."""
    kept: dict[tuple[int, int], list[Stroke]] = defaultdict(list)
    ends = []
    for number, stroke in enumerate(network.strokes):
        if stroke in strokes:
            first, last = sorted(network.nodes[2 * number : 2 * number + 2].tolist())
            twins = kept[first, last]
            if all(
                abs(twin.fingerprint - stroke.fingerprint) > network.reach for twin in twins[:_MOST_AT_A_NODE]
            ):
                twins.append(stroke)
                ends += [2 * number, 2 * number + 1]
    return ends


def _pairs(network: Network, ends: list[int]) -> dict[int, int]:
    """For each end, the one that carries on from it. At a node the straightest pair is matched first."""

    def leaving(end: int) -> complex:
        edges = network.strokes[end // 2].edges
        return -edges[-1].heading(1) if end % 2 else edges[0].heading(0)

    meeting = defaultdict(list)
    for end in ends:
        meeting[network.nodes[end]].append(end)
    onward: dict[int, int] = {}
    for here in meeting.values():
        turns = {(a, b): abs(leaving(a) + leaving(b)) for a, b in combinations(here[:_MOST_AT_A_NODE], 2)}
        for a, b in sorted(turns, key=turns.__getitem__):
            if a not in onward and b not in onward:
                onward[a], onward[b] = b, a
    return onward


def _closed(network: Network, run: list[int]) -> Traced:
    strokes = [network.strokes[end // 2] for end in run]
    forward = [stroke.reversed() if end % 2 else stroke for stroke, end in zip(strokes, run, strict=True)]
    edges = [edge for stroke in forward for edge in stroke.edges]
    joints = ((a.points[-1], b.points[0]) for a, b in pairwise(forward))
    gaps = tuple((a, b) for a, b in joints if abs(a - b) > COINCIDENT * network.size)
    points, bulges = [edge.start for edge in edges] + [edges[-1].end], [edge.bulge for edge in edges] + [0.0]
    return Traced(Loop(points, bulges, layers_of(strokes)), frozenset(strokes), gaps)
