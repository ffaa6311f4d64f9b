"""JSON point lists and requests, GeoJSON and WKT."""

import json
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from app.formats.readers.drawings.rings import read_shapes
from app.formats.readers.model import NO_FIELDS, Fields, Reading, ReadOptions, quoted, refusal
from app.formats.readers.numbers import parse
from solver import InputError

_MAX_WKT_DEPTH = 16


def read_json(content: str, options: ReadOptions, fields: Fields = NO_FIELDS) -> Reading:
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
            return read_shapes(list(_geojson_shapes(document)), options.index, fields.get("half"))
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


def read_wkt(content: str, options: ReadOptions, fields: Fields = NO_FIELDS) -> Reading:
    try:
        if "CURVE" in content.upper():
            raise NotImplementedError("curved types are not read")
        with np.errstate(all="ignore"):
            shapes = [shapely.from_wkt(text) for text in _wkt_texts(content)]
    except InputError:
        raise
    except (ShapelyError, NotImplementedError, ValueError) as error:
        message = f"The WKT cannot be read ({str(error)[:200]}). Give one closed POLYGON."
        raise refusal("bad_wkt", message) from None
    return read_shapes(shapes, options.index, fields.get("half"))


def _wkt_texts(content: str) -> list[str]:
    """Each geometry of the text, without its SRID."""
    depth, cuts = 0, [0]
    for bracket in re.finditer(r"[()]", content):
        depth += 1 if bracket[0] == "(" else -1
        if depth > _MAX_WKT_DEPTH:
            raise refusal("bad_wkt", f"The WKT is nested over {_MAX_WKT_DEPTH} deep. Give one POLYGON.")
        if not depth:
            cuts.append(bracket.end())
    texts = (content[start:end].strip(" \t\r\n;") for start, end in pairwise([*cuts, len(content)]))
    return [text.rpartition(";")[2] for text in texts if text]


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


def _geojson_shapes(item: dict[str, Any]) -> Iterator[BaseGeometry]:
    if item["type"] == "FeatureCollection":
        for feature in item["features"]:
            yield from _geojson_shapes(feature)
    elif item["type"] != "Feature" or item["geometry"]:
        with np.errstate(all="ignore"):
            geometry = shape(item)
        yield geometry
