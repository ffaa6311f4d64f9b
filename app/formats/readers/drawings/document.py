"""Load a DXF file and take from it the shapes on the chosen layer."""

import io
from collections import Counter
from dataclasses import dataclass

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from app.formats.readers.drawings.census import Census
from app.formats.readers.drawings.entities import Collector
from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.views import Shape
from app.formats.readers.model import quoted, refusal
from solver import InputError

# These can draw an outline, unlike text and dimensions.
_UNREAD_KINDS = ("REGION", "3DSOLID", "BODY", "MLINE", "MPOLYGON", "ACAD_PROXY_ENTITY")


@dataclass(frozen=True)
class Document:
    """`kinds` and `layers` cover the whole model space, and count a block's entities once."""

    shapes: list[Shape]
    kinds: Counter[str]
    layers: set[str]
    insunits: object

    @property
    def contents(self) -> str:
        kinds = ", ".join(f"{count} {kind[:40]}" for kind, count in self.kinds.most_common(10)) or "nothing"
        names = ", ".join(map(quoted, sorted(self.layers)[:20])) or "none"
        return f"The drawing holds {kinds}; the layers with lines are {names}. {self.unread}".rstrip()

    @property
    def unread(self) -> str:
        kinds = ", ".join(kind for kind in _UNREAD_KINDS if self.kinds[kind])
        return kinds and f"{kinds} entities are not read: if they draw the cavity, explode them."


def load(data: bytes, layer: str | None, limits: Limits) -> Document:
    try:
        binary = data.startswith(b"AutoCAD Binary DXF")
        drawing = Drawing.load(binary_tags_loader(data)) if binary else recover.read(io.BytesIO(data))[0]
        census, collector = Census(layer), Collector(drawing, layer, limits)
        collector.add(census.check(drawing.modelspace(), limits))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # ezdxf raises many kinds for a damaged file.
        message = f"The DXF file is damaged ({quoted(error)}). Open it in CAD and save it again."
        raise refusal("bad_dxf", message) from None
    # ezdxf makes up a header, in metres, for a file that has none.
    insunits = drawing.header.get("$INSUNITS") if b"$INSUNITS" in data else None
    return Document(collector.shapes, census.kinds, census.layers, insunits)
