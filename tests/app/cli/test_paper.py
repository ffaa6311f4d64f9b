import json
import math

import pytest
from typer.testing import CliRunner

from app.cli.main import cli


def run(*arguments):
    return CliRunner().invoke(cli, ["nonconvexity", *arguments])


def printed_penalty(coefficients, theta):
    """Eqs. 6, 8 and 13 term by term, in real arithmetic."""
    (alpha, c0, *c), m, squares = coefficients, len(theta), []
    for i, angle in enumerate(theta):
        phi, below = math.pi * (i / (m - 1) - 0.5), 1 + alpha**2 - 2 * alpha * math.cos(angle)
        x, y = -2 * c0 * alpha * math.sin(angle) / below, c0 * (1 - alpha**2) / below
        for k, term in enumerate(c, 1):
            x -= term * (alpha**k + alpha**-k) * math.sin(k * angle)
            y += term * (alpha**k - alpha**-k) * math.cos(k * angle)
        squares += [(x - 3 * math.cos(phi)) ** 2 * (0 < i < m - 1), (y - 2 * math.sin(phi) + 5) ** 2]
    return 1e10 * math.fsum(squares)


@pytest.mark.parametrize(("seed", "terms"), [(0, 10), (1, 10), (2, 1), (3, 0)])
def test_the_counter_example_breaks_convexity(seed, terms):
    found = json.loads(run("--json", f"--seed={seed}", f"--terms={terms}").stdout)
    weight, (first, second, _) = found["lambda"], found["sets"]
    for unknowns in (first, second):
        assert 0 < unknowns["C"][0] < 1
        assert unknowns["theta"] == sorted(unknowns["theta"])
        assert (len(unknowns["C"]), len(unknowns["theta"])) == (terms + 2, 90)
    between = [
        [weight * a + (1 - weight) * b for a, b in zip(first[name], second[name], strict=True)]
        for name in ("C", "theta")
    ]
    chord = sum(
        share * printed_penalty(unknowns["C"], unknowns["theta"])
        for share, unknowns in ((weight, first), (1 - weight, second))
    )
    gap = chord - printed_penalty(*between)
    assert 0 < weight < 1
    assert gap < 0
    assert found["G"] == pytest.approx(gap, rel=1e-6)


def test_the_text_gives_the_same_example_in_ascii():
    text, found = run().stdout, json.loads(run("--json").stdout)
    assert text.isascii()
    assert f"C2 = {found['sets'][1]['C']}" in text
    assert f"{found['G']:.6e} < 0" in text


@pytest.mark.parametrize("option", ["--depth=1", "--half-width=0", "--half-height=nan"])
def test_an_impossible_ellipse_is_refused(option):
    done = run(option)
    assert done.exit_code == 2
    assert "ellipse" in done.output
