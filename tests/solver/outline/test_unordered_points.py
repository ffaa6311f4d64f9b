import numpy as np
import pytest
import shapely

import solver
from tests.support.shapes import blob, box, circle, l_shape, rows


def along(polygon, shares):
    ring = shapely.LinearRing(polygon)
    return shapely.get_coordinates(shapely.line_interpolate_point(ring, shares, normalized=True))


@pytest.mark.parametrize(
    "points",
    [circle(2, 5, 24), blob(np.random.default_rng(0), 0.5), along(l_shape(), np.arange(220) / 220)],
)
def test_shuffled_and_sorted_points_give_the_same_map(points):
    alpha = solver.fit(points, terms=8).map.alpha
    for order in (np.random.default_rng(1).permutation(len(points)), np.lexsort(points.T[::-1])):
        result = solver.fit(points[order], terms=8)
        assert result.map.alpha == pytest.approx(alpha, rel=1e-3)
        found = solver.read_outline(points[order], join="straight").polyline()
        assert shapely.Polygon(found).symmetric_difference(shapely.Polygon(points)).area < 1e-9
        assert "reordered" in [note.code for note in result.notes]


def test_a_list_that_really_crosses_itself_is_refused():
    phi = np.linspace(0.01, 2 * np.pi, 200, endpoint=False)
    with pytest.raises(solver.InputError, match="crosses"):
        solver.read_outline(np.c_[3 * np.sin(phi), np.sin(2 * phi) - 5])


@pytest.mark.parametrize("scan", [False, True])
def test_an_open_section_is_refused_with_its_gap(scan):
    arch = rows(3 * np.exp(1j * np.linspace(-1, np.pi + 1, 400)) - 8j)
    with pytest.raises(solver.InputError) as caught:
        solver.read_outline(np.random.default_rng(0).permutation(arch), scan=scan)
    assert caught.value.code == "open_section"
    assert caught.value.location == pytest.approx((0, -10.5), abs=0.2)


@pytest.mark.parametrize(("count", "noise"), [(600, 0.004), (5000, 0.02), (60_000, 0.005)])
@pytest.mark.parametrize("truth", [box(6, 4, 3), l_shape(), circle(2, 5, 500)])
def test_a_scan_loses_its_strays_and_keeps_its_wall(truth, count, noise):
    rng = np.random.default_rng(0)
    wall = along(truth, rng.random(count)) + rng.normal(0, noise, (count, 2))
    strays = np.r_[rng.normal((-1, -5), 0.02, (20, 2)), [(40, -9)]]
    outline = solver.read_outline(np.r_[wall, strays], scan=True)
    assert outline.kept.max() < count
    assert len(outline.kept) > 0.995 * count
    assert f"Dropped {count + 21 - len(outline.kept)} of" in outline.notes[0].message
    assert shapely.Polygon(outline.polyline()).area == pytest.approx(shapely.Polygon(truth).area, rel=0.004)
    assert outline.default_tolerance == pytest.approx(max(3 * noise, 1e-3 * outline.size), rel=0.4)


def test_a_cloud_is_no_wall():
    with pytest.raises(solver.InputError):
        solver.read_outline(np.random.default_rng(0).random((3000, 2)) - 5, scan=True)
