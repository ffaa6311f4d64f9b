"""Analyses beside finite elements of the same accuracy, and the cost of their parts: warm, on one core.

python -m benchmarks.stress
"""

import itertools
from functools import partial

import numpy as np

import solver
from benchmarks.timing import seconds
from tests.support.elastic.finite_elements import Model, mesh_site
from tests.support.elastic.mesh import Grading, Section
from tests.support.elastic.sections import D_SHAPE, GROUND, LINING, SIDE_DRIFT, circle, scale_of
from tests.support.shapes import rows

ACCURACY = 0.01
ROUNDS = 15
# Every combination is a candidate.
GRADINGS = Grading(
    wall=(0.015, 0.03, 0.06), corner=(5e-5, 2e-4), growth=(0.12, 0.17, 0.25), spread=(0.3, 0.5, 0.7, 1)
)

BORE = circle(3.1, -14j)
# Four arcs, 11 wide.
OVAL = Section(
    np.array([1, -1, -1, 1]) * 4.475 + np.array([1, 1, -1, -1]) * 2.475j - 13.5j, [np.tan(np.pi / 8)] * 4
)
UNLINED = {"ground": GROUND}
RING = LINING | {"relaxation": 0.3}
LINED = UNLINED | {"lining": RING}
# Each has its section, the number of points that we are given, and its analysis.
AGAINST_ELEMENTS = {
    "D-shape": (D_SHAPE, 500, UNLINED),
    "Bare twins": (OVAL, 240, UNLINED | {"neighbours": [{"offset": [15, 0]}]}),
    "Second bore": (BORE, 240, LINED | {"neighbours": [{"offset": [9, 0], "stage": 2, "lining": RING}]}),
}


def analyser(section, analysis, points=240):
    return partial(solver.fit, rows(section.sampled(points)), analysis=analysis)


def in_turns(*works):
    """The seconds that each takes, a row for each round."""
    return np.array([[seconds(work, 1) for work in works] for _ in range(ROUNDS)])


def by_elements(section, analysis, grading):
    """From the outline to each wall's stress or forces: mesh, assembly, solution and recovery."""
    model = Model(section, analysis, mesh_site(section, analysis, grading))
    return [
        {"z": wall.ring_z, "thrust": wall.frame.thrust, "moment": wall.frame.moment}
        if wall.frame
        else {"z": wall.z, "hoop": wall.hoop()}
        for wall in model.walls
    ]


def walls_of(analysis, points):
    walls = [analysis.wall(points, opening=index) for index in range(len(analysis.openings))]
    return [
        {"z": wall["x"] + 1j * wall["y"]}
        | {name: wall[name] for name in (("thrust", "moment") if "thrust" in wall else ("hoop",))}
        for wall in walls
    ]


def error_of(section, walls, truths):
    """Over each quantity's peak. With sharp corners it is away from them, and over the 90th percentile."""
    errors = []
    for wall, truth in zip(walls, truths, strict=True):
        clear, centre = section.clear_of_corners(wall["z"]), truth["z"].mean()
        for name in wall.keys() - {"z"}:
            bearings = np.angle(wall["z"][clear] - centre), np.angle(truth["z"] - centre)
            exact = np.interp(*bearings, truth[name], period=2 * np.pi)
            whole = truth[name][section.clear_of_corners(truth["z"])]
            scale = scale_of(whole, np.ones(len(whole))) if len(section.corners) else np.abs(whole).max()
            errors.append(np.abs(wall[name][clear] - exact).max() / scale)
    return max(errors)


def cheapest_mesh(section, analysis, truths):
    """The unknowns, error and grading of the smallest mesh that reaches ACCURACY."""
    gradings = itertools.starmap(Grading, itertools.product(*GRADINGS))
    by_size = {mesh_site(section, analysis, each).mesh.doflocs.size: each for each in gradings}
    for unknowns, grading in sorted(by_size.items()):
        if (error := error_of(section, by_elements(section, analysis, grading), truths)) <= ACCURACY:
            return unknowns, error, grading
    raise SystemExit("No mesh reaches the accuracy. Add finer gradings.")


def against_elements(name, section, points, analysis):
    terms = 2048 if len(section.corners) else 512
    truths = walls_of(
        solver.fit(**section.profile, fit_for="stress", terms=terms, analysis=analysis).analysis, 20_000
    )
    unknowns, their_error, grading = cheapest_mesh(section, analysis, truths)
    ours = analyser(section, analysis, points)
    our_error = error_of(section, walls_of(ours().analysis, 2000), truths)
    fast, slow = in_turns(ours, partial(by_elements, section, analysis, grading)).T
    print(
        f"{name}: {np.median(fast) * 1e3:.1f} ms, error {our_error:.2%}. "
        f"Finite elements with {unknowns} unknowns: {np.median(slow) * 1e3:.0f} ms, error {their_error:.2%}. "
        f"Ratio {np.median(slow / fast):.1f}"
    )


def linings():
    wet_rock = {"ground": GROUND | {"youngs_modulus": 5e6}, "water": {"depth": 2}}
    for name, section in (("oval", OVAL), ("D-shape", D_SHAPE), ("asymmetric side drift", SIDE_DRIFT)):
        rings = (RING | {"interface": each, "relaxation": 0.9} for each in ("bonded", "slip", "gap"))
        times = in_turns(*(analyser(section, wet_rock | {"lining": ring}) for ring in rings))
        bonded, slip, gap = np.median(times, axis=0) * 1e3
        print(f"Lined {name} in wet rock: bonded {bonded:.0f} ms, slip {slip:.0f} ms, gap {gap:.0f} ms")


def growth():
    counts = np.array([1, 2, 3, 5, 9])
    for name, staged in (("dug together", False), ("dug one by one", True)):
        bores = [
            {"offset": [9 * n, 0], "lining": RING, "stage": 1 + staged * n} for n in range(1, counts[-1])
        ]
        times = [seconds(analyser(BORE, LINED | {"neighbours": bores[: count - 1]}), 3) for count in counts]
        listed = ", ".join(
            f"{count} in {took * 1e3:.0f} ms" for count, took in zip(counts, times, strict=True)
        )
        power = np.polyfit(np.log(counts[2:]), np.log(times[2:]), 1)[0]
        print(f"Lined bores {name}: {listed}. From 3 on, time grows as the power {power:.1f}")


def checks():
    bars = {"inner_mm2_per_m": 1005, "outer_mm2_per_m": 754, "axis_distance": 0.05}
    concrete = {"lining": RING | {"concrete": {"strength": 30_000, "reinforcement": bars}}}
    shield = LINED | {"neighbours": [{"offset": [12, 0], "stage": 2, "volume_loss": {"percent": 1}}]}
    buildings = {"buildings": [{"start": x, "end": x + 18, "height": 9} for x in (-20, 0, 20)]}
    for name, section, analysis, added in (
        ("Capacity of a circle", BORE, LINED, concrete),
        ("Capacity of a D-shape", D_SHAPE, LINED, concrete),
        ("Capacity and three buildings, for two bores", BORE, shield, concrete | buildings),
    ):
        plain, checked = in_turns(analyser(section, analysis), analyser(section, analysis | added)).T
        print(f"{name}: adds {np.median(checked / plain) - 1:.1%} to {np.median(plain) * 1e3:.1f} ms")


def fields():
    """Each from a stored result, as a route does it."""
    points = rows(D_SHAPE.sampled(500))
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
    for name, case in AGAINST_ELEMENTS.items():
        against_elements(name, *case)
    linings()
    growth()
    checks()
    fields()
