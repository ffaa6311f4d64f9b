"""Count what a drawing unfolds into, before any block is copied or any curve is traced."""

from collections import Counter
from collections.abc import Iterable

from ezdxf.entities import DXFGraphic, Hatch, Insert, LWPolyline, Polyline, Spline
from ezdxf.entities.boundary_paths import PolylinePath, SplineEdge
from ezdxf.layouts import BlockLayout

from app.formats.readers.drawings.curves import STEPS_A_SPAN, VERTICES_AN_ELLIPSE
from app.formats.readers.drawings.entities import READ_KINDS, is_wanted, layer_of
from app.formats.readers.drawings.limits import MAX_BLOCK_DEPTH, Limits
from app.formats.readers.messages import refusal

# An old-style POLYLINE's vertices are entities, and each takes as long to copy as this many plain ones.
_HEAVY_VERTEX = 10


class Inventory:
    """Each block is counted once, however often it is inserted.

    Counting also changes the drawing: it strips blocks of what is never read, and arrays of needless rows.
    """

    def __init__(self, layer: str | None) -> None:
        self.kinds: Counter[str] = Counter()
        self.layers: set[str] = set()
        self._layer = layer
        self._blocks: dict[tuple[str, bool], Counter[str]] = {}
        self._lightened: set[str] = set()

    def check(self, entities: Iterable[DXFGraphic], limits: Limits) -> list[DXFGraphic]:
        """The entities that draw something on the chosen layer. Raises InputError past a limit."""
        total: Counter[str] = Counter()
        wanted = []
        for entity in entities:
            self.kinds[entity.dxftype()] += 1
            count = self._count(entity, "0", 0)
            if count["wanted"]:
                wanted.append(entity)
                total.update(count)
        limits.entities.spend(total["entities"])
        limits.copies.spend(total["copies"])
        limits.vertices.spend(total["vertices"])
        limits.copied_vertices.spend(total["copied_vertices"])
        # Curves are charged again as they are traced, when their true count is known.
        Limits().curve_vertices.spend(total["curve_vertices"])
        return wanted

    def _count(self, entity: DXFGraphic, block_layer: str, depth: int) -> Counter[str]:
        layer = layer_of(entity, block_layer)
        if isinstance(entity, Insert):
            return self._inserted(entity, layer, depth)
        if entity.dxftype() not in READ_KINDS:
            return Counter()
        self.layers.add(layer)
        vertices, curve_vertices = _vertices(entity)
        count = Counter(entities=1, vertices=vertices)
        if depth:
            weight = _HEAVY_VERTEX if isinstance(entity, Polyline | Hatch) else 1
            count.update(copies=1, copied_vertices=vertices * weight)
        if is_wanted(layer, self._layer):
            count.update(wanted=1, curve_vertices=curve_vertices)
        return count

    def _inserted(self, insert: Insert, layer: str, depth: int) -> Counter[str]:
        if depth >= MAX_BLOCK_DEPTH:
            message = f"Blocks are nested over {MAX_BLOCK_DEPTH} deep, or hold themselves. Explode them."
            raise refusal("too_deep", message)
        # ezdxf walks every row and column of an array, even where a spacing of 0 makes them one.
        dxf = insert.dxf
        dxf.row_count = max(dxf.row_count, 1) if dxf.row_spacing else 1
        dxf.column_count = max(dxf.column_count, 1) if dxf.column_spacing else 1
        insert.delete_all_attribs()
        if (block := insert.block()) is None:
            raise ValueError(f"block {dxf.name} is missing")

        key = block.name, is_wanted(layer, self._layer)
        if key not in self._blocks:
            self._lighten(block)
            count = Counter(copies=1)
            for entity in block:
                count.update(self._count(entity, layer, depth + 1))
            self._blocks[key] = count
        copies = dxf.row_count * dxf.column_count
        return Counter({name: each * copies for name, each in self._blocks[key].items()})

    def _lighten(self, block: BlockLayout) -> None:
        """Strip a block of all that is never read, which would be copied with it."""
        if block.name in self._lightened:
            return
        self._lightened.add(block.name)
        for entity in list(block):
            self.kinds[entity.dxftype()] += 1
            entity.xdata = entity.appdata = entity.extension_dict = None
            if isinstance(entity, Hatch):
                entity.pattern, entity.seeds = None, []
            elif entity.dxftype() not in (*READ_KINDS, "INSERT"):
                entity.destroy()
        block.purge()  # type: ignore[no-untyped-call]


def _vertices(entity: DXFGraphic) -> tuple[int, int]:
    """How many vertices an entity stores, and the fewest that its curves will be traced with."""
    if isinstance(entity, LWPolyline | Polyline):
        return len(entity), 0
    if isinstance(entity, Spline):
        points = entity.control_point_count() or entity.fit_point_count()
        return points + entity.knot_count(), STEPS_A_SPAN * points // max(entity.dxf.degree, 1)
    if isinstance(entity, Hatch):
        stored = 0
        for path in entity.paths:
            for part in path.vertices if isinstance(path, PolylinePath) else getattr(path, "edges", ()):
                stored += len(part.control_points + part.fit_points) if isinstance(part, SplineEdge) else 1
        return stored, 0
    return 2, VERTICES_AN_ELLIPSE // 4 if entity.dxftype() == "ELLIPSE" else 0
