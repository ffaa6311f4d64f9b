"""`cavitymap fit` in this process, and the files that it reads and writes."""

import csv
import io
from unittest import mock

import numpy as np
from typer.testing import CliRunner

from app.cli.main import cli
from tests.support.preloaded import preloaded_context

BOW_TIE = [(0, -5), (2, -3), (2, -5), (0, -2.5)]
GROUND = {"unit_weight": 20, "k0": 1, "youngs_modulus": 1e5, "poisson_ratio": 0.25}


def run_fit(*arguments):
    """Its pool's processes are preloaded. The tests that run the real command start them from nothing."""
    with mock.patch("multiprocessing.get_context", return_value=preloaded_context()):
        return CliRunner().invoke(
            cli, ["fit", *map(str, arguments)], catch_exceptions=False, env={"COLUMNS": "999"}
        )


def write_points(path, points):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, points, delimiter=",", header="x,y", comments="")
    return path


def write_sections(path, sections):
    """One table of several outlines, from a mapping of chainages to points."""
    rows = (f"{chainage},{x:.6f},{y:.6f}\n" for chainage, points in sections.items() for x, y in points)
    path.write_text("chainage,x,y\n" + "".join(rows))
    return path


def table_rows(content, separator=","):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=separator))
