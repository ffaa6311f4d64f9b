"""JSON that holds one outline: its points, a profile, a whole request or GeoJSON."""

from typing import Any

from app.formats.readers.drawings.gis import read_geojson
from app.formats.readers.messages import quoted, refusal
from app.formats.readers.model import Fields, Reading
from app.formats.readers.numbers import parse
from cavitymap.models.reading import ReadOptions


def read_json_outline(document: Any, options: ReadOptions, fields: Fields) -> Reading:
    """`document` is a list or an object."""
    if isinstance(document, list):
        return Reading({"profile": {"points": _points(document, options)}})
    if isinstance(document.get("profile"), dict) and isinstance(document.get("solver", {}), dict):
        return Reading(document)
    if isinstance(document.get("points"), list):
        return Reading({"profile": document | {"points": _points(document["points"], options)}})
    if isinstance(document.get("shape"), dict):
        return Reading({"profile": document})
    if "type" in document:
        return read_geojson(document, options, fields)
    xs, ys = _by_name(document, options)
    if isinstance(xs, list) and isinstance(ys, list) and len(xs) == len(ys):
        return Reading({"profile": {"points": _points(list(map(list, zip(xs, ys, strict=True))), options)}})
    raise refusal(
        "no_points",
        'The JSON holds no outline. Give a list of [x, y] pairs, lists "x" and "y" of one length, '
        'a request with a "profile" object, or a GeoJSON polygon.',
    )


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
