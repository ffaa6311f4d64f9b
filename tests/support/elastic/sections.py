"""Sections, ground and a lining for analyses, and a way to read our wall at another's points."""

import numpy as np
from scipy.spatial import KDTree

from tests.support.elastic.mesh import Section
from tests.support.shapes import rows

GROUND = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3}
LINING = {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2}

_QUARTER = np.tan(np.pi / 8)
D_SHAPE = Section([-5 - 14j, 5 - 14j, 5 - 11j, -5 - 11j], [0, 0, 1, 0])
BOX = Section([-4 - 9j, 4 - 9j, 4 - 4j, -4 - 4j])
# BOX with fillets of 1.
ROUNDED_BOX = Section([-3 - 9j, 3 - 9j, 4 - 8j, 4 - 5j, 3 - 4j, -3 - 4j, -4 - 5j, -4 - 8j], [0, _QUARTER] * 4)
SIDE_DRIFT = Section([1 - 12j, 7 - 11j, 2 - 5j], [0.1, 0.45, -0.05])
THIN_ROOF = Section([-5 - 5.5j, 5 - 5.5j, 5 - 0.5j, -5 - 0.5j])


def circle(radius, centre):
    return Section([centre + radius, centre - radius], [1, 1])


def wall_at(analysis, z, **which):
    """The wall's columns at its points nearest to `z`. `which` may name an opening and a stage."""
    wall = analysis.wall(50_000, **which)
    nearest = KDTree(np.c_[wall["x"], wall["y"]]).query(rows(np.atleast_1d(z)))[1]
    return {name: column[nearest] for name, column in wall.items()}


def scale_of(hoop, lengths):
    """The 90th percentile of |hoop| along the wall."""
    return np.quantile(np.abs(hoop), 0.9, weights=lengths, method="inverted_cdf")
