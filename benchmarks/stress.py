"""An analysis beside finite elements of the same accuracy: warm, on one core, in turns.

python -m benchmarks.stress
"""

import itertools
from functools import partial

import numpy as np

import solver
from benchmarks.timing import seconds
from tests.support.elastic.finite_elements import Model
from tests.support.elastic.mesh import Grading, mesh_ground
from tests.support.elastic.sections import D_SHAPE, GROUND, LINING, SIDE_DRIFT, scale_of, wall_at
from tests.support.shapes import rows

UNLINED = {"ground": GROUND}
ACCURACY = 0.01
ROUNDS = 15
# Every combination is tried.
GRADINGS = Grading(
    wall=(0.03, 0.06), corner=(5e-5, 2e-4), growth=(0.12, 0.17, 0.25, 0.35), spread=(0.3, 0.5, 0.7, 1)
)


def error_of(z, hoop, lengths, truth):
    """Over the scale, away from corners."""
    clear = D_SHAPE.clear_of_corners(z)
    exact = wall_at(truth, z[clear])["hoop"]
    return np.abs(hoop[clear] - exact).max() / scale_of(exact, lengths[clear])


def by_elements(grading):
    """From the outline to hoop stress: mesh, assembly, solution and recovery."""
    model = Model(D_SHAPE, UNLINED, mesh_ground([D_SHAPE], grading))
    return model, model.walls[0].hoop()


def cheapest_mesh(truth):
    """The unknowns, error and grading of the smallest mesh that reaches ACCURACY."""
    found = []
    for sizes in itertools.product(*GRADINGS):
        model, hoop = by_elements(Grading(*sizes))
        error = error_of(model.walls[0].z, hoop, np.abs(model.walls[0].tangent), truth)
        if error <= ACCURACY:
            found.append((2 * len(model.nodes), error, Grading(*sizes)))
    return min(found)


def against_elements(points):
    truth = solver.fit(**D_SHAPE.profile, fit_for="stress", terms=2048, analysis=UNLINED).analysis
    unknowns, their_error, grading = cheapest_mesh(truth)
    ours, theirs = partial(solver.fit, points, analysis=UNLINED), partial(by_elements, grading)
    wall = ours().analysis.wall(2000)
    our_error = error_of(wall["x"] + 1j * wall["y"], wall["hoop"], np.ones(2000), truth)
    fast, slow = np.array([(seconds(ours, 5), seconds(theirs, 1)) for _ in range(ROUNDS)]).T
    print(f"Map, solution, uncertainty and summary: {np.median(fast) * 1e3:.1f} ms, error {our_error:.2%}")
    print(f"Finite elements, {unknowns} unknowns: {np.median(slow) * 1e3:.0f} ms, error {their_error:.2%}")
    print(f"Ratio {np.median(slow / fast):.1f}")


def lined(points):
    analysis = UNLINED | {"lining": LINING}
    for name, profile in (("D-shape", {"points": points}), ("asymmetric side drift", SIDE_DRIFT.profile)):
        print(f"Lined {name}: {seconds(partial(solver.fit, **profile, analysis=analysis), 15) * 1e3:.0f} ms")


def fields(points):
    """Each from a stored result, as a route does it."""
    stored, rng = solver.fit(points, analysis=UNLINED).to_dict(), np.random.default_rng(0)
    wall = D_SHAPE.at(rng.uniform(0, D_SHAPE.starts[-1], 100_000)) - D_SHAPE.centroid
    places = {
        "over three sizes of ground": rng.uniform((-15, -30), (15, 0), (100_000, 2)),
        "within 2% of the size of the wall": rows(D_SHAPE.centroid + wall * rng.uniform(1, 1.04, 100_000)),
    }
    for name, where in places.items():
        took = seconds(
            lambda at=where: solver.restore_analysis(stored, points, analysis=UNLINED).field(at), 3
        )
        print(f"100,000 field points {name}: {took:.2f} s")


if __name__ == "__main__":
    outline = rows(D_SHAPE.sampled(500))
    against_elements(outline)
    lined(outline)
    fields(outline)
