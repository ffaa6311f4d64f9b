"""A drawing's entities as strokes in world coordinates, with blocks exploded and arcs kept exact."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

from ezdxf.entities import Arc, Circle, DXFGraphic, Ellipse, Insert, Line, LWPolyline, Polyline, Spline
from ezdxf.math import Vec3

from app.formats.readers.model import quoted, refusal
from app.formats.readers.strokes import Stroke, extent

MAX_BLOCK_DEPTH = 16
MAX_ENTITIES = 100_000
# How far the edges that stand for an ellipse or a spline may stray from it, over its size.
_FLATNESS = 2e-6
_SPLINE_FRAME_VERTEX = 16


class Collector:
    def __init__(self) -> None:
        self.strokes: list[Stroke] = []
        self.kinds: Counter[str] = Counter()

    def add(self, entities: Iterable[DXFGraphic], depth: int = 0, block_layer: str = "0") -> None:
        if depth > MAX_BLOCK_DEPTH:
            message = f"Blocks are nested over {MAX_BLOCK_DEPTH} deep, or hold themselves. Explode them."
            raise refusal("too_deep", message)
        for entity in entities:
            self.kinds[entity.dxftype()] += 1
            if self.kinds.total() > MAX_ENTITIES:
                message = (
                    f"The drawing has over {MAX_ENTITIES:,} entities. Copy the outline to a new drawing."
                )
                raise refusal("too_large", message)
            # Within a block, layer 0 means the layer of the reference.
            layer = block_layer if entity.dxf.get("layer", "0") == "0" else entity.dxf.layer
            if isinstance(entity, Insert):
                inner = entity.multi_insert() if entity.mcount > 1 else entity.virtual_entities()
                self.add(inner, depth + 1, layer)
            elif len(vertices := _vertices(entity)) > 1:
                self.strokes.append(_stroke(entity, vertices, layer))


def _stroke(entity: DXFGraphic, vertices: list[tuple[Vec3, float]], layer: str) -> Stroke:
    name = f"The {entity.dxftype()} with handle {entity.dxf.handle} on layer {quoted(layer)}"
    if not all(abs(value) < 1e15 for point, bulge in vertices for value in (*point.xyz, bulge)):
        raise refusal("not_finite", f"{name} has a coordinate that is not a usable number. Delete it.")
    points = [complex(point.x, point.y) for point, _ in vertices]
    heights = [point.z for point, _ in vertices]
    if max(heights) - min(heights) > 1e-4 * extent(points) + 1e-9:
        raise refusal(
            "not_flat", f"{name} is not parallel to the xy plane. Rotate the section into that plane."
        )
    return Stroke(points, [bulge for _, bulge in vertices[:-1]], layer)


def _vertices(entity: DXFGraphic) -> list[tuple[Vec3, float]]:
    """Each vertex with the bulge of the edge that leaves it. Empty for an entity that draws no outline."""
    if isinstance(entity, Line):
        return [(Vec3(entity.dxf.start), 0.0), (Vec3(entity.dxf.end), 0.0)]
    if isinstance(entity, Ellipse | Spline):
        tool: Any = entity.construction_tool()
        rough = [complex(point.x, point.y) for point in tool.flattening(math.inf, segments=16)]
        if not rough or not 0 < extent(rough) < 1e15:
            return []
        return [(point, 0.0) for point in tool.flattening(_FLATNESS * extent(rough), segments=16)]
    if isinstance(entity, Circle):
        start, sweep = 0.0, 360.0
        if isinstance(entity, Arc):
            start, sweep = (
                entity.dxf.start_angle,
                (entity.dxf.end_angle - entity.dxf.start_angle) % 360 or 360.0,
            )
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
        return []
    # A mirrored entity is drawn from behind, where arcs turn the other way.
    turn = math.copysign(1, Vec3(entity.dxf.extrusion).z)
    vertices = [(point, turn * bulge) for point, bulge in zip(points, bulges, strict=True)]
    return vertices + vertices[:1] if getattr(entity, "is_closed", False) else vertices
