"""Parse GeoJSON and WKT into shapes, among which `rings` finds the outline."""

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
from app.formats.readers.messages import quoted, refusal
from app.formats.readers.model import Fields, Reading
from cavitymap.models.reading import ReadOptions
from solver import InputError

_MAX_WKT_DEPTH = 16
# Shapely does not validate GeoJSON, so a wrong member fails in any of these ways.
_MALFORMED = (ShapelyError, AttributeError, LookupError, TypeError, OverflowError, RecursionError, ValueError)


def read_geojson(document: dict[str, Any], options: ReadOptions, fields: Fields) -> Reading:
    try:
        return read_shapes(list(_geojson_shapes(document)), options.index, fields.get("half"))
    except InputError:
        raise
    except _MALFORMED as error:
        raise refusal("bad_geojson", f"The GeoJSON is not valid ({quoted(error)}). Give a Polygon.") from None


def _geojson_shapes(item: dict[str, Any]) -> Iterator[BaseGeometry]:
    if item["type"] == "FeatureCollection":
        for feature in item["features"]:
            yield from _geojson_shapes(feature)
    elif item["type"] != "Feature" or item["geometry"]:
        with np.errstate(all="ignore"):
            geometry = shape(item)
        yield geometry


def read_wkt(content: str, options: ReadOptions, fields: Fields) -> Reading:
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
