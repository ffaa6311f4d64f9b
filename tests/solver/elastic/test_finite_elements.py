import numpy as np
import pytest

import solver
from tests.support.elastic.against_elements import (
    CASES,
    SITES,
    analysed,
    analysis_of,
    differences,
    elements,
    hoop_error,
)
from tests.support.elastic.finite_elements import Model, inflow, mesh_site
from tests.support.elastic.sections import GROUND, SIDE_DRIFT
from tests.support.shapes import rows

# The elements themselves are good to about half of each.
LIMITS = {"hoop": 0.01, "thrust": 0.01, "moment": 0.01, "surface": 0.002, "wall": 0.002, "stress": 0.003}
# Stress within an element is the first thing to suffer on a site's coarser mesh.
SITE_LIMITS = LIMITS | {"stress": 0.005}


@pytest.mark.parametrize("name", CASES)
def test_fields_agree_with_finite_elements(name):
    for quantity, difference in differences(analysed(name), elements(name)).items():
        assert difference <= (SITE_LIMITS if name in SITES else LIMITS)[quantity], quantity


def against_elements(name, **profile):
    """The true error of hoop stress and the uncertainty, over the scale."""
    analysis = solver.fit(**profile, analysis=analysis_of(CASES[name])).analysis
    error, scale = hoop_error(analysis, elements(name).walls[0])
    return error / scale, analysis.uncertainty / scale


@pytest.mark.parametrize("name", ["D-shape, gravity", "Box with fillets", "Box under 5% cover"])
@pytest.mark.parametrize(
    "options",
    [{"terms": 10}, {"fit_for": "shape"}, {"max_terms": 64}, {"fit_for": "stress", "terms": 40}],
    ids=str,
)
def test_the_uncertainty_of_a_poor_map_covers_its_error_without_swamping_it(name, options):
    error, uncertainty = against_elements(name, **CASES[name].section.profile, **options)
    assert error <= 2 * uncertainty + 0.003
    assert uncertainty <= 10 * error


@pytest.mark.parametrize("join", ["auto", "straight"])
@pytest.mark.parametrize(("digits", "limit"), [(3, 0.015), (2, 0.04)])
def test_rounded_coordinates_do_not_become_stress(digits, limit, join):
    name = "D-shape, gravity"
    points = rows(CASES[name].section.sampled(500)).round(digits)
    error, uncertainty = against_elements(name, points=points, join=join)
    assert error <= min(limit, 2 * uncertainty + 0.003)


@pytest.mark.parametrize("seed", range(3))
def test_a_scans_noise_does_not_become_stress(seed):
    name, rng = "Box with fillets", np.random.default_rng(seed)
    points = rows(CASES[name].section.sampled(6000))
    points = rng.permutation(points + rng.normal(scale=0.003, size=points.shape))
    error, uncertainty = against_elements(name, points=points, scan=True)
    assert error <= min(0.06, 2 * uncertainty + 0.003)


@pytest.mark.parametrize("name", ["D-shape, lined", "Side drift, heavy lining after relaxation"])
def test_the_linings_extremes_hold_at_sharp_corners(name):
    ours = analysed(name).lining
    thrust, moment = elements(name).thrust, elements(name).moment
    within = 0.005 * np.abs(thrust).max()
    assert (ours.min_thrust.value, ours.max_thrust.value) == pytest.approx(
        (thrust.min(), thrust.max()), abs=within
    )
    assert (ours.min_moment.value, ours.max_moment.value) == pytest.approx(
        (moment.min(), moment.max()), rel=0.01
    )


def test_an_earlier_stage_agrees_with_finite_elements_that_stop_there():
    name = "Second bore below the water table, both lined"
    case = CASES[name]
    model = Model(case.section, analysis_of(case), mesh_site(case.section, case.loads, case.grading), 1)
    for quantity, difference in differences(analysed(name), model, stage=1).items():
        assert difference <= LIMITS[quantity], quantity


@pytest.mark.parametrize("level", [5, -2, -4.8])
def test_the_inflow_of_an_asymmetric_section_agrees_with_finite_elements(level):
    water = {"level": level, "permeability": 3e-7}
    ours = solver.fit(**SIDE_DRIFT.profile, analysis={"ground": GROUND, "water": water}).analysis
    assert ours.inflow == pytest.approx(inflow(SIDE_DRIFT, water), rel=5e-4)
