"""A drawing's entities as shapes in world coordinates, with blocks exploded and arcs kept exact."""

import math
import re
from collections.abc import Iterable, Iterator

import numpy as np
from ezdxf.document import Drawing
from ezdxf.entities import (
    Arc,
    Circle,
    DXFGraphic,
    Ellipse,
    Hatch,
    Insert,
    Line,
    LWPolyline,
    Point,
    Polyline,
    Spline,
)
from ezdxf.entities.boundary_paths import (
    AbstractBoundaryPath,
    ArcEdge,
    EllipseEdge,
    LineEdge,
    PolylinePath,
    SplineEdge,
)
from ezdxf.math import Matrix44, Vec3

from app.formats.readers.drawings.curves import trace
from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.strokes import Role
from app.formats.readers.drawings.views import Shape
from app.formats.readers.messages import quoted, refusal
from app.formats.readers.plane import Rows
from solver.outline.listing import LARGEST_COORDINATE

READ_KINDS = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "HATCH", "POINT")
# The flag of a POLYLINE's vertex that only steers its spline, and is not drawn.
_SPLINE_FRAME_VERTEX = 16
_CENTRE_LINETYPE = re.compile(r"CENT(ER|RE)|DASHDOT|PHANTOM|ISO0[48]W|MITTE", re.I)
_CENTRE_LAYER = re.compile(
    r"CENT(ER|RE).?LINE|ACHSE|中心线|轴线|(?<![A-Z])(AXIS|AXES?|CL|CENT(ER|RE)$)(?![A-Z])", re.I
)
_DIMENSION_LAYER = re.compile(r"DEFPOINTS|DIMENSION|BEMA(SS|ß)|标注|(?<![A-Z])(DIMS?|ANNO)(?![A-Z])", re.I)


def layer_of(entity: DXFGraphic, block_layer: str) -> str:
    """Within a block, layer 0 means the layer of the reference."""
    own = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
    return block_layer if own == "0" else str(own)


def is_wanted(layer: str, chosen: str | None) -> bool:
    return chosen is None or layer.casefold() == chosen.casefold()


class Collector:
    """Gathers the `shapes` of the entities on the chosen layer."""

    def __init__(self, drawing: Drawing, layer: str | None, limits: Limits) -> None:
        self.shapes: list[Shape] = []
        self._layers = {entry.dxf.name.casefold(): entry for entry in drawing.layers}
        self._layer = layer
        self._limits = limits
        self._boundaries = 0

    def add(self, entities: Iterable[DXFGraphic], block_layer: str = "0") -> None:
        for entity in entities:
            layer = layer_of(entity, block_layer)
            if isinstance(entity, Insert):
                self.add(entity.multi_insert() if entity.mcount > 1 else entity.virtual_entities(), layer)
            elif not is_wanted(layer, self._layer):
                continue
            elif isinstance(entity, Hatch):
                for path in entity.paths:
                    self._boundaries += 1
                    for part in _boundary(entity, path):
                        self._limits.copies.spend(1)
                        self._keep(part, layer, self._boundaries)
            else:
                self._keep(entity, layer, None)

    def _keep(self, entity: DXFGraphic, layer: str, hatch: int | None) -> None:
        if isinstance(entity, Ellipse | Spline):
            points = trace(entity, self._limits.curve_vertices)
            bulges, normal = [0.0] * len(points), None
        else:
            vertices, bulges, normal = _vertices(entity)
            points = np.array([vertex.xyz for vertex in vertices]).reshape(-1, 3)
        if len(points) < 2 and not isinstance(entity, Point):
            return
        if not (
            np.abs(points).max() < LARGEST_COORDINATE
            and all(abs(bulge) < LARGEST_COORDINATE for bulge in bulges)
        ):
            name = f"The {entity.dxftype()} with handle {entity.dxf.handle} on layer {quoted(layer)}"
            raise refusal("not_finite", f"{name} has a coordinate that is not a usable number. Delete it.")
        role, hidden = self._style(entity, layer)
        self.shapes.append(Shape(points, bulges[:-1], normal, layer, role, hidden, hatch))

    def _style(self, entity: DXFGraphic, layer: str) -> tuple[Role, bool]:
        """Its role, and whether it is hidden."""
        entry = self._layers.get(layer.casefold())
        linetype = entity.dxf.linetype
        if entry is not None and linetype.upper() == "BYLAYER":
            linetype = entry.dxf.linetype
        hidden = bool(entity.dxf.invisible) or (entry is not None and (entry.is_off() or entry.is_frozen()))
        return _role(layer, linetype), hidden


def _role(layer: str, linetype: str) -> Role:
    if _CENTRE_LINETYPE.search(linetype) or _CENTRE_LAYER.search(layer):
        return "centre"
    return "dimension" if _DIMENSION_LAYER.search(layer) else "plain"


def _vertices(entity: DXFGraphic) -> tuple[list[Vec3], list[float], Rows | None]:
    """The vertices, the bulge of the edge that leaves each, and the normal that bulges turn about."""
    if isinstance(entity, Point):
        return [Vec3(entity.dxf.location)], [0.0], None
    if isinstance(entity, Line):
        return [Vec3(entity.dxf.start), Vec3(entity.dxf.end)], [0.0, 0.0], None
    if isinstance(entity, Circle):
        start, sweep = 0.0, 360.0
        if isinstance(entity, Arc):
            start = entity.dxf.start_angle
            sweep = (entity.dxf.end_angle - start) % 360 or 360.0
        # In four parts, since one bulge cannot make a full circle.
        points = list(entity.vertices([start + sweep * quarter / 4 for quarter in range(5)]))
        bulges = [math.tan(math.radians(sweep) / 16)] * 5
    elif isinstance(entity, LWPolyline):
        points, bulges = list(entity.vertices_in_wcs()), [float(row[0]) for row in entity.get_points("b")]
    elif isinstance(entity, Polyline) and (entity.is_2d_polyline or entity.is_3d_polyline):
        drawn = [
            (point, vertex.dxf.bulge)
            for point, vertex in zip(entity.points_in_wcs(), entity.vertices, strict=True)
            if not vertex.dxf.flags & _SPLINE_FRAME_VERTEX
        ]
        points, bulges = [point for point, _ in drawn], [bulge for _, bulge in drawn]
    else:
        return [], [], None
    if getattr(entity, "is_closed", False):
        points, bulges = points + points[:1], bulges + bulges[:1]
    return points, bulges, np.array(Vec3(entity.dxf.extrusion).normalize().xyz)


def _boundary(hatch: Hatch, path: AbstractBoundaryPath) -> Iterator[DXFGraphic]:
    """One boundary of a hatch as ordinary entities."""
    ocs = hatch.ocs()
    to_world = Matrix44.ucs(ocs.ux, ocs.uy, ocs.uz, ocs.to_wcs((0, 0, Vec3(hatch.dxf.elevation).z)))
    if isinstance(path, PolylinePath):
        polyline = LWPolyline.new(dxfattribs={"flags": 1})
        polyline.lwpoints.extend(np.array([(x, y, 0, 0, b) for x, y, b in path.vertices]).reshape(-1, 5))
        yield polyline.transform(to_world)
    for edge in getattr(path, "edges", ()):
        if isinstance(edge, LineEdge):
            yield Line.new(dxfattribs={"start": edge.start, "end": edge.end}).transform(to_world)
        elif isinstance(edge, ArcEdge):
            names = ("center", "radius", "start_angle", "end_angle")
            yield Arc.new(dxfattribs={name: getattr(edge, name) for name in names}).transform(to_world)
        elif isinstance(edge, EllipseEdge):
            whole = math.isclose(abs(edge.end_angle - edge.start_angle), 360)
            tool = edge.construction_tool()
            if whole:
                tool.start_param, tool.end_param = 0.0, math.tau
            yield Ellipse.new(dxfattribs=tool.dxfattribs()).transform(to_world)
        elif isinstance(edge, SplineEdge):
            spline = Spline.new(dxfattribs={"degree": edge.degree})
            spline.control_points, spline.fit_points = (
                Vec3.list(edge.control_points),
                Vec3.list(edge.fit_points),
            )
            spline.knots, spline.weights, spline.closed = edge.knot_values, edge.weights, bool(edge.periodic)
            yield spline.transform(to_world)
