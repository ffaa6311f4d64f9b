"""Find the one outline of a DXF drawing, or say what the drawing holds instead."""

import io
from collections import defaultdict
from collections.abc import Sequence

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from app.formats.readers.dxf_entities import Collector
from app.formats.readers.model import Reading, ReadOptions, choose, listed, quoted, refusal
from app.formats.readers.strokes import Linework, Stroke, chain, extent
from solver import InputError, Note

# More loose strokes than this beside one loop make it a whole sheet, where the loop may be the frame.
_MOST_UNUSED = 8


def read_dxf(data: bytes, options: ReadOptions) -> Reading:
    found = _collect(data)
    layers: dict[str, list[Stroke]] = defaultdict(list)
    for stroke in found.strokes:
        if options.layer is None or stroke.layer.casefold() == options.layer.casefold():
            layers[stroke.layer].append(stroke)
    kinds = ", ".join(f"{count} {kind}" for kind, count in found.kinds.most_common(10)) or "nothing"
    names = ", ".join(map(quoted, sorted({stroke.layer for stroke in found.strokes})[:20])) or "none"
    contents = f"The drawing holds {kinds}; the layers with lines are {names}."
    if not layers:
        where = "The model space" if options.layer is None else f"Layer {quoted(options.layer)}"
        raise refusal("no_outline", f"{where} has no lines, arcs or curves. {contents}", "layer")

    strokes = [stroke for layer in layers.values() for stroke in layer]
    work = chain(strokes)
    if work.junctions and len(layers) > 1:
        apart = [loop for layer in layers.values() for loop in chain(layer).loops]
        work.loops = max(work.loops, apart, key=len)
    if not work.loops:
        raise _no_loop(work, contents)
    loop = choose(work.loops, options.index, "index, or with layer")
    whole = extent([point for stroke in strokes for point in stroke.points])
    doubtful = work.junctions or work.unused > _MOST_UNUSED or extent(loop.points) < whole / 3
    if doubtful and options.index is None:
        raise refusal(
            "several_outlines",
            f"{contents} One closed outline lies among other lines ({listed(work.loops)}). If it is the "
            "cavity, set index to 1; otherwise put the cavity on its own layer and choose it with layer.",
            "index",
        )
    if work.unused:
        return loop.reading(Note("lines_ignored", f"Ignored {work.unused} line(s) that close no outline."))
    return loop.reading()


def _collect(data: bytes) -> Collector:
    found = Collector()
    try:
        binary = data.startswith(b"AutoCAD Binary DXF")
        drawing = Drawing.load(binary_tags_loader(data)) if binary else recover.read(io.BytesIO(data))[0]
        found.add(drawing.modelspace())
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds for a damaged file.
        message = f"The DXF file is damaged ({quoted(error)}). Open it in CAD and save it again."
        raise refusal("bad_dxf", message) from None
    return found


def _no_loop(work: Linework, contents: str) -> InputError:
    def places(points: Sequence[complex]) -> str:
        return ", ".join(f"({point.real:.8g}, {point.imag:.8g})" for point in points[:4])

    causes = [f"lines end freely at {places(work.free_ends)}"] if work.free_ends else []
    causes += [f"lines branch at {places(work.junctions)}"] if work.junctions else []
    spot = next(iter(work.free_ends + work.junctions), None)
    return InputError(
        "no_outline",
        f"No closed outline was found: {' and '.join(causes) or 'every line is a dot'}. {contents} Close the "
        "gaps, put the outline on a layer of its own, and choose it with layer.",
        ("file",),
        None if spot is None else (spot.real, spot.imag),
    )
