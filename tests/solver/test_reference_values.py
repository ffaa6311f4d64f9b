import numpy as np
import pytest

import solver
from tests.support.shapes import OPTIMA, circle, paper_ellipse


@pytest.mark.parametrize(("n", "m", "optimum"), OPTIMA)
def test_the_optimum_is_reached(n, m, optimum):
    assert solver.fit(paper_ellipse(m), terms=n).fit.lg_penalty == pytest.approx(optimum, abs=0.005)


def test_three_points_are_fitted_exactly():
    assert solver.fit(paper_ellipse(3), terms=1).correspondence.residual.max() < 1e-12


def test_the_ellipse_converges_to_its_known_coefficients():
    fitted = solver.fit(paper_ellipse(180), terms=24).map
    assert fitted.alpha == pytest.approx(0.25691801324291, abs=1e-9)
    assert fitted.c0 == pytest.approx(-4.491719417945, abs=1e-9)
    assert fitted.c.re[0] == pytest.approx(-0.120620927653, abs=1e-9)
    assert not fitted.c.im.any()


@pytest.mark.parametrize("depth", [2.08, 3, 10, 4002])
@pytest.mark.parametrize("terms", [None, 0, 4])
@pytest.mark.parametrize("as_arcs", [False, True])
def test_a_circle_has_its_closed_form(depth, terms, as_arcs):
    if as_arcs:
        fitted = solver.fit([(2, -depth), (-2, -depth)], bulges=[1, 1], terms=terms).map
    else:
        fitted = solver.fit(circle(2, depth, 256), terms=terms).map
    root = np.sqrt(depth**2 - 4)
    assert fitted.terms == (terms or 0)
    assert fitted.alpha == pytest.approx(2 / (depth + root), abs=1e-12)
    assert fitted.c0 == pytest.approx(-root, rel=1e-12)
    assert np.abs(fitted.c).max(initial=0) < 1e-12
