"""The paper's Tables 1 and 2, as Markdown, and its two figures, in docs/images.

python -m benchmarks.paper    about four minutes, on one core
"""

import contextlib
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import solver
from solver.swarm.paper import PUBLISHED_LG_PENALTY, ellipse_points

IMAGES = Path(__file__).parent.parent / "docs" / "images"

# Set: how θ starts, whether it is sorted, the paper's outcome and its seconds on an RTX 3060.
TABLE_1 = {
    "A": ("uniform", True, "converges", 27.904),
    "B": ("random", True, "converges", 26.478),
    "C": ("uniform", False, "converges", 18.826),
    "D": ("random", False, "stalls", 19.206),
}
# n, m, and the paper's lg F and seconds.
TABLE_2 = [
    (1, 3, 8.803, 0.107),
    (1, 6, 8.686, 0.147),
    (1, 10, 8.935, 0.271),
    (2, 10, 7.747, 0.271),
    (3, 10, 6.562, 0.434),
    (5, 15, 4.268, 1.110),
    (5, 30, 4.671, 1.460),
    (10, 30, 9.065, 36.619),
    (10, 60, -0.934, 12.358),
    (10, 90, -0.739, 19.188),
    (15, 90, 10.214, 43.418),
    (15, 180, 9.500, 182.543),
]
SEEDS = range(3)


class Alone(NamedTuple):
    lg_penalty: np.ndarray  # the swarm's own, by iteration
    map: solver.ConformalMap
    seconds: float


def fly_alone(terms, samples, seed, **options):
    """One swarm without polish. It is read from the trace, which is there even if the map has loops."""
    trace, started = [], time.process_time()
    with contextlib.suppress(solver.SolverError):
        solver.fit(
            ellipse_points(samples),
            method="pso",
            terms=terms,
            seed=seed,
            pso={"polish": False, **options},
            monitor=lambda entries, _: trace.extend(entry for entry in entries if entry.stage == "swarm"),
        )
    seconds = time.process_time() - started
    return Alone(np.array([entry.lg_penalty for entry in trace]), trace[-1].snapshot, seconds)


def timed_fit(terms, samples, **fields):
    started = time.process_time()
    result = solver.fit(ellipse_points(samples), terms=terms, **fields)
    return result.fit.lg_penalty, time.process_time() - started


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells):
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def table_1():
    """Returns each set's first run."""
    print_header("Set", "`init`", "`sort`", "Paper", "s", "lg F, seeds 0 to 2", "Iterations to −0.739", "s")
    first_runs = {}
    for name, (init, sort, outcome, paper_seconds) in TABLE_1.items():
        runs = [fly_alone(10, 90, seed, init=init, sort=sort) for seed in SEEDS]
        reached = [run.lg_penalty <= PUBLISHED_LG_PENALTY for run in runs]
        print_row(
            name,
            init,
            str(sort).lower(),
            outcome,
            f"{paper_seconds:.1f}",
            ", ".join(f"{run.lg_penalty[-1]:.3f}" for run in runs),
            ", ".join(str(flags.argmax()) if flags.any() else "never" for flags in reached),
            f"{np.mean([run.seconds for run in runs]):.1f}",
        )
        first_runs[name] = runs[0]
    return first_runs


def table_2():
    print_header("n", "m", "Paper", "s", "Swarm alone", "s", "With polish", "s", "`auto`", "ms")
    for n, m, paper_lg, paper_seconds in TABLE_2:
        alone = fly_alone(n, m, seed=0)
        polished, polished_seconds = timed_fit(n, m, method="pso", seed=0)
        direct, direct_seconds = min((timed_fit(n, m) for _ in range(3)), key=lambda run: run[1])
        print_row(
            *(n, m, f"{paper_lg:.3f}", f"{paper_seconds:.2f}"),
            *(f"{alone.lg_penalty[-1]:.4f}", f"{alone.seconds:.2f}"),
            *(f"{polished:.4f}", f"{polished_seconds:.2f}"),
            *(f"{direct:.4f}", f"{1e3 * direct_seconds:.1f}"),
        )


def draw_outlines(runs):
    from matplotlib.figure import Figure

    figure, points = Figure(figsize=(8, 6), layout="constrained"), ellipse_points(90)
    for axes, (name, run) in zip(
        figure.subplots(2, 2, sharex=True, sharey=True).flat, runs.items(), strict=True
    ):
        wall = run.map.wall(2000)
        axes.plot(wall.real, wall.imag, linewidth=1, label="mapped wall")
        axes.plot(*points.T, ".", color="black", markersize=2.5, label="sample points")
        title = f"Set {name}: lg F = {run.lg_penalty[-1]:.3f}"
        axes.set(title=title, xlim=(-4.5, 4.5), ylim=(-8, -2), aspect="equal")
    figure.supxlabel("x")
    figure.supylabel("y")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(IMAGES / "paper-outlines.png", dpi=100)


def draw_convergence(runs):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    for name, run in runs.items():
        axes.plot(run.lg_penalty, label=f"set {name}")
    axes.axhline(timed_fit(10, 90)[0], color="grey", linestyle=":", label="method auto")
    axes.plot(2200, PUBLISHED_LG_PENALTY, "k*", markersize=10, label="the paper's Table 2")
    axes.set(xlabel="iteration", ylabel="lg F", title="The swarm alone: n = 10, m = 90, S = 1020")
    axes.legend()
    figure.savefig(IMAGES / "paper-convergence.png", dpi=100)


def main():
    solver.warm_up()
    IMAGES.mkdir(exist_ok=True)
    runs = table_1()
    draw_outlines(runs)
    draw_convergence(runs)
    table_2()


if __name__ == "__main__":
    main()
