import numpy as np
import pytest
import shapely

from app.formats.grid import Window, conformal_grid, wall_polyline, window_around
from solver import ConformalMap
from tests.support.wire_maps import bumpy_map, circle_map

COVERS = [0.04, 1, 5, 2000]


@pytest.mark.parametrize("cover", COVERS)
def test_the_chords_of_the_wall_follow_a_circle_at_any_cover(cover):
    wall = wall_polyline(ConformalMap.from_dict(circle_map(1, 1 + cover))).points + 1j * (1 + cover)
    assert np.abs(wall) == pytest.approx(1, abs=1e-9)
    assert np.abs(wall + np.roll(wall, 1)).min() / 2 > 1 - 2e-5
    assert wall[0] == pytest.approx(-1j)
    assert len(wall) < 4000


@pytest.mark.parametrize("cover", COVERS)
def test_the_grid_of_a_circle_is_the_bipolar_net(cover):
    wire = circle_map(1, 1 + cover, origin=(500_000.0, 30.0))
    grid = conformal_grid(ConformalMap.from_dict(wire), rings=5, rays=12)
    for line in (*grid.rings, *grid.rays):
        z = line.points - complex(*wire["origin"])
        zeta = (z - 1j * wire["c0"]) / (z + 1j * wire["c0"])
        assert zeta == pytest.approx(line.rho * np.exp(1j * line.theta), rel=1e-8)
    assert len({round(ray.theta[0], 9) for ray in grid.rays}) == 12
    assert len({round(np.log(ring.rho[0]), 9) for ring in grid.rings}) >= 5


@pytest.mark.parametrize("alpha", [0.001, 0.2, 0.6])
def test_lines_stay_in_the_window_and_rays_reach_its_frame(alpha):
    grid = conformal_grid(ConformalMap.from_dict(bumpy_map(alpha, 40)))
    left, right, bottom, top = grid.window
    frame = shapely.box(left, bottom, right, top)
    points = np.concatenate([line.points for line in (*grid.rings, *grid.rays)])
    assert shapely.distance(frame, shapely.points(points.real, points.imag)).max() < 1e-9
    ends = np.array([ray.points[-1] for ray in grid.rays])
    assert shapely.distance(frame.exterior, shapely.points(ends.real, ends.imag)).max() < 1e-6


def test_the_window_shows_the_ground_unless_the_cavity_is_deep():
    shallow, deep = (window_around(ConformalMap.from_dict(circle_map(1, depth))) for depth in (5, 100))
    assert shallow == pytest.approx((-3, 3, -8, 0), abs=1e-3)
    assert deep == pytest.approx((-3, 3, -103, -97), abs=1e-3)


def test_the_ground_spans_a_window_of_the_callers_choice():
    grid = conformal_grid(ConformalMap.from_dict(circle_map(1, 2)), Window(-400, 300, -5, 1))
    ground = grid.rings[-1].points
    assert (ground.real.min(), ground.real.max()) == pytest.approx((-400, 300))
    assert ground.imag == pytest.approx(0, abs=1e-9)
