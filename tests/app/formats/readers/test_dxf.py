import contextlib
import io
import random

import ezdxf
import numpy as np
import pytest
import shapely

import solver
from app.formats.readers import ReadOptions, read_profile

D_SHAPE = [(0, -15, 0), (10, -15, 0), (10, -12, 1), (0, -12, 0)]
D_AREA = 30 + 12.5 * np.pi


def saved(draw, binary=False):
    drawing = ezdxf.new()
    draw(drawing.modelspace())
    stream = io.BytesIO() if binary else io.StringIO()
    drawing.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else stream.getvalue().encode()


def polygon(data, **options):
    profile = read_profile(data, "section", ReadOptions(**options)).request["profile"]
    return shapely.Polygon(solver.read_outline(**profile).polyline())


def refused(data, **options):
    with pytest.raises(solver.InputError) as caught:
        polygon(data, **options)
    return caught.value.message


def bulged(space, **attributes):
    space.add_lwpolyline(D_SHAPE, "xyb", close=True, dxfattribs=attributes)


def loose(space):
    space.add_line((10, -12), (10, -15))
    space.add_arc((5, -12), 5, 0, 180, dxfattribs={"layer": "arch"})
    space.add_line((0, -15), (10, -15.00001))
    space.add_line((0, -15), (0, -12))
    space.add_line((0, -12), (0, -15))
    space.add_line((5, -16), (5, -6))
    space.add_text("km 12")


def in_blocks(space, **scales):
    bulged(space.doc.blocks.new("inner"))
    space.doc.blocks.new("outer").add_blockref("inner", (0, 0))
    space.add_blockref("outer", (0, 0), dxfattribs=scales)


@pytest.mark.parametrize(
    ("draw", "area", "bounds"),
    [
        (bulged, D_AREA, (0, -15, 10, -7)),
        (loose, D_AREA, (0, -15, 10, -7)),
        (lambda s: s.add_polyline2d(D_SHAPE, "xyb", close=True), D_AREA, (0, -15, 10, -7)),
        (lambda s: bulged(s, extrusion=(0, 0, -1)), D_AREA, (-10, -15, 0, -7)),
        (lambda s: in_blocks(s, xscale=-1), D_AREA, (-10, -15, 0, -7)),
        (lambda s: in_blocks(s, xscale=2), 2 * D_AREA, (0, -15, 20, -7)),
        (lambda s: s.add_circle((1, -5), 2), 4 * np.pi, (-1, -7, 3, -3)),
        (lambda s: s.add_ellipse((0, -5), (3, 0), 2 / 3), 6 * np.pi, (-3, -7, 3, -3)),
        (
            lambda s: (s.add_open_spline([(0, -9), (3, -3), (6, -9)], 2), s.add_line((0, -9), (6, -9))),
            12,
            (0, -9, 6, -6),
        ),
    ],
)
def test_each_way_of_drawing_gives_the_true_shape(draw, area, bounds):
    found = polygon(saved(draw))
    assert found.area == pytest.approx(area, rel=1e-4)
    assert found.bounds == pytest.approx(bounds, abs=1e-3)


def test_a_binary_drawing():
    assert polygon(saved(bulged, binary=True)).area == pytest.approx(D_AREA, rel=1e-4)


def test_several_outlines_are_listed_and_chosen():
    data = saved(lambda s: (bulged(s, layer="Lining"), s.add_circle((5, -12), 1)))
    assert "1: layer 'Lining'" in refused(data)
    assert polygon(data, layer="lining").area == pytest.approx(D_AREA, rel=1e-4)
    assert polygon(data, index=2).area == pytest.approx(np.pi, rel=1e-3)
    assert "'Lining'" in refused(data, layer="rock")


def test_an_open_section_names_its_gap():
    assert "(10, -12)" in refused(saved(lambda s: s.add_arc((5, -12), 5, 0, 180)))


def test_a_small_loop_on_a_sheet_is_not_guessed():
    assert "set index to 1" in refused(saved(lambda s: (bulged(s), s.add_line((-90, 0), (90, 0)))))


def test_block_nesting_has_a_limit():
    def nested(space):
        bulged(space.doc.blocks.new("b0"))
        for level in range(1, 20):
            space.doc.blocks.new(f"b{level}").add_blockref(f"b{level - 1}", (0, 0))
        space.add_blockref("b19", (0, 0))

    assert "nested over 16" in refused(saved(nested))


def test_damaged_drawings_raise_nothing_but_the_input_error():
    rng, lines = random.Random(0), saved(loose).split(b"\n")
    first = lines.index(b"ENTITIES")
    for _ in range(60):
        damaged = list(lines)
        damaged[rng.randrange(first, first + 170)] = rng.choice([b"", b"nan", b"1e300", b"0", b"-1", b"ARC"])
        with contextlib.suppress(solver.InputError):
            assert polygon(b"\n".join(damaged)).area > 0
