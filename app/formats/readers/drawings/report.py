"""Say what was read of a drawing, what was mended or left out, and what is in doubt."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from app.formats.readers.drawings.candidates import WIDE_GAP, Candidate
from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.network import Network
from app.formats.readers.drawings.runs import open_runs
from app.formats.readers.drawings.strokes import GAP, OVERSHOOT, Stroke, layers_of, size_of, spoken, xy
from app.formats.readers.plane import FLAT
from solver import Note

# The sine of the slope within which a line is level or upright.
_SQUARE = 0.02
_STEEP_FLOOR = 0.1
_FEWEST_SIDES = 3
_MOST_SPARE = 200


def reading_notes(chosen: Candidate, is_half: bool) -> Iterator[Note]:
    source = {"hatch": "the boundary of a HATCH on ", "points": "the POINTs on "}.get(chosen.kind, "")
    yield Note(
        "drawing_read", f"Read the outline from {source}{chosen.loop.label}, in {chosen.view.plane.name}."
    )
    heights = [height for stroke in chosen.strokes for height in stroke.heights] or [0.0]
    if (depth := max(heights) - min(heights)) > 1e-4 * chosen.size:
        message = (
            f"The outline's points lie up to {depth:.3g} apart across its plane, and were laid flat on it."
        )
        if depth > 2 * FLAT * chosen.size:
            yield Note("not_flat", f"{message} Check that they are one section.", "warning")
        else:
            yield Note("flattened", message)
    if chosen.gaps:
        start, end = max(chosen.gaps, key=lambda gap: abs(gap[1] - gap[0]))
        message = (
            f"Bridged {len(chosen.gaps)} gap(s) on {chosen.loop.label}. "
            f"The widest is {abs(end - start):.3g}, at {spoken(start)}."
        )
        yield Note("gaps_bridged", message, "warning" if abs(end - start) > GAP / 2 * chosen.size else "info")
    if chosen.kind == "open" and not (is_half and chosen.opening in ("axis", "quarter")):
        yield _opening_note(chosen)


def _opening_note(chosen: Candidate) -> Note:
    start, end = chosen.loop.points[-1], chosen.loop.points[0]
    line = f"a straight line from {spoken(start)} to {spoken(end)}"
    is_level = abs((end - start).imag) <= _STEEP_FLOOR * abs(end - start)
    if chosen.opening == "floor" and is_level and chosen.is_convex:
        return Note("floor_added", f"The arch is open, and was closed by its floor: {line}.")
    message = (
        f"The outline on {chosen.loop.label} has a gap of {abs(end - start):.3g}, closed by {line}. "
        "If the wall is not straight there, draw it."
    )
    return Note("gaps_bridged", message, "warning")


def leftover_notes(chosen: Candidate, rivals: Sequence[Candidate], limits: Limits) -> Iterator[Note]:
    """Of the lines that are no part of the outline."""
    strokes = [stroke for stroke in chosen.view.strokes if stroke.edges]
    if not strokes or chosen.drawn.is_empty:
        return
    network = Network(strokes, chosen.size, limits, GAP / 10)
    is_off = ~shapely.covers(chosen.wall, network.lines)
    off = [stroke for stroke, flag in zip(strokes, is_off, strict=True) if flag]
    if not off:
        return
    trimmed = [stroke for stroke in off if stroke in chosen.strokes]
    if trimmed:
        yield Note("lines_trimmed", f"Trimmed {len(trimmed)} line(s) that run past the outline.")
    if ignored := [stroke for stroke in off if stroke not in chosen.strokes]:
        yield Note(
            "lines_ignored", f"Ignored {len(ignored)} line(s) on {layers_of(ignored)}, off the outline."
        )
    listed = {stroke for rival in rivals if rival.kind != "open" for stroke in rival.strokes} - chosen.strokes
    spare = set(ignored) - listed - network.marked()
    doubts, closes = _broken_walls(chosen, [stroke for stroke in ignored if stroke in spare], limits)
    if closes and chosen.is_box:
        message = (
            f"The lines on {layers_of(doubts)} would make an outline but for wide gaps, and the rectangle on "
            f"{chosen.loop.label} may be only a boundary or a clearance box. Close the gaps."
        )
        yield Note("broken_outline", message, "warning")
        return
    if chosen.kind != "drawn" or chosen.is_box:
        network.count_crossings()
        doubts += _inner_walls(chosen, network) + _missed_walls(chosen, network, is_off)
    if doubts := [stroke for stroke in doubts if stroke not in listed]:
        middle = doubts[0].edges[len(doubts[0].edges) // 2].at(0.5)
        message = (
            f"The line through {spoken(middle)} on {layers_of(doubts[:1])} was left out, but could be "
            "part of the wall. If it is, put the wall alone on a layer, and choose it with layer."
        )
        yield Note("doubtful_lines", message, "warning")
    elif chosen.kind == "crossed" and len(guides := chosen.strokes & chosen.guides) > 1:
        message = (
            f"The outline follows {len(guides)} lines that run far past it, as construction lines do. "
            "Check its shape, or trim them."
        )
        yield Note("doubtful_lines", message, "warning")


def _broken_walls(chosen: Candidate, spare: Sequence[Stroke], limits: Limits) -> tuple[list[Stroke], bool]:
    """Lines that would make another outline over this one but for wide gaps, and whether they go round."""
    if not _FEWEST_SIDES <= len(spare) <= _MOST_SPARE:
        return [], False
    # A network's reach goes by its size, so a larger one joins ends across wide gaps.
    network = Network(spare, size_of(spare) * WIDE_GAP / GAP, limits)
    ring = network.joined(set(spare))
    for run in (ring, *(run.strokes for run in open_runs(network, set(spare)))):
        lines = network.lines[[stroke in run for stroke in spare]]
        hull = shapely.MultiLineString(list(lines)).convex_hull
        shared = shapely.intersection(hull, chosen.region).area
        if len(run) >= _FEWEST_SIDES and shared > min(hull.area, chosen.region.area) / 2:
            return [stroke for stroke in spare if stroke in run], run is ring
    return [], False


def _inner_walls(chosen: Candidate, network: Network) -> list[Stroke]:
    """Lines within the outline other than construction lines, benches and upright partitions."""
    inside = chosen.region.difference(chosen.wall)
    shapely.prepare(inside)
    numbers = shapely.intersects(inside, network.lines).nonzero()[0].tolist()
    depths = shapely.length(shapely.intersection(network.lines[numbers], inside))
    inner = {
        stroke
        for stroke, depth in zip((network.strokes[n] for n in numbers), depths, strict=True)
        if depth > (OVERSHOOT if stroke in chosen.strokes else GAP) * chosen.size
    }
    if chosen.kind == "drawn":
        inner = {stroke for stroke in inner if not stroke.is_straight}
    inner -= chosen.guides - chosen.strokes
    bent = {s for run in open_runs(network, inner) if not _is_square(run.loop.points) for s in run.strokes}
    return [
        s for s in network.strokes if s in inner and (s in bent or s in chosen.strokes or not s.is_straight)
    ]


def _is_square(points: Sequence[complex]) -> bool:
    width, height = np.ptp(xy(np.array(points)), axis=0)
    return bool(min(width, height) <= _SQUARE * max(width, height))


def _missed_walls(chosen: Candidate, network: Network, is_off: NDArray[np.bool_]) -> list[Stroke]:
    """Lines near the ends of an open outline, which may carry it on beyond a gap."""
    if chosen.kind != "open":
        return []
    first, last = chosen.loop.points[0], chosen.loop.points[-1]
    ends = shapely.multipoints(xy(np.array([first, last])))
    near = is_off & shapely.dwithin(network.lines, ends, WIDE_GAP * chosen.size)
    near &= ~shapely.covers(chosen.region.union(chosen.wall), network.lines)

    def is_in_line(stroke: Stroke) -> bool:
        offsets = ((np.array(stroke.points) - first) / (last - first)).imag * abs(last - first)
        return stroke.is_straight and bool(np.abs(offsets).max() <= GAP * chosen.size)

    strokes = (network.strokes[number] for number in near.nonzero()[0].tolist())
    return [stroke for stroke in strokes if stroke.role == "plain" and not is_in_line(stroke)]
