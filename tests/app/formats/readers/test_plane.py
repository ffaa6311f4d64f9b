import numpy as np
import pytest

from app.formats.readers.plane import FLAT, fit_plane

SECTION = np.array([(-3, 0), (3, 0), (3, 2), (1, 5), (-3, 3)], float)
X, Y = SECTION.T


@pytest.mark.parametrize("columns", [(X, Y, 0 * X + 7), (X, 0 * X + 7, Y), (0 * X + 7, X, Y)])
def test_a_coordinate_plane_keeps_the_coordinates(columns):
    points = np.column_stack(columns)
    assert fit_plane(points).project(points).tolist() == SECTION.tolist()


@pytest.mark.parametrize("bearing", [10, 45, 100, 170])
def test_a_skew_section_on_a_grid_keeps_its_elevations_and_widths(bearing):
    east, north = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    points = np.column_stack((5e5 + X * east, 4e6 + X * north, Y + 120))
    plane = fit_plane(points)
    assert plane.project(points) == pytest.approx(SECTION + np.array([0, 120]), abs=1e-7)
    assert f"bearing of {bearing}.0°" in plane.note().message


@pytest.mark.parametrize("lean", [5, 30, 70])
def test_a_leaning_section_keeps_its_lengths(lean):
    points = np.column_stack((X, Y * np.sin(np.radians(lean)), Y * np.cos(np.radians(lean))))
    flat = fit_plane(points).project(points)
    assert flat - flat[0] == pytest.approx(SECTION - SECTION[0], abs=1e-9)


def test_points_in_no_plane_depart_from_it():
    points = np.column_stack((X, [0, 2, 0, 2, 0], Y))
    assert fit_plane(points).departure(points) > FLAT
