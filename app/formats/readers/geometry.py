"""JSON point lists and requests, GeoJSON and WKT."""

import json
from collections.abc import Iterator
from typing import Any

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from app.formats.readers.model import Loop, Reading, ReadOptions, choose, quoted, refusal
from app.formats.readers.numbers import parse
from solver import InputError

_MAX_WKT_DEPTH = 16


def read_json(content: str, options: ReadOptions) -> Reading:
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        raise refusal(
            "bad_json", f"Line {error.lineno}, column {error.colno}: {error.msg}. Correct the JSON."
        ) from None
    except (RecursionError, ValueError):
        raise refusal(
            "bad_json", "The JSON is nested too deeply, or has a number too long to read."
        ) from None
    if isinstance(document, list):
        return Reading({"profile": {"points": _points(document, options)}})
    if isinstance(document.get("profile"), dict) and isinstance(document.get("solver", {}), dict):
        return Reading(document)
    if isinstance(document.get("points"), list):
        return Reading({"profile": document | {"points": _points(document["points"], options)}})
    if "type" in document:
        try:
            return _from_shapes(list(_geojson_shapes(document)), options)
        except (
            ShapelyError,
            AttributeError,
            LookupError,
            TypeError,
            OverflowError,
            RecursionError,
            ValueError,
        ) as error:
            if isinstance(error, InputError):
                raise
            raise refusal(
                "bad_geojson", f"The GeoJSON is not valid ({quoted(error)}). Give a Polygon."
            ) from None
    xs, ys = _by_name(document, options)
    if isinstance(xs, list) and isinstance(ys, list) and len(xs) == len(ys):
        return Reading({"profile": {"points": _points(list(map(list, zip(xs, ys, strict=True))), options)}})
    raise refusal(
        "no_points",
        'The JSON holds no outline. Give a list of [x, y] pairs, lists "x" and "y" of one length, '
        'a request with a "profile" object, or a GeoJSON polygon.',
    )


def read_wkt(content: str, options: ReadOptions) -> Reading:
    depth = 0
    for character in content:
        depth += (character == "(") - (character == ")")
        if depth > _MAX_WKT_DEPTH:
            raise refusal("bad_wkt", f"The WKT is nested over {_MAX_WKT_DEPTH} deep. Give one POLYGON.")
    try:
        geometry = shapely.from_wkt(content.rpartition(";")[2].strip() or content.strip().rstrip(";"))
        if "CURVE" in content.upper():
            raise NotImplementedError("curved types are not read")
    except (ShapelyError, NotImplementedError, ValueError) as error:
        raise refusal("bad_wkt", f"The WKT cannot be read ({error}). Give one closed POLYGON.") from None
    return _from_shapes([geometry], options)


def _by_name(item: dict[str, Any], options: ReadOptions) -> list[Any]:
    folded = {key.strip().casefold(): value for key, value in item.items()}
    return [folded.get(name.casefold()) for name in (options.x_column or "x", options.y_column or "y")]


def _points(items: list[Any], options: ReadOptions) -> list[list[float]]:
    points = []
    for index, item in enumerate(items):
        pair = _by_name(item, options) if isinstance(item, dict) else item
        values = [_number(value, options) for value in pair] if isinstance(pair, list) else []
        point = [value for value in values if value is not None]
        if len(point) != 2 or len(values) != 2:
            raise refusal(
                "bad_points",
                f"The item at index {index} is {quoted(item)}. Give each point as [x, y] or "
                '{"x": …, "y": …}, with finite numbers.',
            )
        points.append(point)
    return points


def _number(value: object, options: ReadOptions) -> float | None:
    if isinstance(value, str):
        # Without a stated mark, 1,234 could be either.
        return None if "," in value and not options.decimal else parse(value.strip(), options.decimal or ".")
    return parse(repr(value), ".") if isinstance(value, int | float) else None


def _geojson_shapes(item: dict[str, Any]) -> Iterator[shapely.Geometry]:
    if item["type"] == "FeatureCollection":
        for feature in item["features"]:
            yield from _geojson_shapes(feature)
    elif item["type"] != "Feature" or item["geometry"]:
        yield shape(item)


def _rings(geometry: shapely.Geometry) -> Iterator[tuple[shapely.Geometry, str]]:
    if isinstance(geometry, shapely.Polygon):
        yield geometry.exterior, "polygon"
        yield from ((ring, "hole") for ring in geometry.interiors)
    elif isinstance(geometry, shapely.LineString):
        if geometry.is_closed:
            yield geometry, "closed line"
    else:
        for part in getattr(geometry, "geoms", ()):
            yield from _rings(part)


def _from_shapes(shapes: list[shapely.Geometry], options: ReadOptions) -> Reading:
    loops = []
    for ring, label in (ring for geometry in shapes for ring in _rings(geometry)):
        if points := [complex(x, y) for x, y in shapely.get_coordinates(ring).tolist()]:
            loops.append(Loop(points, [], label))
    if not loops:
        raise refusal("no_outline", "The file holds no polygon or closed line. Close the outline.")
    return choose(loops, options.index).reading()
