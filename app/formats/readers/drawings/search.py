"""List everything in a drawing that could be the outline."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from app.formats.readers.drawings.candidates import WIDE_GAP, Candidate
from app.formats.readers.drawings.chain import Linework, chain, loop_of
from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.linework import found_loops
from app.formats.readers.drawings.strokes import GAP, Stroke, extent, layers_of, size_of
from app.formats.readers.drawings.views import Shape, View, views_of
from app.formats.readers.loops import Loop
from app.formats.readers.messages import warning
from app.formats.readers.model import Reading
from app.formats.readers.plane import FLAT, fit_plane
from solver import InputError

# More loose strokes than this beside one loop make it a whole sheet, where the loop may be the frame.
MOST_UNUSED = 8
# So does a drawing that is more than this many times as large as its one loop.
_SHEET = 3
_MOST_LOOPS = 30
# Beside lines, fewer points than this are markers and not a survey.
_LEAST_SURVEY = 12


@dataclass
class Search:
    # As `index` counts them. Drawn loops come first, so that they keep their numbers whatever else is found.
    candidates: list[Candidate] = field(default_factory=list)
    # The candidates without repeats and slivers.
    rivals: list[Candidate] = field(default_factory=list)
    # The one drawn loop of a drawing that holds little else.
    sole_loop: Candidate | None = None
    survey: Reading | None = None
    work: Linework = field(default_factory=Linework)
    # The limit that stopped the search of the loose lines.
    stopped: InputError | None = None

    @property
    def listed(self) -> list[Loop]:
        layers = [{stroke.layer for stroke in one.strokes} for one in self.candidates]
        uses = Counter(layer for own in layers for layer in own)
        return [
            replace(one.listed, layer=min(own) if len(own) == uses[min(own, default="")] == 1 else None)
            for one, own in zip(self.candidates, layers, strict=True)
        ]

    def index_of(self, candidate: Candidate) -> int:
        return self.candidates.index(candidate) + 1


def search(shapes: Sequence[Shape], index: int | None, limits: Limits) -> Search:
    """The costly search of loose lines is skipped if `index` names a drawn loop, or there are many."""
    views = list(views_of([shape for shape in shapes if len(shape.points) > 1], limits))
    drawn = [_drawn_loops(view) for view in views]
    loops = [loop for own, _ in drawn for loop in own]
    result = Search(loops, loops, work=drawn[0][1] if drawn else Linework())
    if (index and index <= len(loops)) or len(loops) > _MOST_LOOPS:
        return result
    if len(loops) == 1 and len(views) == 1 and _stands_alone(loops[0], result.work):
        result.sole_loop = loops[0]

    found: list[Candidate] = []
    for view, (own, work) in zip(views, drawn, strict=True):
        is_one_clean_loop = len(own) == 1 and not (work.unused or work.junctions) and own[0].polygon.is_valid
        if not is_one_clean_loop:
            try:
                found += list(found_loops(view, [stroke for stroke in view.strokes if stroke.edges], limits))
            except InputError as error:
                if not loops:
                    raise
                result.stopped = error
        found += _hatch_loops(view)
    points = [shape for shape in shapes if len(shape.points) == 1 and shape.role != "dimension"]
    if len(points) >= (_LEAST_SURVEY if loops or found else 3):
        hull, result.survey = _survey(points)
        found.append(hull)
    if result.sole_loop and not loops[0].polygon.is_valid:
        # Points out of order are the solver's to sort, and the faces between them mean nothing.
        found = [one for one in found if not one.strokes <= loops[0].strokes or _mends(one, loops[0])]
    result.rivals = _distinct(loops + found) or loops
    result.candidates = loops + [one for one in result.rivals if one.kind != "drawn"]
    return result


def _drawn_loops(view: View) -> tuple[list[Candidate], Linework]:
    if not view.strokes:
        return [], Linework()
    layers: dict[str, list[Stroke]] = defaultdict(list)
    for stroke in view.strokes:
        layers[stroke.layer].append(stroke)
    work = chain([stroke for layer in layers.values() for stroke in layer])
    runs = work.runs
    # Lines that branch across layers may still close within one.
    if work.junctions and len(layers) > 1:
        runs = max(runs, [run for layer in layers.values() for run in chain(layer).runs], key=len)
    return [Candidate("drawn", view, loop_of(run), frozenset(run)) for run in runs], work


def _stands_alone(loop: Candidate, work: Linework) -> bool:
    whole = extent([point for stroke in loop.view.strokes for point in stroke.points])
    return not work.junctions and work.unused <= MOST_UNUSED and extent(loop.loop.points) >= whole / _SHEET


def _hatch_loops(view: View) -> Iterator[Candidate]:
    largest = sorted(view.hatches.values(), key=size_of, reverse=True)[:_MOST_LOOPS]
    runs = [run for boundary in largest for run in chain(boundary).runs]
    for run in sorted(runs, key=size_of, reverse=True)[:_MOST_LOOPS]:
        yield Candidate("hatch", view, loop_of(run), frozenset(run))


def _survey(shapes: Sequence[Shape]) -> tuple[Candidate, Reading]:
    """The points' hull, to stand for them among the outlines, and the points as a request."""
    space = np.vstack([shape.points for shape in shapes])
    plane = fit_plane(space)
    flat = plane.project(space)
    hull = shapely.get_coordinates(shapely.convex_hull(shapely.multipoints(flat))) @ [1, 1j]
    notes = []
    if plane.departure(space) > FLAT:
        message = "The POINTs do not lie in one plane, and were laid flat. Check that they are one section."
        notes.append(warning("not_flat", message))
    candidate = Candidate("points", View(plane), Loop(hull.tolist(), [0.0] * len(hull), layers_of(shapes)))
    return candidate, Reading({"profile": {"points": flat.tolist()}}, tuple(notes))


def _mends(one: Candidate, crossed: Candidate) -> bool:
    """Whether it is a loop that crosses itself, less the little that overshoots."""
    if crossed.polygon.is_valid or crossed.polygon.is_empty:
        return False
    return crossed.strays(one) < WIDE_GAP * one.size and crossed.wall.covers(one.polygon.exterior)


def _distinct(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Without slivers and repeats. A mended loop replaces the one that crosses itself."""
    distinct: list[Candidate] = []
    for one in candidates:
        if one.region.area <= GAP * one.size**2:
            continue
        mended = [other for other in distinct if one.polygon.is_valid and _mends(one, other)]
        distinct = [other for other in distinct if other not in mended]
        if not any(other.matches(one) for other in distinct):
            distinct.append(one)
    return distinct
