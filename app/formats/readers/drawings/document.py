"""Load a DXF file and take from it the shapes on the chosen layer."""

import io
from collections import Counter
from dataclasses import dataclass

from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from app.formats.readers.drawings.entities import Collector
from app.formats.readers.drawings.inventory import Inventory
from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.views import Shape
from app.formats.readers.messages import quoted, refusal
from solver import InputError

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
    """`kinds` and `layers` cover the whole model space, and count a block's entities once."""

    shapes: list[Shape]
    kinds: Counter[str]
    layers: set[str]
    insunits: object
    dropped: int

    @property
    def contents(self) -> str:
        kinds = ", ".join(f"{count} {kind[:40]}" for kind, count in self.kinds.most_common(10)) or "nothing"
        names = ", ".join(map(quoted, sorted(self.layers)[:20])) or "none"
        return f"The drawing holds {kinds}; the layers with lines are {names}. {self.unread}".rstrip()

    @property
    def unread(self) -> str:
        kinds = ", ".join(kind for kind in _UNREAD_KINDS if self.kinds[kind])
        unknown = f"{kinds} entities are not read: if they draw the cavity, explode them. " if kinds else ""
        damaged = f"Damaged splines, hatches or block references were left out: {self.dropped:,} in all."
        return (unknown + (damaged if self.dropped else "")).rstrip()


def load(data: bytes, layer: str | None, limits: Limits) -> Document:
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            drawing, dropped = Drawing.load(binary_tags_loader(data)), 0
        else:
            drawing, auditor = recover.read(io.BytesIO(data))
            dropped = sum(fix.code in _DROPPED_BY_AUDIT for fix in auditor.fixes)
        inventory, collector = Inventory(layer), Collector(drawing, layer, limits)
        collector.add(inventory.check(drawing.modelspace(), limits))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # ezdxf raises many kinds for a damaged file.
        message = f"The DXF file is damaged ({quoted(error)}). Open it in CAD and save it again."
        raise refusal("bad_dxf", message) from None
    # ezdxf makes up a header, in metres, for a file that has none.
    insunits = drawing.header.get("$INSUNITS") if b"$INSUNITS" in data else None
    return Document(collector.shapes, inventory.kinds, inventory.layers, insunits, dropped)
