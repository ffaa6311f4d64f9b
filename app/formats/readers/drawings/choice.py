"""Which of several candidates is the cavity, where the drawing leaves little doubt.

Each pair is compared by rules that tell a section from what else is drawn with one: a frame, a clearance box,
a heading, the terrain. A rule may answer None, for "either could be meant", and then neither wins.
"""

from collections.abc import Sequence
from typing import NamedTuple

from app.formats.readers.drawings.candidates import Candidate
from app.formats.readers.drawings.strokes import GAP

# Ratios of size. A frame or a model's boundary is at least this much larger than its cavity,
_FRAME = 2.0
# a cavity this much larger than a drain or a bolt's plate,
_FITTING = 15.0
# and this much larger than a mark that nobody would take for a cavity.
_MARK = 35.0
# A section is less than this much larger than its clearance box.
_CLEARANCE = 4.0
# A heading is less than this share of its section. A strip of dimension lines adds less than the rest.
_HEADING = 0.7
# One lies inside another if less than this share of its area is outside,
_OUTSIDE = 0.05
# and touches it if their walls run together for this share of its size.
_SHARED_WALL = 0.25
# A pit is open across this share of its width.
_PIT_MOUTH = 0.9
_MOST_COMPARED = 40


class _Pair(NamedTuple):
    """Two candidates by area, and how the small one lies to the large one."""

    small: Candidate
    large: Candidate
    inside: bool
    touching: bool
    # Inside with room all round, as in a frame.
    framed: bool

    @classmethod
    def of(cls, one: Candidate, other: Candidate) -> "_Pair":
        small, large = sorted((one, other), key=lambda candidate: candidate.region.area)
        inside = (
            small.view is large.view
            and small.region.difference(large.region).area < _OUTSIDE * small.region.area
        )
        touching = inside and small.follows(large) > _SHARED_WALL * small.size
        framed = inside and not touching and large.size >= _FRAME * small.size
        return cls(small, large, inside, touching, framed)


def best_candidate(rivals: Sequence[Candidate], sole_loop: Candidate | None) -> Candidate | None:
    """The one that beats every other. `sole_loop` is a drawn loop with little else around it."""
    if len(rivals) > _MOST_COMPARED:
        return None
    rivals = [one for one in rivals if not any(_are_radii(one, other) for other in rivals)]
    # Two loops that were both drawn closed, such as a lining and an excavation, are the caller's to choose.
    if sum(one.kind == "drawn" for one in rivals) > 1:
        return None
    for one in rivals:
        if one.is_whole and all(
            _better(_Pair.of(one, other), sole_loop) is one for other in rivals if other is not one
        ):
            return one
    return None


def is_negligible(other: Candidate, chosen: Candidate) -> bool:
    """Whether it is so plainly not the cavity that it needs no warning."""
    is_mark = other.size * _MARK < chosen.size and not chosen.is_box
    return is_mark or _is_terrain(other, chosen) or _are_radii(other, chosen)


def _are_radii(one: Candidate, section: Candidate) -> bool:
    """Whether it is only the lines from the centres of the section's arcs to their ends, which meet there."""
    if one.view is not section.view or not one.strokes or not all(s.is_straight for s in one.strokes):
        return False
    arcs = [edge for stroke in section.strokes for edge in stroke.edges if edge.sweep][:_MOST_COMPARED]
    near = GAP * section.size
    spokes = [(arc.centre, end) for arc in arcs for end in (arc.start, arc.end)]
    spokes += [(end, centre) for centre, end in spokes]
    return all(
        any(abs(s.points[0] - start) + abs(s.points[-1] - end) <= near for start, end in spokes)
        for s in one.strokes
    )


def _is_terrain(other: Candidate, chosen: Candidate) -> bool:
    """Whether it is an open, flattish line that passes over the chosen one."""
    left, _, right, top = chosen.polygon.bounds
    start, bottom, end, summit = other.polygon.bounds
    above = bottom >= top and start < left and right < end and summit - bottom < (end - start) / 2
    return other.kind == "open" and other.view is chosen.view and above


def _better(pair: _Pair, sole_loop: Candidate | None) -> Candidate | None:
    """The first rule that applies decides."""
    small, large = pair.small, pair.large
    if _is_sector(small, large):
        return large
    if _is_sector(large, small) or _is_terrain(large, small) or (small is sole_loop and _is_pit(large)):
        return small
    if small.size * _FITTING < large.size:
        return _beside_a_fitting(large, small, sole_loop)
    if _is_in_a_frame(pair):
        return small if small.is_full_section else None
    if pair.touching and small.strokes & large.strokes and small.is_whole and large.is_whole:
        return _part_or_whole(small, large, sole_loop)
    if _is_round_a_box(pair):
        return large if large.is_whole and large.size < _CLEARANCE * small.size else None
    if sole_loop is small:
        return None if _large_may_be_meant(pair) else small
    if sole_loop is large:
        return None if _small_may_be_meant(pair) else large
    if (small.kind == "hatch") != (large.kind == "hatch"):
        lines = large if small.kind == "hatch" else small
        return None if lines.is_box else lines
    return large if not small.is_whole and not pair.framed else None


def _is_in_a_frame(pair: _Pair) -> bool:
    """Whether the large one is a rectangle well clear of the small one, or in another plane."""
    small, large = pair.small, pair.large
    return large.is_box and not small.is_box and (pair.framed or small.view is not large.view)


def _is_round_a_box(pair: _Pair) -> bool:
    """Whether the small one could be a clearance box in the large one."""
    return pair.inside and pair.small.is_box and not pair.large.is_box and pair.large.kind != "hatch"


def _large_may_be_meant(pair: _Pair) -> bool:
    """Though only the small one closes as drawn: that may be a gauge in it, or a title block beside it."""
    if pair.inside:
        return not pair.large.is_box and pair.large.is_linework
    return _outranks_box(pair.large, pair.small)


def _small_may_be_meant(pair: _Pair) -> bool:
    """Though only the large one closes as drawn: that may be its boundary, or a title block beside it."""
    small, large = pair.small, pair.large
    if pair.inside:
        return pair.framed and small.is_linework and (large.is_box or small.opening in (None, "gap"))
    return _outranks_box(small, large)


def _is_pit(one: Candidate) -> bool:
    """Whether it is open across its top, as the slopes round a cut-and-cover box are."""
    first, last = one.loop.points[0], one.loop.points[-1]
    left, bottom, right, top = one.polygon.bounds
    is_wide = abs(first - last) >= _PIT_MOUTH * (right - left)
    return one.kind == "open" and is_wide and min(first.imag, last.imag) > (bottom + top) / 2


def _outranks_box(one: Candidate, box: Candidate) -> bool:
    """Whether the box may be a title block beside the section."""
    return box.is_box and not one.is_box and one.is_whole and one.kind != "hatch"


def _beside_a_fitting(large: Candidate, small: Candidate, sole_loop: Candidate | None) -> Candidate | None:
    """The large one, unless it is a sheet's frame or a round boundary, and the small one a section."""
    if large.is_box:
        return large if large is sole_loop and not small.is_whole else None
    could_be_held = large.is_round and not small.is_round and small.is_whole and small.kind != "hatch"
    return None if could_be_held else large


def _is_sector(one: Candidate, section: Candidate) -> bool:
    """Whether it is a stretch of the section's wall, closed by radius lines or other construction lines."""
    if (
        one.kind != "drawn"
        or section.kind == "open"
        or not (one.strokes & section.construction_lines) - section.strokes
    ):
        return False
    wall = one.strokes - section.construction_lines
    return bool(wall) and all(map(section.holds, wall))


def _part_or_whole(part: Candidate, whole: Candidate, sole_loop: Candidate | None) -> Candidate | None:
    """A heading within its section looks the same as a section with dimension lines attached."""
    if part.kind == "open":
        return whole
    if len(part.strokes) == 1:
        return part
    if whole.kind == "joined" and part is not sole_loop:
        return whole
    whole_layers, part_layers = ({stroke.layer for stroke in one.strokes} for one in (whole, part))
    # A bench line closes a part of a wall that has a gap, or no floor.
    if (whole.opening == "gap" and whole_layers <= part_layers) or (
        whole.opening == "floor" and whole_layers < part_layers
    ):
        return whole
    is_benched = all(stroke.is_straight or whole.holds(stroke) for stroke in part.strokes)
    is_heading = (is_benched or part is not sole_loop) and part.region.area < _HEADING * whole.region.area
    return whole if whole_layers <= part_layers and (is_heading or whole.kind == "joined") else part
