"""Find the one outline of a DXF drawing, or say what the drawing holds instead."""

from collections.abc import Iterator, Sequence

import numpy as np
from shapely.errors import ShapelyError

from app.formats.readers.drawings.candidates import Candidate
from app.formats.readers.drawings.chain import Linework
from app.formats.readers.drawings.choice import best_candidate, is_negligible
from app.formats.readers.drawings.dimensions import scale_warnings
from app.formats.readers.drawings.document import Document, load
from app.formats.readers.drawings.halves import completed
from app.formats.readers.drawings.leftovers import judge_leftovers
from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.report import reading_notes
from app.formats.readers.drawings.search import MOST_UNUSED, Search, search
from app.formats.readers.drawings.strokes import format_point
from app.formats.readers.drawings.units import unit_notes
from app.formats.readers.loops import SeveralOutlines, choose, listed
from app.formats.readers.messages import quoted, refusal, warning
from app.formats.readers.model import Fields, Reading
from cavitymap.models.messages import offer, option, setting
from cavitymap.models.reading import ReadOptions
from solver import InputError, Note

# Among more lines than this, an outline with a rival or with untrimmed corners is not guessed.
_CROWD = 30


def read_dxf(data: bytes, options: ReadOptions, fields: Fields) -> Reading:
    limits = Limits()
    with np.errstate(all="ignore"):
        document = load(data, options, limits)
        if not document.shapes:
            where = "The model space" if options.layer is None else f"Layer {quoted(options.layer)}"
            message = f"{where} has no lines, arcs or curves. " + document.contents
            raise refusal("no_outline", message + (offer("layer") if options.layer else ""), "layer")
        try:
            return _read(document, options, fields, limits)
        except (ShapelyError, ArithmeticError) as error:
            message = (
                f"The drawing's lines cannot be traced ({quoted(error)}). Copy the outline to a new one."
            )
            raise refusal("bad_dxf", message) from None


def _read(document: Document, options: ReadOptions, fields: Fields, limits: Limits) -> Reading:
    found = search(document.shapes, options.index, limits)
    if options.index is None or not found.candidates:
        chosen = _decide(found, document)
    else:
        choose(found.listed, options.index)
        chosen = found.candidates[options.index - 1]
    reading = (found.survey if chosen.kind == "points" else None) or completed(chosen, fields.get("half"))
    notes = [*reading_notes(chosen, bool(reading.request["profile"].get("half"))), *reading.notes]
    if options.index is None:
        notes += _notes_on_a_guess(chosen, found, document, options.layer, limits)
    elif chosen.kind != "drawn":
        leftovers = judge_leftovers(chosen, found.rivals, limits)
        notes += leftovers.notes
        if leftovers.broken_outline:
            notes.append(warning("broken_outline", leftovers.broken_outline))
    if options.scale is None:
        doubts = list(scale_warnings(document.dimensions, chosen.size, fields))
        notes += doubts or unit_notes(document.insunits, chosen.size, fields)
    return Reading(reading.request, (*document.notes, *notes))


def _decide(found: Search, document: Document) -> Candidate:
    """The outline where the caller names none, or a refusal that lists them."""
    rivals, loops = found.rivals, found.listed
    if not any(one.is_whole for one in rivals):
        raise _no_loop(found.work, document)
    chosen = rivals[0] if len(rivals) == 1 else best_candidate(rivals, found.sole_loop)
    if chosen is None:
        message = f"The file holds {len(loops)} outlines. Choose one with " + option("index")
        raise SeveralOutlines.among(loops, message + ", or with " + option("layer") + f". {listed(loops)}.")
    if _needs_confirming(chosen, found):
        number = found.index_of(chosen)
        message = (
            document.contents + f" Among other lines lie these outlines. {listed(loops)}. If number {number} "
            "is the cavity, "
            + setting("index", number)
            + "; otherwise give it its own layer and choose that."
            + offer("layer")
        )
        raise SeveralOutlines.among(loops, message)
    return chosen


def _needs_confirming(chosen: Candidate, found: Search) -> bool:
    """Whether the cavity could well be hidden among the other lines."""
    others = len(chosen.view.strokes) - len(chosen.strokes)
    is_crowded = others > _CROWD and (_is_contested(chosen, found) or chosen.kind == "crossed")
    return chosen is not found.sole_loop and (
        found.stopped is not None or is_crowded or (chosen.is_box and others > MOST_UNUSED)
    )


def _is_contested(chosen: Candidate, found: Search) -> bool:
    return any(one is not chosen and not is_negligible(one, chosen) for one in found.rivals)


def _notes_on_a_guess(
    chosen: Candidate, found: Search, document: Document, layer: str | None, limits: Limits
) -> Iterator[Note]:
    """What was left out, and reasons to think that another outline was meant, which `index` settles."""
    number = found.index_of(chosen)
    leftovers = judge_leftovers(chosen, found.rivals, limits)
    if leftovers.broken_outline:
        message: str = f"{leftovers.broken_outline} If the rectangle is the cavity, " + setting(
            "index", number
        )
        raise refusal("no_outline", message + ".", "index")
    yield from leftovers.notes
    confirm = " To confirm the outline that was read, " + setting("index", number) + "."
    if _is_contested(chosen, found):
        loops = found.listed
        message = f"Took outline {number} of {len(loops)} as the cavity. {listed(loops)}." + confirm
        others = " Choose another with " + option("index") + " or " + option("layer") + "."
        yield warning("other_outlines", message + others)
    if stopped := leftovers.stopped or found.stopped:
        yield warning("lines_unchecked", "Other lines were not searched. " + stopped.message + confirm)
    if layer is None and document.unread:
        yield warning("entities_unread", document.unread + confirm)
    if layer is None and any(stroke.hidden for stroke in chosen.strokes):
        message = "Lines of the outline are invisible, or on a layer that is off or frozen."
        yield warning("hidden_lines", message + confirm)


def _no_loop(work: Linework, document: Document) -> InputError:
    def places(points: Sequence[complex]) -> str:
        return ", ".join(map(format_point, points[:4]))

    causes = [f"lines end freely at {places(work.free_ends)}"] if work.free_ends else []
    causes += [f"lines branch at {places(work.junctions)}"] if work.junctions else []
    spot = next(iter(work.free_ends + work.junctions), None)
    return InputError(
        "no_outline",
        f"No closed outline was found: {' and '.join(causes) or 'nothing encloses an area'}. "
        + document.contents
        + " Close the gaps, or give the outline its own layer and choose that."
        + offer("layer"),
        ("file",),
        None if spot is None else (spot.real, spot.imag),
    )
