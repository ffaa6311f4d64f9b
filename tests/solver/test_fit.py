import json
from functools import cache

import numpy as np
import pytest

import solver
from tests.support.judge import evaluate, hausdorff, looks_conformal
from tests.support.shapes import blob, box, d_shape, l_shape, paper_ellipse

SHAPES = {
    "box": box(6, 4, 3),
    "shallow box": box(20, 6, 1),
    "deep box": box(10, 30, 600),
    "d-shape": d_shape(),
    "triangle": np.array([(-3, -9), (4, -8), (0, -3)], float),
    "thin cover": blob(np.random.default_rng(1), 0.02),
}


@cache
def default_fit(name):
    return solver.fit(SHAPES[name], join="straight")


def codes(result):
    return [note.code for note in result.notes]


@pytest.mark.parametrize("name", SHAPES)
def test_the_default_fit_meets_the_tolerance_and_reports_its_true_error(name):
    result = default_fit(name)
    wire = json.loads(json.dumps(result.to_dict(), allow_nan=False))["map"]
    assert looks_conformal(wire)
    assert result.fit.max_error <= 1e-3 * np.ptp(SHAPES[name], axis=0).max()
    assert result.fit.max_error == pytest.approx(hausdorff(wire, SHAPES[name]), rel=0.03)
    assert 0 < result.fit.rms_error < result.fit.max_error


@pytest.mark.parametrize("name", SHAPES)
def test_least_squares_with_one_term_fewer_misses(name):
    fewest = default_fit(name).map.terms
    assert not solver.fit(SHAPES[name], join="straight", terms=fewest - 1).fit.tolerance_met


@pytest.mark.parametrize(("shape", "alpha"), [(box(6, 4, 3), 0.30519), (box(20, 6, 1), 0.77859)])
def test_boxes_have_their_known_modulus(shape, alpha):
    assert solver.fit(shape).map.alpha == pytest.approx(alpha, abs=2e-4)


@pytest.mark.parametrize("terms", [1, 3, 16, 64, 128])
@pytest.mark.parametrize("shape", [box(20, 6, 1), l_shape()])
def test_fixed_terms_stay_conformal_at_corners(shape, terms):
    result = solver.fit(shape, terms=terms)
    assert result.map.terms == terms
    assert looks_conformal(result.map.to_dict())
    assert result.fit.max_error == pytest.approx(hausdorff(result.map.to_dict(), shape), rel=0.03)


def test_a_miss_says_where_and_what_helps():
    result = solver.fit(l_shape(), max_terms=64)
    assert (result.fit.tolerance_met, result.fit.stop_reason) == (False, "max_terms")
    assert result.fit.worst_point == pytest.approx((1, -6), abs=0.2)
    assert "fillet" in result.notes[-1].message


def test_points_are_added_only_where_they_are_too_sparse():
    assert "points_added" in codes(solver.fit(d_shape(), terms=16))
    assert "points_added" not in codes(solver.fit(paper_ellipse(30), terms=10))


def test_the_correspondence_follows_the_input_order():
    points = blob(np.random.default_rng(2), 0.5)[::-1]
    result = solver.fit(points, terms=6)
    on_wall = evaluate(result.map.to_dict(), result.map.alpha * np.exp(1j * result.correspondence.theta))
    assert np.abs(on_wall - points @ (1, 1j)) == pytest.approx(result.correspondence.residual, abs=1e-9)
    assert result.fit.lg_penalty == pytest.approx(np.log10(1e10 * (result.correspondence.residual**2).sum()))


def test_theta_runs_from_the_invert_to_the_crown():
    theta = solver.fit(paper_ellipse(30), terms=5).correspondence.theta
    assert theta[[0, -1]] == pytest.approx([0, np.pi], abs=1e-9)
    assert (np.diff(theta) > 0).all()


def test_the_monitor_sees_the_whole_trace_and_can_stop_the_fit():
    seen = []
    result = solver.fit(d_shape(), monitor=lambda entries, progress: seen.extend(entries))
    assert tuple(seen) == result.trace
    assert [entry.iteration for entry in seen] == list(range(len(seen)))

    def stop(entries, progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solver.fit(d_shape(), monitor=stop)


def test_the_time_limit_ends_a_fit():
    with pytest.raises(solver.SolverError) as caught:
        solver.fit(d_shape(), time_limit=1e-9)
    assert caught.value.code == "time_limit"
