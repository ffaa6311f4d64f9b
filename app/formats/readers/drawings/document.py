"""Load a DXF file and take from it the shapes on the chosen layer."""

import io
from collections import Counter
from dataclasses import dataclass

from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing
from ezdxf.layouts import Layout
from ezdxf.lldxf.tagger import binary_tags_loader

from app.formats.readers.drawings.dimensions import StatedLength, stated_lengths
from app.formats.readers.drawings.entities import READ_KINDS, Collector
from app.formats.readers.drawings.inventory import Inventory
from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.tags import mended
from app.formats.readers.drawings.views import Shape
from app.formats.readers.messages import quoted, refusal, some, warning
from cavitymap.models.messages import option, setting
from cavitymap.models.reading import ReadOptions
from solver import InputError, Note

# These can draw an outline, unlike text and dimensions.
_UNREAD_KINDS = ("REGION", "3DSOLID", "BODY", "MLINE", "MPOLYGON", "ACAD_PROXY_ENTITY")
_DROPPED_BY_AUDIT = (
    AuditError.INVALID_SPLINE_DEFINITION,
    AuditError.INVALID_SPLINE_CONTROL_POINT_COUNT,
    AuditError.INVALID_SPLINE_FIT_POINT_COUNT,
    AuditError.INVALID_SPLINE_KNOT_VALUE_COUNT,
    AuditError.INVALID_SPLINE_WEIGHT_COUNT,
    AuditError.INVALID_HATCH_BOUNDARY_PATH,
    AuditError.UNDEFINED_BLOCK,
)


@dataclass(frozen=True)
class Document:
    """`kinds` and `layers` cover the whole space that was read, and count a block's entities once."""

    shapes: list[Shape]
    kinds: Counter[str]
    layers: set[str]
    insunits: object
    dropped: int
    dimensions: list[StatedLength]
    # The layouts in paper space that hold lines and were not read.
    layouts: list[str]
    notes: list[Note]

    @property
    def contents(self) -> str:
        kinds = ", ".join(f"{count} {kind[:40]}" for kind, count in self.kinds.most_common(10)) or "nothing"
        names = ", ".join(map(quoted, sorted(self.layers)[:20])) or "none"
        contents = f"The drawing holds {kinds}; the layers with lines are {names}. {self.unread}".rstrip()
        if not self.layouts:
            return contents
        layouts = (
            f" Paper space holds lines too, in {some(list(map(quoted, self.layouts)), 5)}: to read them, "
        )
        return contents + layouts + setting("sheet", self.layouts[0]) + "."

    @property
    def unread(self) -> str:
        kinds = ", ".join(kind for kind in _UNREAD_KINDS if self.kinds[kind])
        unknown = f"{kinds} entities are not read: if they draw the cavity, explode them. " if kinds else ""
        damaged = f"Damaged splines, hatches or block references were left out: {self.dropped:,} in all."
        return (unknown + (damaged if self.dropped else "")).rstrip()


def load(data: bytes, options: ReadOptions, limits: Limits) -> Document:
    notes: list[Note] = []
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            drawing, dropped = Drawing.load(binary_tags_loader(data)), 0
        else:
            data, notes = mended(data)
            drawing, auditor = recover.read(io.BytesIO(data))
            dropped = sum(fix.code in _DROPPED_BY_AUDIT for fix in auditor.fixes)
        space, unread = _space_to_read(drawing, options, notes)
        inventory, collector = Inventory(options.layer), Collector(drawing, options.layer, limits)
        collector.add(inventory.check(space, limits))
        dimensions = stated_lengths(space)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # ezdxf raises many kinds for a damaged file.
        message = f"The DXF file is damaged ({quoted(error)}). Open it in CAD and save it again."
        raise refusal("bad_dxf", message) from None
    # ezdxf makes up a header, in metres, for a file that has none.
    insunits = drawing.header.get("$INSUNITS") if b"$INSUNITS" in data else None
    return Document(
        collector.shapes, inventory.kinds, inventory.layers, insunits, dropped, dimensions, unread, notes
    )


def _space_to_read(drawing: Drawing, options: ReadOptions, notes: list[Note]) -> tuple[Layout, list[str]]:
    """The model space, unless a layout is named or is alone in holding lines; and the layouts left unread."""
    model = drawing.modelspace()
    papers = [layout for layout in drawing.layouts if layout.is_any_paperspace and _holds_lines(layout)]
    for paper in papers:
        if paper.name.casefold() == (options.sheet or "").casefold():
            notes.append(Note("paper_space", f"Read the layout {quoted(paper.name)}, in paper space."))
            return paper, []
    if len(papers) != 1 or _holds_lines(model):
        return model, [paper.name for paper in papers]
    message = (
        f"The model space is empty, so the layout {quoted(papers[0].name)} in paper space was read. Lengths "
        "there are often at a plot scale: if so, give " + option("scale") + ". To confirm the layout, "
    )
    notes.append(warning("paper_space", message + setting("sheet", papers[0].name) + "."))
    return papers[0], []


def _holds_lines(space: Layout) -> bool:
    return any(entity.dxftype() in (*READ_KINDS, *_UNREAD_KINDS, "INSERT") for entity in space)
