"""A whole drive: 1,000 varied sections of 500 points, from one command to one CSV.

python -m benchmarks.drive [--sections N] [--case NAME ...] [-- more flags of cavitymap fit]
"""

import argparse
import csv
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

OUTPUT = Path(__file__).parent / "output" / "drive"
POINTS = 500
GROUND = "--unit-weight 20 --k0 0.5 --youngs-modulus 1e5 --poisson-ratio 0.3"
LINING = "--lining-thickness 0.3 --lining-youngs-modulus 3e7 --lining-poisson-ratio 0.2"
# What each case reads, and its flags.
CASES = {
    "map": ("sections", ""),
    "analysis": ("sections", GROUND),
    "one-file": ("all-sections.csv", GROUND),
    "volume-loss": ("sections", f"{GROUND} --volume-loss 1"),
    "lined": ("sections", f"{GROUND} {LINING}"),
}


def horseshoe(rng):
    """An arch on walls that lean in, over a curved invert."""
    spread, rise = rng.uniform(0.75, 0.95), rng.uniform(0.5, 0.9)
    along = np.linspace(0, 1, 400, endpoint=False)
    wall = 1 - (1 - spread) * along**2 - 1j * rise * along
    invert = spread * (2 * along - 1) - 1j * (rise + rng.uniform(0.2, 0.8) * along * (1 - along))
    right_wall = np.append(wall, spread - 1j * rise)[:0:-1]
    return np.concatenate([np.exp(1j * np.pi * along), -wall.conj(), invert, right_wall])


def d_shape(rng):
    floor = -1j * rng.uniform(0.2, 0.9)
    return np.append(np.exp(1j * np.linspace(0, np.pi, 2000)), [floor - 1, floor + 1])


def rounded_box(rng):
    """Listed from the crown, so that the points are symmetric too."""
    turn = np.linspace(0.5, 2.5, 4000, endpoint=False) * np.pi
    power = rng.uniform(2, 8)
    radius = (np.abs(np.cos(turn)) ** power + np.abs(np.sin(turn)) ** power) ** (-1 / power)
    return radius * (np.cos(turn) + 1j * rng.uniform(0.5, 1) * np.sin(turn))


def over_break(rng):
    """A blasted horseshoe: bumps of a few percent, with no symmetry."""
    design = horseshoe(rng)
    waves = np.arange(2, 13)
    bumps = np.cos(np.outer(np.angle(design), waves) + rng.uniform(0, 2 * np.pi, len(waves)))
    return design * (1 + bumps @ (rng.uniform(0, 0.04, len(waves)) / np.sqrt(waves)))


def section(rng, shape):
    """The shape at equal steps of length, 6 to 16 m wide, under 3 to 60 m of cover, rounded to 0.1 mm."""
    outline = shape(rng) * rng.uniform(3, 8)
    outline = np.append(outline, outline[0])
    length = np.append(0, np.cumsum(np.abs(np.diff(outline))))
    points = np.interp(np.linspace(0, length[-1], POINTS, endpoint=False), length, outline)
    points += rng.uniform(-20, 20) - 1j * (points.imag.max() + 3 * 20 ** rng.uniform())
    return np.column_stack([points.real, points.imag]).round(4)


def write_inputs(count):
    """The same sections as a file each, and as one file with a chainage column."""
    shutil.rmtree(OUTPUT, ignore_errors=True)
    (OUTPUT / "sections").mkdir(parents=True)
    rng = np.random.default_rng(5)
    shapes = (horseshoe, d_shape, rounded_box, over_break)
    layout = {"fmt": "%.4f", "delimiter": ",", "comments": ""}
    rows = []
    for number in range(count):
        shape = shapes[number % len(shapes)]
        points = section(rng, shape)
        np.savetxt(OUTPUT / "sections" / f"{number}-{shape.__name__}.csv", points, header="x,y", **layout)
        rows.append(np.column_stack([np.full(POINTS, 5.0 * number), points]))
    np.savetxt(OUTPUT / "all-sections.csv", np.vstack(rows), header="chainage,x,y", **layout)


def cpu_of_children():
    times = os.times()
    return times.children_user + times.children_system


def run_case(name, more_flags):
    source, flags = CASES[name]
    table = OUTPUT / f"{name}.csv"
    command = [sys.executable, "-m", "app", "fit", OUTPUT / source, "--csv", table, *flags.split()]
    started, cpu_before = time.perf_counter(), cpu_of_children()
    subprocess.run([*command, *more_flags], stdout=subprocess.DEVNULL)
    elapsed, cpu = time.perf_counter() - started, cpu_of_children() - cpu_before

    with table.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    fitted = [row for row in rows if row["terms"]]
    terms = [int(row["terms"]) for row in fitted]
    solving = sum(float(row["seconds"]) for row in fitted)
    met = sum(row["tolerance_met"] == "true" for row in rows)
    warned = sum(bool(row["warnings"]) for row in rows)
    print(f"{name:12}{elapsed:9.1f}{cpu:7.1f}{solving:10.1f}{f'{met}/{len(rows)}':>15}{warned:8}", end="")
    print(f"{np.median(terms):14g}{max(terms):6}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=1000)
    parser.add_argument("--case", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("flags", nargs="*")
    arguments = parser.parse_args()

    write_inputs(arguments.sections)
    # Compiling is paid once on a computer, and is no part of these figures.
    subprocess.run([sys.executable, "-c", "import solver; solver.warm_up()"], check=True)
    print("Seconds. CPU and the time in the solver are summed over the processes.")
    print("case          elapsed    CPU in solver  met tolerance  warned  median terms  most")
    for name in arguments.case:
        run_case(name, arguments.flags)


if __name__ == "__main__":
    main()
