"""The map from outside a circle, against the Schwarz–Christoffel series of a square and an ellipse."""

import numpy as np
import pytest

import solver
from cavitymap.models import JobResult
from tests.support.shapes import blob, box


def test_a_square_has_savins_coefficients():
    deep = solver.fit(box(2, 2, 4) + np.array([7, 0]), deep=True).deep_map
    assert (deep.radius, *deep.centre) == pytest.approx((1.18034, 7, -5), abs=1e-5)
    assert deep.c[:11] == pytest.approx([0, 0, -1 / 6, 0, 0, 0, 1 / 56, 0, 0, 0, -1 / 176], abs=1e-5)


@pytest.mark.parametrize("options", [{}, {"terms": 1}, {"fit_for": "shape"}], ids=str)
@pytest.mark.parametrize(("a", "b"), [(5, 3), (1, 4)])
def test_an_ellipse_has_one_term(a, b, options):
    deep = solver.fit(
        shape={"kind": "ellipse", "width": 2 * a, "height": 2 * b}, deep=True, **options
    ).deep_map
    assert (deep.radius, deep.c[0]) == pytest.approx(((a + b) / 2, (a - b) / (a + b)), rel=1e-5)
    assert deep.forward(1) == pytest.approx(a + 1j * b, abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_any_outline_is_traced_and_the_methods_agree(seed):
    random = np.random.default_rng(seed)
    result = solver.fit(blob(random, 1), deep=True)
    deep, outline = result.deep_map, result.outline
    misses = outline.curve.nearest((deep.wall(500) - outline.origin) / outline.size)[1] * outline.size
    assert misses.max() <= result.fit.max_error + 1e-5
    zeta = np.r_[np.ones(20), 1 + 10 ** random.uniform(-3, 3, 40)] * np.exp(7j * random.random(60))
    assert deep.inverse(deep(zeta)) == pytest.approx(zeta, rel=1e-7)
    assert deep.derivative(zeta) == pytest.approx(
        (deep(zeta * (1 + 1e-8)) - deep(zeta)) / (1e-8 * zeta), rel=1e-4
    )
    assert np.isnan([deep(0.9), deep.inverse(complex(*deep.centre)), deep.inverse(np.nan)]).all()
    wire = JobResult.model_validate(result.to_dict()).deep_map
    assert np.r_[wire(zeta), wire.derivative(zeta)] == pytest.approx(np.r_[deep(zeta), deep.derivative(zeta)])
    assert np.isnan(wire(0.9))


@pytest.mark.parametrize(
    "fields",
    [
        {"cover": 5},
        {"ground_level": 0},
        {"axis_depth": 9},
        {"analysis": {"ground": {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3}}},
    ],
    ids=str,
)
def test_nothing_that_needs_a_surface_goes_with_it(fields):
    with pytest.raises(solver.InputError) as refusal:
        solver.fit(box(2, 2, 4), deep=True, **fields)
    assert refusal.value.path == ("profile", "deep")
