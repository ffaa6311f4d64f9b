"""Make DXF drawings, read them, and measure what was read against a shape that the test knows."""

import io

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.math import bulge_to_arc

import solver
from app.formats.readers import ReadOptions, build_request, read_profile

# Rows of x, y and bulge: walls 3 high under a semicircle of radius 4.
D_SHAPE = [(-4, 0, 0), (4, 0, 0), (4, 3, 1), (-4, 3, 0)]


def saved(draw, binary=False, units=6):
    drawing = ezdxf.new(units=units)
    draw(drawing.modelspace())
    stream = io.BytesIO() if binary else io.StringIO()
    drawing.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else stream.getvalue().encode()


def polyline(space, rows=D_SHAPE, close=True, **attributes):
    return space.add_lwpolyline(rows, "xyb", close=close, dxfattribs=attributes)


def exploded(space, rows=D_SHAPE, close=True, **attributes):
    for (x, y, bulge), (u, v, _) in zip(rows, [*rows[1:], rows[0]] if close else rows[1:], strict=False):
        if bulge:
            centre, start, end, radius = bulge_to_arc((x, y), (u, v), bulge)
            space.add_arc(centre, radius, np.degrees(start), np.degrees(end), dxfattribs=attributes)
        else:
            space.add_line((x, y), (u, v), dxfattribs=attributes)


def lines(space, *rows, **attributes):
    for x, y, u, v in rows:
        space.add_line((x, y), (u, v), dxfattribs=attributes)


def box(left, bottom, right, top):
    return [(left, bottom, 0), (right, bottom, 0), (right, top, 0), (left, top, 0)]


def region(rows):
    """The polygon of rows of x, y and bulge, by ezdxf's arcs and not by the reader's."""
    points = []
    for (x, y, bulge), (u, v, _) in zip(rows, [*rows[1:], rows[0]], strict=True):
        points.append(complex(x, y))
        if bulge:
            centre = complex(*bulge_to_arc((x, y), (u, v), bulge)[0])
            turns = np.exp(4j * np.arctan(bulge) * np.arange(1, 200) / 200)
            points += list(centre + (complex(x, y) - centre) * turns)
    return shapely.Polygon(np.column_stack((np.real(points), np.imag(points))))


def read(data, **given):
    """The wall that a job would fit, and the notes on it."""
    data = saved(data) if callable(data) else data
    options = ReadOptions(**{name: given.pop(name) for name in ReadOptions.model_fields if name in given})
    reading = read_profile(data, "section", options, given)
    profile = build_request(reading, {"cover": 5} | given).profile
    outline = solver.read_outline(**profile.keywords())
    return shapely.Polygon(outline.polyline()), reading.notes + outline.notes


def refused(data, **given):
    with pytest.raises(solver.InputError) as caught:
        read(data, **given)
    return caught.value


def warnings(notes):
    return {note.code: note.message for note in notes if note.level == "warning"}


def apart(one, other):
    return shapely.hausdorff_distance(one.exterior, other.exterior)
