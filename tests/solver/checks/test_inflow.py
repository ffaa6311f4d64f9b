import time

import numpy as np
import pytest

import solver
from solver.checks.inflow import drained_inflow
from solver.checks.refusals import check_submerged
from solver.run import Run


def circle(radius, depth, **profile):
    return solver.read_outline([(radius, -depth), (-radius, -depth)], bulges=[1, 1], **profile)


def inflow(outline, level):
    return drained_inflow(outline, level, 1e-6, Run(outline, 60, None, time.perf_counter()))


@pytest.mark.parametrize("level", [0, -5, -11.9, -11.98])
@pytest.mark.parametrize(("unit", "scale"), [("m", 1), ("mm", 1000)])
def test_a_circle_drains_as_el_tani_found(level, unit, scale):
    head = 15 + level
    expected = 2e-6 * np.pi * np.sqrt(head**2 - 9) / np.arccosh(head / 3)
    assert inflow(circle(3 * scale, 15 * scale, unit=unit), level * scale) == pytest.approx(
        expected, rel=1e-4
    )


def test_water_over_the_ground_adds_to_the_head_and_not_to_the_path():
    expected = 2e-6 * np.pi * (8 + np.sqrt(15**2 - 9)) / np.arccosh(5)
    assert inflow(circle(3, 15), 8) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("level", [-12, -14, -30])
def test_an_inflow_needs_the_crown_under_water(level):
    with pytest.raises(solver.InputError) as refused:
        check_submerged(circle(3, 15), level)
    assert (refused.value.code, refused.value.path) == (
        "crown_above_water",
        ("analysis", "water", "permeability"),
    )
