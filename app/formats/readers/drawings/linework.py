"""The outlines that loose linework makes, read as a planar graph.

Nothing says which lines are wall, so each figure is read several times, with more of its lines each time.
A reading is kept if it is an outline that no stricter one gave.
"""

from collections.abc import Iterator, Sequence

from app.formats.readers.drawings.candidates import Candidate, Kind
from app.formats.readers.drawings.faces import Traced, outer_edges
from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.network import Network, figures
from app.formats.readers.drawings.runs import open_runs
from app.formats.readers.drawings.strokes import OVERSHOOT, ROUGH_SAG, Stroke, size_of
from app.formats.readers.drawings.views import View

_MOST_FIGURES = 30
_MOST_RUNS = 10
_MOST_LAYERS = 6
# How often a figure is searched again within the outlines that it gave.
_MOST_INNER_SEARCHES = 2
# An outline's area over its size squared. A semicircle has 0.39.
_LEAST_FULLNESS = 0.12


def found_loops(
    view: View, strokes: Sequence[Stroke], limits: Limits, inner_searches: int = _MOST_INNER_SEARCHES
) -> Iterator[Candidate]:
    for figure in _largest_figures(strokes, limits):
        limits.figures.spend(1)
        size = Network(figure, size_of(figure), limits, ROUGH_SAG).body_size
        network = Network(figure, size, limits)
        marked = network.marked()
        found = _outlines(view, network, marked)
        yield from found
        # Lines that cross a frame or a lining tie it to what it holds, so look again without it.
        if inner_searches and (closed := [one for one in found if one.kind != "open"]):
            walls = marked.union(*(one.strokes for one in closed))
            inner = [s for s in figure if s not in walls and not any(one.holds(s) for one in closed)]
            for one in found_loops(view, inner, limits, inner_searches - 1):
                is_plain = one.is_full_section and not one.strokes & one.construction_lines
                if is_plain and not any(_retraces(one, outer) for outer in found):
                    yield one


def _largest_figures(strokes: Sequence[Stroke], limits: Limits) -> list[list[Stroke]]:
    bent = [figure for figure in figures(strokes, limits) if len(figure) > 1 or not figure[0].is_straight]
    return sorted(bent, key=size_of, reverse=True)[:_MOST_FIGURES]


def _outlines(view: View, network: Network, marked: set[Stroke]) -> list[Candidate]:
    """The readings of one figure that differ."""
    construction_lines = frozenset(marked | network.loose())
    found: list[Candidate] = []
    for kind, traced in _readings(network, marked, construction_lines):
        one = Candidate(kind, view, traced.loop, traced.strokes, traced.gaps, construction_lines)
        if _is_outline(one) and not any(_adds_nothing(one, other) for other in found):
            found.append(one)
    return [one for one in found if not any(_retraces(one, other) for other in found if other is not one)]


def _readings(
    network: Network, marked: set[Stroke], construction_lines: frozenset[Stroke]
) -> Iterator[tuple[Kind, Traced]]:
    """From the strictest: closed without the construction lines, open, and closed with them."""
    yield from _closed_readings(network, set(network.strokes) - construction_lines)
    yield from (("open", run) for run in _open_readings(network, marked))
    if construction_lines:
        yield from (("crossed", traced) for traced in outer_edges(network))


def _closed_readings(network: Network, plain: set[Stroke]) -> Iterator[tuple[Kind, Traced]]:
    """Of the plain lines that meet end to end, then of all of them, then of each layer's."""
    limits = network.limits
    subsets = [network.joined(plain), plain]
    if len(layers := sorted({stroke.layer for stroke in plain})) <= _MOST_LAYERS:
        subsets += [{stroke for stroke in plain if stroke.layer == layer} for layer in layers]
    for number, subset in enumerate(subsets):
        if subset not in subsets[:number]:
            for part in _largest_figures([stroke for stroke in network.strokes if stroke in subset], limits):
                limits.figures.spend(1)
                for traced in outer_edges(Network(part, min(size_of(part), network.size), limits)):
                    yield "crossed" if number else "joined", traced


def _open_readings(network: Network, marked: set[Stroke]) -> Iterator[Traced]:
    """Without the radius lines and then with them, as a half's floor may run from the centre of its arch."""
    unmarked = set(network.strokes) - marked
    unstyled = {stroke for stroke in network.strokes if stroke.role == "plain"}
    for subset in [unmarked] if unmarked == unstyled else [unmarked, unstyled]:
        runs = sorted(open_runs(network, subset), key=lambda run: size_of(run.strokes), reverse=True)
        yield from runs[:_MOST_RUNS]


def _is_outline(one: Candidate) -> bool:
    if not (one.size and one.polygon.is_valid):
        return False
    is_bent = any(one.loop.bulges) or len(one.loop.points) > 3
    return one.kind != "open" or (is_bent and one.polygon.area >= _LEAST_FULLNESS * one.size**2)


def _retraces(one: Candidate, other: Candidate) -> bool:
    """Whether an open run is only a stretch of another outline, with or without overshoots."""
    if one.kind != "open" or (other.kind == "open" and other.region.area <= one.region.area):
        return False
    # A loop that a construction line closes does not displace the open section that it is made from.
    if (
        other.strokes & other.construction_lines
        and other.kind != "open"
        and one.opening in ("floor", "axis", "gap")
    ):
        return False
    if one.strays(other) <= 2 * OVERSHOOT * one.size:
        return True
    # Walls that stand free below a bench line are taken for construction lines, but make an arch.
    is_arch = one.opening in ("floor", "axis") and one.is_convex
    # A bench line closes the part of a gapped wall that has no gap.
    if (is_arch or one.opening == "gap") and one.region.area > other.region.area:
        return False
    return other.kind != "open" and all(
        other.holds(stroke) for stroke in one.strokes - one.construction_lines
    )


def _adds_nothing(one: Candidate, known: Candidate) -> bool:
    """Whether an outline is a known one, or leaves it only along construction lines."""
    if one.matches(known):
        return True
    if (
        one.kind != "crossed"
        or known.opening in ("quarter", "unknown")
        or not one.strokes & one.construction_lines
    ):
        return False
    if not known.follows(one):
        return False
    return all(known.holds(stroke) for stroke in one.strokes - one.construction_lines)
