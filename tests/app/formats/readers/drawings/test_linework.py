"""Sections as they are drawn: among other lines, untidy, open, halved, or beside something that closes."""

import pytest
import shapely

from app.formats.readers import ReadOptions, read_profile
from tests.support.drawings import (
    D_SHAPE,
    apart,
    box,
    exploded,
    lines,
    polyline,
    read,
    refused,
    region,
    saved,
    warnings,
)

ARCH = [(4, 0, 0), (4, 3, 1), (-4, 3, 0), (-4, 0, 0)]
QUARTER_TURN = 2**0.5 - 1
HALF = [(0, 0, 0), (4, 0, 0), (4, 3, QUARTER_TURN), (0, 7, 0)]
LINING = [(-3.6, 0.4, 0), (3.6, 0.4, 0), (3.6, 3, 1), (-3.6, 3, 0)]
GAUGE = [(-2.5, 0.2, 0), (2.5, 0.2, 0), (2.5, 4, 0), (1.5, 5, 0), (-1.5, 5, 0), (-2.5, 4, 0)]
BENCH, CENTRE, GROUND = (-4, 3, 4, 3), (0, -2, 0, 14), (-90, 12, 90, 12)
DIMENSION = (-4, 0, -4, -1.2), (4, 0, 4, -1.2), (-4, -1, 4, -1)


def arch(space, *more, **attributes):
    exploded(space, ARCH, close=False, **attributes)
    lines(space, *more, **attributes)


def section(space, *more, **attributes):
    arch(space, (-4, 0, 4, 0), *more, **attributes)


def gapped(space, *more, gap=0.01, **attributes):
    arch(space, (-4, 0, 4 - gap, 0), *more, **attributes)


def bolts(space):
    for step in range(-4, 23):
        heading = 1j ** (step / 9)
        start, end = 3j + 4 * heading, 3j + 7 * heading
        if heading.imag < 0:
            start = complex(4 * heading.real / abs(heading.real), start.imag)
        lines(space, (start.real, start.imag, end.real, end.imag), layer="BOLTS")


def hatch(space, *boundaries):
    paths = space.add_hatch().paths
    for rows in boundaries:
        paths.add_polyline_path(rows)


SURE = {
    "side drift": lambda s: (section(s), exploded(s, [(-1, 0, 0.2), (-2.4, 6.2, 0)], False)),
    "centre line": lambda s: section(s, CENTRE),
    "snapped centre line": lambda s: section(s, (0, 0, 0, 7)),
    "centre line drawn twice": lambda s: gapped(s, CENTRE, (0.002, -1, 0.002, 9)),
    "bench": lambda s: section(s, BENCH),
    "benches and partitions": lambda s: section(s, BENCH, (-4, 1.5, 4, 1.5), (0, 0, 0, 7), (2, 0, 2, 3)),
    "radius lines": lambda s: section(s, (0, 3, 4, 3), (0, 3, -4, 3), (0, 3, 0, 7)),
    "ground line": lambda s: gapped(s, GROUND, CENTRE),
    "terrain": lambda s: (
        gapped(s, CENTRE),
        polyline(s, [(-60, 9, 0), (0, 13, 0), (9, 30, 0), (70, 10, 0)], False),
    ),
    "lines that cross outside": lambda s: section(s, (-6, 6.5, 6, 6.5), (3.5, -2, 3.5, 9), (-6, -1, 6, -1)),
    "overlap": lambda s: arch(s, (-4, 0, 1, 0), (-1, 0, 4, 0)),
    "overlapping arcs": lambda s: (section(s), s.add_arc((0, 3), 4, 20, 100)),
    "arcs that only overlap": lambda s: (
        lines(s, (4, 3, 4, 0), (4, 0, -4, 0), (-4, 0, -4, 3)),
        s.add_arc((0, 3), 4, 0, 100),
        s.add_arc((0, 3), 4, 83, 180),
    ),
    "drawn twice": lambda s: (section(s), polyline(s)),
    "overshoots": lambda s: (
        lines(s, (4, 3.2, 4, -0.2), (4.1, 0, -4.2, 0), (-4, -0.1, -4, 3.1)),
        s.add_arc((0, 3), 4, 0, 180),
    ),
    "long floor": lambda s: arch(s, (-20, 0, 20, 0)),
    "polyline that crosses its start": lambda s: polyline(
        s, [(-4.1, 0, 0), *D_SHAPE[1:], (-4, -0.1, 0)], False
    ),
    "gap": gapped,
    "open arch": arch,
    "open arch with a centre line": lambda s: arch(s, (0, 7, 0, -1)),
    "open half on x = 0": lambda s: polyline(s, HALF, False),
    "bolts": lambda s: (gapped(s), bolts(s)),
    "dimension layer": lambda s: (section(s), lines(s, *DIMENSION, layer="A-DIMS")),
    "real dimension": lambda s: (section(s), s.add_linear_dim((0, 2), (-4, 0), (4, 0)).render()),
    "hatch": lambda s: hatch(s, D_SHAPE),
    "hatched": lambda s: (gapped(s), hatch(s, D_SHAPE)),
    "centre mark": lambda s: (section(s, BENCH), s.add_circle((0, 4), 0.1)),
}
DOUBTFUL = {
    "lining on the same floor": lambda s: (
        section(s),
        exploded(s, [(3, 0, 0), (3, 3, 1), (-3, 3, 0), (-3, 0, 0)], False),
    ),
    "open arch with bolts": lambda s: (arch(s), bolts(s)),
    "open polyline with a bench": lambda s: (polyline(s, ARCH, False), lines(s, (-4, 2, 4, 2))),
    "open arch round a clearance box": lambda s: (arch(s), polyline(s, box(-2, 0.2, 2, 4))),
    "open arch on a clearance box": lambda s: (arch(s), polyline(s, box(-2, 0, 2, 4))),
    "gap within a boundary": lambda s: (gapped(s), polyline(s, box(-30, -20, 30, 14))),
    "wide gap within a boundary": lambda s: (gapped(s, gap=0.3), polyline(s, box(-30, -20, 30, 14))),
    "boundary under terrain": lambda s: (
        gapped(s),
        polyline(s, [*box(-30, -20, 30, 24)[:3], (0, 12, 0), (-30, 14, 0)]),
    ),
    "tied to its frame": lambda s: (
        arch(s, (-4.1, 0, 4.1, 0), (0, -20, 0, 14), (-30, 3, 30, 3)),
        exploded(s, box(-30, -20, 30, 14)),
    ),
    "hatch in a frame": lambda s: (hatch(s, D_SHAPE), polyline(s, box(-30, -20, 30, 14))),
    "island in hatched ground": lambda s: hatch(s, box(-30, -20, 30, 14), D_SHAPE),
    "hatched lining": lambda s: (polyline(s), hatch(s, D_SHAPE, LINING)),
    "open lining inside": lambda s: (polyline(s), polyline(s, [*LINING[1:], LINING[0]], False)),
    "exploded dimension": lambda s: section(s, *DIMENSION),
    "exploded dimension on a polyline": lambda s: (polyline(s), lines(s, *DIMENSION)),
    "bench and a gap": lambda s: gapped(s, BENCH),
    "bench and an overshoot": lambda s: arch(s, BENCH, (-4.1, 0, 4.1, 0)),
    "open arch with a bench": lambda s: arch(s, BENCH),
    "open arch with a low road line": lambda s: (arch(s), lines(s, (-4, 0.8, 4, 0.8), layer="ROAD")),
    "wide gap": lambda s: gapped(s, gap=0.3),
    "half on its centre line": lambda s: (exploded(s, HALF, False), lines(s, (0, 0, 0, 7), layer="CL")),
    "half on a dashed line": lambda s: (
        s.doc.linetypes.add("CENTER2", [1]),
        exploded(s, HALF, False),
        lines(s, (0, 0, 0, 7), linetype="CENTER2"),
    ),
    "half on a long line": lambda s: (exploded(s, [(-0.1, 0, 0), *HALF[1:]], False), lines(s, CENTRE)),
    "half with no floor": lambda s: exploded(s, HALF[1:], False),
    "frozen layer": lambda s: (polyline(s, layer="OLD"), s.doc.layers.add("OLD").freeze()),
    "missing block": lambda s: (polyline(s), s.add_blockref("lost", (0, 0))),
    "multiline": lambda s: (polyline(s), s.add_mline([(0, 0), (1, 1)])),
}
AMBIGUOUS = {
    "lining and excavation": lambda s: (polyline(s), polyline(s, LINING)),
    "lining and excavation on a centre line": lambda s: (gapped(s, CENTRE), exploded(s, LINING)),
    "open arch round a gauge": lambda s: (arch(s), polyline(s, GAUGE)),
    "gap within a round boundary": lambda s: (gapped(s), s.add_circle((0, 3), 30)),
    "title frame": lambda s: (polyline(s), polyline(s, box(-30, -20, 30, 14))),
    "title box beside an open arch": lambda s: (arch(s), polyline(s, box(6, 0, 16, 4))),
    "twin bores": lambda s: (
        gapped(s),
        exploded(s, [(x + 30, y, b) for x, y, b in ARCH], False),
        lines(s, (-9, 3, 40, 3)),
    ),
    "hatched lining alone": lambda s: hatch(s, D_SHAPE, LINING),
    "heading and bench": lambda s: (polyline(s, [(4, 3, 1), (-4, 3, 0)]), polyline(s, box(-4, 0, 4, 3))),
}


def is_the_section(found):
    return apart(found, region(D_SHAPE)) < 1e-3


@pytest.mark.parametrize("kind", SURE)
def test_untidy_linework_gives_the_section_without_a_warning(kind):
    found, notes = read(SURE[kind])
    assert is_the_section(found)
    assert not warnings(notes)


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_drawing_that_could_mean_another_shape_gives_the_section_and_a_warning(kind):
    data = saved(DOUBTFUL[kind])
    found, notes = read(data)
    assert apart(found, region(D_SHAPE)) < 1e-3
    assert refused(data, strict=True).code in warnings(notes)


@pytest.mark.parametrize("kind", AMBIGUOUS)
def test_an_ambiguous_drawing_lists_the_section_among_its_choices(kind):
    data = saved(AMBIGUOUS[kind])
    choices = refused(data).choices
    right = [c["index"] for c in choices if apart(shapely.Polygon(c["points"]), region(D_SHAPE)) < 0.05]
    assert is_the_section(read(data, index=right[0])[0])


def test_arcs_stay_exact_where_lines_are_cut():
    data = saved(lambda s: (s.add_arc((0, 0), 5, 35, 145), lines(s, (-4.2, 3, 4.2, 3))))
    profile = read_profile(data, "a.dxf", ReadOptions()).request["profile"]
    points = [complex(*point) for point in profile["points"]]
    assert [abs(point) for point in points] == pytest.approx([5] * 5, abs=1e-12)
    assert sorted(point.imag for point in points)[:2] == pytest.approx([3, 3], abs=1e-12)
    assert read(data)[0].area == pytest.approx(25 * 0.927295218 - 12, rel=1e-4)


def test_notes_name_the_layer_the_gap_and_what_was_ignored():
    notes = read(lambda s: (gapped(s, layer="ROCK"), lines(s, CENTRE, layer="AXIS")))[1]
    said = {note.code: note.message for note in notes}
    assert said["drawing_read"] == "Read the outline from layer 'ROCK', in the xy plane."
    assert "0.01, at (3.99, 0)" in said["gaps_bridged"]
    assert "1 line on layer 'AXIS'" in said["lines_ignored"]


def test_a_closed_half_is_kept_and_warned_of_until_half_settles_it():
    data = saved(lambda s: polyline(s, [(x + 100, y, b) for x, y, b in HALF[2:] + HALF[:2]]))
    found, notes = read(data)
    assert found.area == pytest.approx(region(HALF).area, rel=1e-4)
    assert "set half to true" in warnings(notes)["looks_like_half"]
    for half, area in ((False, region(HALF).area), (True, region(D_SHAPE).area)):
        found, notes = read(data, half=half)
        assert found.area == pytest.approx(area, rel=1e-4)
        assert not warnings(notes)


def test_a_box_is_no_half():
    assert not warnings(read(lambda s: polyline(s, box(0, 0, 4, 7)))[1])


def test_an_invert_beyond_wide_gaps_is_not_dropped_in_silence():
    notes = read(lambda s: (arch(s), exploded(s, [(-3.8, -0.1, 0.2), (3.8, -0.1, 0)], False)))[1]
    assert "doubtful_lines" in warnings(notes)


def test_a_line_across_a_hollow_does_not_fill_it_in_silence():
    ell = [(0, 0, 0), (8, 0, 0), (8, 3, 0), (4, 3, 0), (4, 6, 0), (0, 6, 0)]
    assert "doubtful_lines" in warnings(read(lambda s: (exploded(s, ell), lines(s, (8, 3, 4, 6))))[1])


def test_what_alone_closes_is_not_taken_in_silence_beside_lines_with_wide_gaps():
    walls = (-3.9, 0, 3.9, 0), (4, 0.1, 4, 4.9), (-4, 0.1, -4, 4.9), (4, 5, 0, 7), (-4, 5, -0.1, 7)
    assert "doubtful_lines" in warnings(read(lambda s: (polyline(s, GAUGE), lines(s, *walls)))[1])
    for rectangle in (box(-30, -20, 30, 14), box(-2, 1, 2, 4)):
        data = saved(lambda s, rows=rectangle: (polyline(s, rows), lines(s, *walls)))
        assert "wide gaps" in refused(data).message
        assert apart(read(data, index=1)[0], region(rectangle)) < 1e-9


@pytest.mark.parametrize("level", [1, 4.5])
def test_a_bench_line_does_not_stand_in_for_the_part_of_a_wall_that_has_a_gap(level):
    def draw(space):
        lines(space, (-4, 3, -4, 0), (-4, 0, 4, 0), (4, 0, 4, 3))
        space.add_arc((0, 3), 4, 0, 89.6)
        space.add_arc((0, 3), 4, 90.4, 180)
        reach = (16 - max(level - 3, 0) ** 2) ** 0.5
        lines(space, (-reach, level, reach, level), layer="BENCH")

    found, notes = read(draw)
    assert is_the_section(found)
    assert "gaps_bridged" in warnings(notes)


def test_radius_lines_that_meet_end_to_end_are_no_outline():
    rows = [(0, -1.2, 0.12), (4.6, 0, 0.16), (5.5, 3.2, 1), (-5.5, 3.2, 0.16), (-4.6, 0, 0.12)]

    def draw(space):
        exploded(space, rows)
        for arc in list(space.query("ARC")):
            for end in (arc.start_point, arc.end_point):
                space.add_line(arc.dxf.center, end, dxfattribs={"layer": "R"})

    found, notes = read(draw)
    assert apart(found, region(rows)) < 1e-3
    assert not warnings(notes)


def test_an_open_cutting_is_refused_with_its_ends():
    error = refused(lambda s: polyline(s, [(-6, 0, 0), (-3, -5, 0), (3, -5, 0), (6, 0, 0)], False))
    assert error.code == "no_outline"
    assert "(-6, 0), (6, 0)" in error.message


def test_a_frame_full_of_lines_is_not_guessed():
    def sheet(space):
        polyline(space, box(0, 0, 40, 30))
        lines(space, *((2, y, 30, y) for y in range(2, 20)))

    assert "set index to 1" in refused(sheet).message


def test_clean_drawings_keep_their_points_and_their_numbers():
    def draw(space):
        lines(space, (10, 0, 12, 0), (11, 2, 12, 0), (11, 2, 10, 0))
        polyline(space, box(0, 0, 4, 3)[::-1])
        arch(space)

    requests = [read_profile(saved(draw), "a.dxf", ReadOptions(index=index)).request for index in (1, 2)]
    assert requests == [
        {"profile": {"points": points, "half": False, "join": "straight"}}
        for points in ([[0, 3], [4, 3], [4, 0], [0, 0]], [[10, 0], [12, 0], [11, 2]])
    ]
