"""A spoiled drawing gives the clean outline or a message, and a damaged file nothing but a refusal."""

import contextlib
import functools
import json
import random

import numpy as np
import shapely
from ezdxf.math import Matrix44, bulge_to_arc
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from app.formats.readers import ReadOptions, read_profile
from tests.support.drawings import apart, exploded, lines, polyline, read, region, saved, warnings


def random_outline(rng):
    """An arch on a floor, or a star-shaped ring with hollows. Either is a few metres across."""
    while True:
        if rng.random() < 0.5:
            half, wall, lean = rng.uniform(2.5, 6), rng.uniform(1.5, 4), rng.uniform(0, 0.6)
            invert, side = rng.choice([0, 0.2]), rng.choice([0, 0.1])
            crown = rng.uniform(0.3, 1)
            rows = [
                (lean - half, 0, invert),
                (half - lean, 0, side),
                (half, wall, crown),
                (-half, wall, side),
            ]
        else:
            count = rng.randint(5, 10)
            angles = (np.arange(count) + [rng.uniform(0, 0.6) for _ in range(count)]) * 2 * np.pi / count
            points = [rng.uniform(3, 6) * np.exp(1j * angle) for angle in angles]
            rows = [(p.real, p.imag, rng.choice([0, rng.uniform(-0.1, 0.3)])) for p in points]
        if region(rows).is_valid:
            return rows


def split(rng, rows):
    """The same outline, with some edges cut in two."""
    result = []
    for (x, y, bulge), (u, v, _) in zip(rows, [*rows[1:], rows[0]], strict=True):
        if rng.random() < 0.6:
            result.append((x, y, bulge))
            continue
        share, start, quarter = rng.uniform(0.2, 0.8), complex(x, y), np.arctan(bulge)
        cut = start + share * (complex(u, v) - start)
        if bulge:
            centre = complex(*bulge_to_arc((x, y), (u, v), bulge)[0])
            cut = centre + (start - centre) * np.exp(4j * quarter * share)
        result += [(x, y, np.tan(quarter * share)), (cut.real, cut.imag, np.tan(quarter * (1 - share)))]
    return result


def draw_spoiled(rng, space, rows):
    pieces = []
    for (x, y, bulge), (u, v, _) in zip(rows, [*rows[1:], rows[0]], strict=True):
        start, end = complex(x, y), complex(u, v)
        if rng.random() < 0.25:
            end += rng.uniform(0.0005, 0.005) * np.exp(1j * rng.uniform(0, 7))
        elif not bulge and rng.random() < 0.1:
            end += rng.uniform(0.02, 0.15) * (end - start) / abs(end - start)
        pieces += [[(x, y, bulge), (end.real, end.imag, 0)]] * rng.choice([1] * 9 + [2])
    rng.shuffle(pieces)
    for piece in pieces:
        rng.choice([exploded, exploded, polyline])(space, piece, close=False)


def draw_construction(rng, space, rows):
    left, bottom, right, top = region(rows).bounds
    x, y, past = rng.uniform(left, right), rng.uniform(bottom, top), rng.uniform(0.6, 3)
    one, other = (row[:2] for row in rng.sample(rows, 2))
    kind = rng.choice(["upright", "level", "ground", "chord", "radii", "leader", "slant"])
    if kind == "radii":
        for (x, y, bulge), (u, v, _) in zip(rows, [*rows[1:], rows[0]], strict=True):
            if bulge > 0.15:
                centre = bulge_to_arc((x, y), (u, v), bulge)[0]
                lines(space, (*centre, x, y), (*centre, u, v))
        return
    ends = {
        "upright": (x, bottom - past, x, top + past),
        "level": (left - past, y, right + past, y),
        "ground": (left - 30, top + past / 2, right + 30, top + past / 2),
        "chord": (*one, *other),
        "leader": (*one, one[0] + rng.uniform(-5, 5), one[1] + rng.uniform(-5, 5)),
        "slant": (left - past, y, right + past, rng.uniform(bottom, top)),
    }
    lines(space, ends[kind])


def spoiled(seed):
    """A drawing in a vertical plane, and the outline as it is seen there with x = 0 in its middle."""
    rng = random.Random(seed)
    rows = split(rng, random_outline(rng))
    turn = rng.uniform(-1.5, 1.5)
    across = np.array([np.cos(turn), np.sin(turn), 0])
    to_plane = Matrix44.ucs(across, (0, 0, 1), np.cross(across, (0, 0, 1)), (rng.uniform(0, 5e5), 4e6, 0))

    def draw(space):
        draw_spoiled(rng, space, rows)
        for _ in range(rng.randint(0, 4)):
            draw_construction(rng, space, rows)
        for entity in space:
            entity.transform(to_plane)

    return saved(draw), centred(region(rows))


def centred(polygon):
    return shapely.transform(polygon, lambda points: points - [sum(polygon.bounds[::2]) / 2, 0])


def outcome(seed):
    data, clean = spoiled(seed)
    try:
        found, notes = read(data)
    except solver.InputError:
        return "refused"
    # Twice the widest gap, since a corner is put where its two edges would meet.
    if apart(centred(found), clean) < 0.012:
        return "clean"
    return "warned" if warnings(notes) else "wrong"


def test_a_spoiled_drawing_gives_the_clean_outline_or_a_message():
    outcomes = {seed: outcome(seed) for seed in range(40)}
    assert [seed for seed, result in outcomes.items() if result == "wrong"] == []
    assert list(outcomes.values()).count("clean") >= 35


def linework(space):
    exploded(space)
    lines(space, (0, -1, 0, 8), (-4, 3, 4, 3), (-4, 1, 4, 1.5), (0, 3, 4, 3))
    polyline(space, [(4, 0, 0.2), (5, 2, 0), (6, 0, 0)], close=False)


def other_entities(space):
    space.add_hatch().paths.add_edge_path().add_arc((0, 3), 1)
    space.add_spline([(5, 0), (6, 1), (7, 0)]).closed = True
    polyline(space.doc.blocks.new("bolt"))
    space.add_blockref("bolt", (20, 0)).grid((2, 2), (9, 9))
    space.add_point((1, 1))


@functools.cache
def tags(draw):
    return saved(draw).split(b"\n")


VALUES = [b"", b"nan", b"inf", b"1e300", b"1e14", b"1e-300", b"0", b"-1", b"4", b"32767", b"ARC", b"bolt"]
SHORT_RUN = settings(max_examples=60, derandomize=True, deadline=None, database=None)


@SHORT_RUN
@given(
    st.sampled_from([linework, other_entities]),
    st.lists(st.tuples(st.integers(1, 999), st.sampled_from(VALUES)), min_size=1, max_size=4),
    st.sampled_from([None, 1, 2]),
)
def test_a_damaged_drawing_is_read_or_refused(draw, changes, index):
    damaged = list(tags(draw))
    first = damaged.index(b"ENTITIES")
    for place, value in changes:
        damaged[first + 2 * place % (tags(draw).index(b"ENDSEC", first) - first)] = value
    with contextlib.suppress(solver.InputError):
        reading = read_profile(b"\n".join(damaged), "a.dxf", ReadOptions(index=index))
        assert np.isfinite(reading.request["profile"]["points"]).all()


NUMBERS = st.sampled_from([0, 1, 2, -3, 1e-9, 1e14, 1e300, float("nan")])
RUNS = st.integers(2, 3).flatmap(lambda n: st.lists(st.lists(NUMBERS, min_size=n, max_size=n), max_size=6))


@SHORT_RUN
@given(st.lists(st.tuples(RUNS, st.booleans()), max_size=3), st.booleans())
def test_any_geojson_or_wkt_is_read_or_refused(runs, as_wkt):
    rows = [run + run[:1] if closed else run for run, closed in runs]
    text = json.dumps({"type": "MultiLineString", "coordinates": rows})
    if as_wkt:
        parts = ("(" + ",".join(" ".join(map(str, point)) for point in row) + ")" for row in rows)
        text = f"MULTILINESTRING ({','.join(parts)})"
    with contextlib.suppress(solver.InputError):
        assert np.isfinite(read_profile(text.encode(), "a", ReadOptions()).request["profile"]["points"]).all()
