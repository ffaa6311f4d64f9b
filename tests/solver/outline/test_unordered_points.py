import numpy as np
import pytest
import shapely

import solver
from tests.support.shapes import blob, circle, l_shape, rows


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


def test_an_open_section_is_refused_with_its_gap():
    arch = rows(3 * np.exp(1j * np.linspace(-1, np.pi + 1, 400)) - 8j)
    with pytest.raises(solver.InputError) as caught:
        solver.read_outline(np.random.default_rng(0).permutation(arch))
    assert caught.value.code == "open_section"
    assert caught.value.location == pytest.approx((0, -10.5), abs=0.2)
