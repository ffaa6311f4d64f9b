import csv
import io

import ezdxf
import numpy as np
import pytest

from app.formats.exports import grid_csv, grid_dxf, wall_csv, wall_dxf
from solver import ConformalMap
from tests.support.wire_maps import circle_map

CIRCLE = ConformalMap.from_dict(circle_map(3, 5, origin=(100.0, 20.0)))
CENTRE = 100 + 15j


@pytest.mark.parametrize(("export", "more_layers"), [(wall_dxf, set()), (grid_dxf, {"RINGS", "RAYS"})])
def test_a_drawing_has_the_closed_wall_under_the_ground(export, more_layers):
    document = ezdxf.read(io.StringIO(export(CIRCLE).decode()))
    assert not document.audit().has_errors
    layers = document.modelspace().groupby("layer")
    assert set(layers) == {"WALL", "GROUND"} | more_layers
    (wall,), (ground,) = layers["WALL"], layers["GROUND"]
    assert wall.closed
    assert [abs(complex(*point) - CENTRE) for point in wall.vertices()] == pytest.approx([3] * len(wall))
    assert ground.dxf.start.y == ground.dxf.end.y == 20
    assert document.units == 0


def test_the_wall_at_equal_steps_of_theta():
    x, y, theta = np.loadtxt(io.BytesIO(wall_csv(CIRCLE, points=4)), delimiter=",", skiprows=1).T
    assert theta == pytest.approx(np.pi * np.array([0, 0.5, 1, 1.5]))
    assert x + 1j * y == pytest.approx([100 + 12j, 102.4 + 16.8j, 100 + 18j, 97.6 + 16.8j])


def test_each_row_of_the_grid_is_a_point_of_the_map():
    rows = list(csv.DictReader(io.StringIO(grid_csv(CIRCLE, rings=2, rays=4).decode())))
    rho, theta, x, y = np.array([[float(row[name]) for name in ("rho", "theta", "x", "y")] for row in rows]).T
    zeta = rho * np.exp(1j * theta)
    assert x + 1j * y == pytest.approx(100 + 20j - 4j * (1 + zeta) / (1 - zeta), rel=1e-13)
    assert len({row["line"] for row in rows if row["kind"] == "ray"}) == 4
