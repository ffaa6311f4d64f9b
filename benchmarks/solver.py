"""Speed and memory of the default method: warm, on one core, the check included.

python -m benchmarks.solver [FOLDER]    FOLDER holds closed outlines as CSV files with an x,y header
"""

import subprocess
import sys
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from scipy.optimize import least_squares

import solver
from benchmarks.timing import seconds
from tests.support import shapes


def scipy_baseline(points, n):
    """What a user would write: Levenberg–Marquardt over all m + n unknowns, from Eq. 9. Returns lg F."""
    m, k = len(points), np.arange(1, n + 1)

    def residuals(unknowns):
        alpha, c0, c = unknowns[0], unknowns[1], unknowns[2 : n + 2]
        theta = np.r_[0, unknowns[n + 2 :], np.pi]
        angles, below = np.outer(theta, k), 1 + alpha**2 - 2 * alpha * np.cos(theta)
        x = -2 * c0 * alpha * np.sin(theta) / below - np.sin(angles) @ (c * (alpha**k + alpha**-k))
        y = c0 * (1 - alpha**2) / below + np.cos(angles) @ (c * (alpha**k - alpha**-k))
        return np.r_[(x - points[:, 0])[1:-1], y - points[:, 1]]

    radius, depth = np.ptp(points[:, 1]) / 2, -(points[0, 1] + points[-1, 1]) / 2
    alpha = radius / (depth + np.sqrt(depth**2 - radius**2))
    c0 = -depth * (1 - alpha**2) / (1 + alpha**2)
    start = np.r_[alpha, c0, np.zeros(n), np.linspace(0, np.pi, m)[1:-1]]
    return np.log10(2e10 * least_squares(residuals, start, method="lm", x_scale="jac").cost)


def paper_case():
    points = shapes.paper_ellipse(90)
    ours, theirs = partial(solver.fit, points, terms=10), partial(scipy_baseline, points, 10)
    fast, slow = seconds(ours, 300), seconds(theirs, 7)
    print(f"Paper's case: {fast * 1e3:.2f} ms (lg F {ours().fit.lg_penalty:.4f})")
    print(f"SciPy: {slow * 1e3:.1f} ms (lg F {theirs():.4f}); ratio {slow / fast:.0f}\n")


def default_fits(folder):
    if folder:
        outlines = {
            p.stem: np.loadtxt(p, delimiter=",", skiprows=1) for p in sorted(Path(folder).glob("*.csv"))
        }
    else:
        outlines = {
            "box": shapes.box(6, 4, 3),
            "shallow box": shapes.box(20, 6, 1),
            "d-shape": shapes.d_shape(),
            "l-shape": shapes.l_shape(),
            "blob": shapes.blob(np.random.default_rng(0), 0.5),
        }
    times = []
    for name, points in outlines.items():
        work = partial(solver.fit, points, join="straight")
        result = work()
        times.append(seconds(work, 5))
        error = result.fit.max_error / np.ptp(points, axis=0).max()
        print(f"{name:22}{result.map.terms:4} terms  {error:.1e} of size {times[-1] * 1e3:7.1f} ms")
    print(f"Median {np.median(times) * 1e3:.1f} ms; slowest {max(times):.2f} s\n")


def dense_outlines():
    for noise in (0, 5e-4):
        for count in (10_000, 30_000, 100_000):
            rng = np.random.default_rng(0)
            points = shapes.blob(rng, 0.5, count)
            points += (points - points.mean(axis=0)) * noise * rng.normal(size=(count, 1))
            took = seconds(partial(solver.fit, points), 1)
            resident = psutil.Process().memory_info().rss
            tracemalloc.start()
            terms = solver.fit(points).map.terms
            peak = resident + tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(
                f"{count:7} points, noise {noise:g}: {terms:3} terms, {took:.2f} s, "
                f"{took / count * 1e6:.1f} µs a point, at most {peak / 1e6:.0f} MB"
            )
    print()


def command_start():
    command = [sys.executable, "-m", "app", "fit", "examples/horseshoe.csv", "--json"]
    took = seconds(partial(subprocess.run, command, check=True, capture_output=True), 5)
    print(f"A second `cavitymap fit`, start to end: {took:.2f} s")


if __name__ == "__main__":
    paper_case()
    default_fits(sys.argv[1] if len(sys.argv) > 1 else None)
    dense_outlines()
    command_start()
