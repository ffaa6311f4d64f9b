from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.maps.conformality import is_conformal
from solver.maps.series import Series
from tests.support.judge import evaluate, looks_conformal
from tests.support.shapes import blob, box, l_shape, rows

COVERS = [0.02, 0.1, 0.5, 3, 40, 1000]
CASES = [(seed, cover) for seed in range(3) for cover in COVERS]


def assert_same(found, expected, tolerance):
    assert found.terms == expected.terms
    assert found.alpha == pytest.approx(expected.alpha, rel=tolerance)
    assert found.c0 == pytest.approx(expected.c0, rel=tolerance)
    assert found.origin == pytest.approx(expected.origin, abs=10 * tolerance)
    assert np.asarray(found.b) == pytest.approx(np.asarray(expected.b), abs=10 * tolerance)


@pytest.mark.parametrize("terms", [12, None])
@pytest.mark.parametrize(("seed", "cover"), CASES)
def test_a_change_of_description_changes_the_map_only_as_it_should(seed, cover, terms):
    points = blob(np.random.default_rng(seed), cover)
    base = solver.fit(points, terms=terms).map
    x0 = base.origin[0]
    assert_same(solver.fit(points[::-1], terms=terms).map, base, 1e-6)
    assert_same(solver.fit(np.roll(points, 37, axis=0), terms=terms).map, base, 1e-6)

    mirrored = solver.fit(points * (-1, 1), terms=terms).map
    assert_same(replace(mirrored, b=mirrored.b.conj(), origin=(-mirrored.origin[0], 0)), base, 1e-6)

    scaled = solver.fit(points * 1000, terms=terms).map
    back = replace(scaled, c0=scaled.c0 / 1000, b=scaled.b / 1000, origin=(scaled.origin[0] / 1000, 0))
    assert_same(back, base, 1e-6)

    shifted = solver.fit(points + np.array([512_000, 340]), ground_level=340, terms=terms).map
    assert_same(shifted, replace(base, origin=(x0 + 512_000, 340)), 1e-6)


@pytest.mark.parametrize(("seed", "cover"), CASES)
def test_a_sampled_map_is_recovered(seed, cover):
    rng = np.random.default_rng(seed)
    depth = 1 + 2 * cover
    root = np.sqrt(depth**2 - 1)
    alpha = 1 / (depth + root)
    b = 0.04 * (1 - alpha) ** 2 * (rng.normal(size=5) + 1j * rng.normal(size=5)) / np.arange(1, 6) ** 2
    truth = solver.ConformalMap(alpha, -root, (0.7, 0.0), b)
    wall = evaluate(truth.to_dict(), alpha * np.exp(2j * np.pi * np.arange(600) / 600))
    assert_same(solver.fit(rows(wall), terms=5).map, truth, 1e-10)


@pytest.mark.parametrize(
    "points",
    [blob(np.random.default_rng(5), cover, roughness=0.2) for cover in COVERS] + [box(20, 6, 1), l_shape()],
)
def test_inverse_undoes_forward_from_the_wall_to_far_along_the_ground(points):
    fitted = solver.fit(points, max_terms=128).map
    rng = np.random.default_rng(0)
    depth = np.r_[np.ones(500), np.zeros(300), 1 - 10 ** rng.uniform(-9, 0, 700)]
    zeta = fitted.alpha**depth * np.exp(2j * np.pi * rng.random(len(depth)))
    zeta = np.r_[zeta, np.exp(1j * 10.0 ** -np.arange(1, 9))]
    assert np.abs(fitted.inverse(fitted.forward(zeta)) - zeta).max() < 1e-10


def test_forward_and_derivative_follow_the_formula():
    fitted = solver.fit(blob(np.random.default_rng(3), 0.3)).map
    wire = fitted.to_dict()
    zeta = np.outer(np.linspace(fitted.alpha, 1, 7), np.exp(1j * np.linspace(0.2, 6, 9)))
    assert fitted.forward(zeta) == pytest.approx(evaluate(wire, zeta), rel=1e-12)
    slope = (evaluate(wire, zeta + 1e-6) - evaluate(wire, zeta - 1e-6)) / 2e-6
    assert fitted.derivative(zeta) == pytest.approx(slope, rel=1e-6)
    assert solver.ConformalMap.from_dict(wire).to_dict() == wire


def test_points_outside_the_domain_give_nan():
    fitted = solver.fit(box(6, 4, 3)).map
    assert np.isnan(fitted.forward([0, 1, 1.1, fitted.alpha / 2, np.nan])).all()
    assert np.isnan(fitted.inverse([-5j, 2.9 - 5j, 1j, np.nan, np.inf])).all()


@pytest.mark.parametrize("k", [1, 2, 7, 60, 400])
def test_the_smallest_loop_is_found(k):
    # Far below the ground the wall is a hypotrochoid, which has cusps when k·|b_k| equals the radius.
    def with_share(share):
        b = np.zeros(k, complex)
        b[-1] = share * np.exp(0.3j) / k
        return Series(1e-7, -0.5e7, 0.0, b)

    assert not is_conformal(with_share(1.00001))
    assert is_conformal(with_share(0.9))


def test_the_check_agrees_with_dense_sampling_on_random_series():
    rng = np.random.default_rng(0)
    verdicts = []
    for _ in range(250):
        n, alpha = rng.integers(1, 12), rng.uniform(0.02, 0.85)
        b = (rng.normal(size=n) + 1j * rng.normal(size=n)) / np.arange(1, n + 1) ** rng.uniform(1.5, 3)
        b *= alpha * rng.uniform(0.1, 1)
        wire = solver.ConformalMap(alpha, -1.0, (0.0, 0.0), b).to_dict()
        verdicts.append((is_conformal(Series(alpha, -1.0, 0.0, b)), looks_conformal(wire)))
    assert (True, False) not in verdicts
    assert verdicts.count((False, True)) <= 3
    assert min(verdicts.count((True, True)), verdicts.count((False, False))) > 50


def test_a_wall_that_overlaps_itself_without_a_small_loop_is_refused():
    # w + b1/w + b3/w³ pinches at its waist, where the two sides pass through each other.
    series = Series(1e-7, -0.5e7, 0.0, np.array([0.85, 0, -0.2], complex))
    assert not looks_conformal(solver.ConformalMap(series.alpha, series.c0, (0, 0), series.b).to_dict())
    assert not is_conformal(series)
