"""The fit for stress, judged without the elastic solver.

Hoop stress needs the exact z′. For a deep square that is known: its Schwarz–Christoffel map has
|z′| ∝ √|cos 2θ|.
"""

import numpy as np
import pytest

import solver
from tests.support.judge import evaluate, hausdorff, looks_conformal
from tests.support.shapes import blob, box, circle, d_shape, l_shape, rows


def speed(fitted, theta):
    wire, step = fitted.to_dict(), 1e-6
    ahead, behind = (evaluate(wire, wire["alpha"] * np.exp(1j * (theta + side))) for side in (step, -step))
    return np.abs(ahead - behind) / (2 * step)


def codes(result):
    return [note.code for note in result.notes]


def test_a_deep_square_has_the_derivative_of_its_exact_map_and_the_default_fit_has_not():
    square, theta = box(2, 2, 1000), np.linspace(-0.55, 0.55, 400)
    capacity = 1.1803405990
    exact = capacity * np.sqrt(2 * np.cos(2 * theta))
    assert speed(solver.fit(square, fit_for="stress").map, theta) == pytest.approx(exact, rel=2e-3)
    assert np.abs(speed(solver.fit(square).map, theta) / exact - 1).max() > 0.02


@pytest.mark.parametrize("cover", [0.006, 0.12, 3, 6000])
def test_a_circle_has_its_closed_form_at_any_cover(cover):
    fitted = solver.fit([(3, 0), (-3, 0)], bulges=[1, 1], cover=cover, fit_for="stress").map
    focus = np.sqrt((cover + 3) ** 2 - 9)
    assert (fitted.alpha, fitted.c0) == pytest.approx((3 / (cover + 3 + focus), -focus), rel=1e-5)
    assert np.abs(fitted.b).max() < 1e-5


@pytest.mark.parametrize("seed", range(8))
def test_random_outlines_get_a_conformal_map_whose_error_is_reported(seed):
    rng = np.random.default_rng(seed)
    outline = blob(rng, 10 ** rng.uniform(-1.7, 1), count=1000)
    result = solver.fit(outline, fit_for="stress")
    assert looks_conformal(result.map.to_dict())
    assert result.fit.tolerance_met
    assert hausdorff(result.map.to_dict(), outline) <= result.fit.max_error + 2e-3


@pytest.mark.parametrize("terms", [0, 1, 10, 100])
def test_given_terms_are_kept_and_stay_conformal(terms):
    result = solver.fit(l_shape(), fit_for="stress", terms=terms)
    assert (result.map.terms, result.fit.stop_reason) == (terms, "tapered")
    assert looks_conformal(result.map.to_dict())


@pytest.mark.parametrize("max_terms", [1, 11, 50, 300])
def test_the_search_ends_at_max_terms(max_terms):
    result = solver.fit(l_shape(), fit_for="stress", max_terms=max_terms)
    assert (result.map.terms, result.fit.stop_reason) == (max_terms, "max_terms")
    assert "tolerance_missed" in codes(result)


def test_a_tolerance_is_met_even_where_stress_has_settled():
    result = solver.fit(box(6, 4, 3), fit_for="stress", tolerance=5e-4, max_terms=2048)
    assert result.fit.tolerance_met
    assert result.map.terms > solver.fit(box(6, 4, 3), fit_for="stress").map.terms


def test_rounding_is_smoothed_over_unless_the_tolerance_is_below_it():
    rounded, theta = circle(3, 5, 200).round(2), np.linspace(0, 2 * np.pi, 500)
    exact = 8 / 3 / np.abs(1 - np.exp(1j * theta) / 3) ** 2
    result = solver.fit(rounded, fit_for="stress")
    assert "roughness_smoothed" in codes(result)
    assert speed(result.map, theta) == pytest.approx(exact, rel=0.01)
    assert solver.fit(rounded, fit_for="stress", tolerance=2e-3).fit.max_error <= 2e-3


@pytest.mark.parametrize(
    ("outline", "join"),
    [
        (circle(5, 15, 24), "straight"),
        (
            rows(
                (5 + 0.05 * np.cos(np.arange(720) * np.pi / 12)) * np.exp(np.arange(720) * np.pi / 360 * 1j)
                - 15j
            ),
            "auto",
        ),
        (d_shape(), "auto"),
    ],
    ids=["polygon", "corrugated", "d-shape"],
)
def test_real_features_are_not_taken_for_noise(outline, join):
    result = solver.fit(outline, join=join, fit_for="stress")
    assert result.fit.stop_reason == "settled"
    assert result.fit.max_error < 5e-3


def test_the_swarm_cannot_fit_for_stress():
    with pytest.raises(solver.InputError) as refusal:
        solver.fit(d_shape(), fit_for="stress", method="pso")
    assert refusal.value.path == ("solver", "fit_for")


@pytest.mark.parametrize("seed", range(10))
def test_exact_arcs_are_never_taken_for_noise(seed):
    width, height, radius, cover = np.random.default_rng(seed).uniform((6, 4, 0.3, 5), (14, 8, 1, 40))
    result = solver.fit(box(width, height, cover), fillet=radius, fit_for="stress")
    assert result.fit.stop_reason != "noise_limit"
    assert result.fit.max_error < 1e-3


def test_a_filleted_box_has_the_peak_that_finite_elements_give():
    ground = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3}
    analysis = solver.fit(box(10, 6, 25), fillet=0.5, analysis={"ground": ground}).analysis
    assert analysis.max_compression.value == pytest.approx(-3161, rel=0.005)
    assert analysis.uncertainty < 0.02 * 3161
