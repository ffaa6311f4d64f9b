"""`method="pso"` through `fit`."""

import itertools

import numpy as np
import pytest
import shapely

from solver import InputError, SolverError, check_request, fit
from tests.support import shapes

QUICK = {"max_iterations": 100, "population": 64}


def swarm_fit(points, pso=QUICK, seed=0, **fields):
    return fit(points, method="pso", seed=seed, pso=pso, **fields)


def steps(result):
    return [(entry.stage, entry.lg_penalty) for entry in result.trace]


def stages(result):
    return [stage for stage, _ in itertools.groupby(entry.stage for entry in result.trace)]


def test_the_swarm_alone_beats_the_papers_result():
    result = swarm_fit(shapes.paper_ellipse(90), {"polish": False})
    assert stages(result) == ["swarm", "check"]
    assert result.trace[-2].lg_penalty == pytest.approx(-0.7594, abs=1e-3)
    assert result.map.terms == 10
    assert (result.map.alpha, result.map.c0) == pytest.approx((0.25691801324291, -4.491719417945), abs=1e-6)
    assert result.fit.stop_reason == "stalled"
    assert "resampled" not in [note.code for note in result.notes]


@pytest.mark.parametrize(("n", "m", "optimum"), shapes.OPTIMA)
def test_polish_reaches_the_optimum_of_table_2_even_from_a_poor_swarm(n, m, optimum):
    result = swarm_fit(shapes.paper_ellipse(m), terms=n)
    assert result.fit.lg_penalty == pytest.approx(optimum, abs=2e-4)
    assert result.fit.stop_reason == "converged"


def test_the_defaults_rescue_a_row_where_the_paper_stalled():
    result = swarm_fit(shapes.paper_ellipse(30), {})
    assert result.fit.lg_penalty == pytest.approx(-1.2339, abs=2e-4)
    assert stages(result)[:2] == ["swarm", "polish"]
    assert "restart" in stages(result)


def test_three_points_and_one_term_fit_exactly():
    assert swarm_fit(shapes.paper_ellipse(3), {}, terms=1).fit.lg_penalty < -15


@pytest.mark.parametrize(("radius", "depth"), [(2, 3), (2, 5), (2, 2000), (2000, 5000), (2e-3, 5e-3)])
def test_the_swarm_alone_finds_a_circle_at_any_depth_and_in_any_unit(radius, depth):
    points = shapes.circle(radius, depth, 720)
    found = swarm_fit(points, {"polish": False, "samples": 12}, terms=2, join="smooth").map
    root = np.sqrt(depth**2 - radius**2)
    assert (found.alpha, found.c0) == pytest.approx((radius / (depth + root), -root), rel=1e-5)


def test_the_swarm_alone_recovers_complex_coefficients():
    alpha, c0, c, x0 = 0.2, -6, np.array([0.05 + 0.08j, -0.004j]), 40
    zeta, k = alpha * np.exp(2j * np.pi * np.arange(24) / 24)[:, None], np.array([1, 2])
    z = x0 + 1j * c0 * (1 + zeta[:, 0]) / (1 - zeta[:, 0]) + 1j * (zeta**k @ c - zeta**-k @ c.conj())
    found = swarm_fit(shapes.rows(z), {"polish": False}, terms=2).map
    assert (found.alpha, found.c0, found.origin[0]) == pytest.approx((alpha, c0, x0), abs=1e-6)
    np.testing.assert_allclose(np.asarray(found.c), c, atol=1e-6)


@pytest.mark.parametrize(
    ("points", "error"),
    [
        (shapes.d_shape(600), 0.01),
        (shapes.box(8, 5, 4), 0.01),
        (shapes.box(20, 6, 1), 0.1),
        (shapes.l_shape(), 0.15),
        *((shapes.blob(np.random.default_rng(seed), 0.2 * 4**seed, 500), 0.03) for seed in range(3)),
    ],
)
def test_any_outline_gets_a_simple_wall_and_an_error_measured_on_all_of_it(points, error):
    result = swarm_fit(points, terms=16, join="straight")
    wall = shapely.LinearRing(shapes.rows(result.map.wall(4000)))
    outline = shapely.segmentize(shapely.LinearRing(points), 0.02)
    assert wall.is_simple
    assert result.fit.max_error == pytest.approx(shapely.hausdorff_distance(wall, outline), rel=0.05)
    assert result.fit.max_error < error * np.ptp(points, axis=0).max()
    assert "resampled" in [note.code for note in result.notes]


def test_a_seed_gives_one_result_whatever_the_threads():
    first, *others = (swarm_fit(shapes.d_shape(), seed=7, threads=threads) for threads in (1, 2, 5))
    for other in others:
        assert other.map.to_dict() == first.map.to_dict()
        assert steps(other) == steps(first)
    assert steps(swarm_fit(shapes.d_shape(), seed=8))[:100] != steps(first)[:100]


def test_the_trace_arrives_in_batches_with_occasional_snapshots():
    calls = []
    options = {"polish": False, "max_iterations": 900}
    result = swarm_fit(shapes.paper_ellipse(10), options, terms=2, monitor=lambda *call: calls.append(call))
    assert [entry for entries, _ in calls for entry in entries] == list(result.trace)
    assert max(len(entries) for entries, _ in calls) <= 25
    assert len({progress for _, progress in calls}) > 30
    assert (np.diff([entry.lg_penalty for entry in result.trace[:-1]]) <= 0).all()
    snapshots = [entry.snapshot for entry in result.trace if entry.snapshot]
    assert 20 <= len(snapshots) <= 31
    assert snapshots[-1].to_dict() == result.map.to_dict()
    assert (result.fit.iterations, result.fit.stop_reason) == (900, "max_iterations")


@pytest.mark.parametrize(("omega", "stop_reason"), [(1, "stalled"), (1e30, "max_iterations")])
def test_a_stall_is_a_gain_in_f_below_vtr(omega, stop_reason):
    options = {"polish": False, "omega": omega, "vtr": 1e3, "patience": 290, "max_iterations": 310}
    assert swarm_fit(shapes.paper_ellipse(10), options, terms=0).fit.stop_reason == stop_reason


def test_a_large_swarm_can_be_cancelled_within_its_first_iteration():
    class Cancelled(Exception):
        pass

    seen = []

    def monitor(entries, _):
        seen.append(len(entries))
        if len(seen) == 30:
            raise Cancelled

    with pytest.raises(Cancelled):
        swarm_fit(
            shapes.paper_ellipse(90), {"population": 20_000, "samples": 500}, terms=128, monitor=monitor
        )
    assert not any(seen)


def test_the_time_limit_ends_a_swarm():
    with pytest.raises(SolverError) as caught:
        swarm_fit(shapes.paper_ellipse(180), {"max_iterations": 50_000}, time_limit=0.2)
    assert caught.value.code == "time_limit"


def test_a_swarm_that_ends_in_loops_fails_and_keeps_its_trace():
    trace, options = [], {"polish": False, "max_iterations": 2, "alpha_max": 0.22}
    with pytest.raises(SolverError) as caught:
        swarm_fit(shapes.paper_ellipse(90), options, monitor=lambda entries, _: trace.extend(entries))
    assert caught.value.code == "not_conformal"
    assert len(trace) == 2


def test_polish_survives_a_swarm_whose_every_penalty_overflows():
    options = {"max_iterations": 2, "population": 8, "alpha_min": 1e-9, "alpha_max": 1e-8, "restarts": 0}
    assert swarm_fit(shapes.paper_ellipse(180), options, terms=64).fit.conformal


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({"pso": {"population": 1_000_000}}, "swarm_too_large", "population"),
        ({"pso": {"samples": 4096}}, "swarm_too_large", "population"),
        ({"pso": {"samples": 11}}, "too_few_samples", "samples"),
        ({"terms": 129}, "too_many_terms", "terms"),
        ({"pso": {"alpha_max": 0.1}}, "empty_bounds", "alpha_max"),
        ({"pso": {"inertia_start": -1}}, "bad_option", "inertia_start"),
        ({"pso": {"particles": 100}}, "bad_option", "particles"),
    ],
)
def test_a_swarm_that_cannot_fly_is_refused_before_it_starts(fields, code, field):
    with pytest.raises(InputError) as caught:
        check_request(shapes.paper_ellipse(90), method="pso", **fields)
    assert (caught.value.code, caught.value.path[-1]) == (code, field)
