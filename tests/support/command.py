"""`cavitymap fit` in this process, and small outlines whose maps are known."""

import csv
import io

import numpy as np
from typer.testing import CliRunner

from app.cli.main import cli


def run_fit(*arguments):
    return CliRunner().invoke(
        cli, ["fit", *map(str, arguments)], catch_exceptions=False, env={"COLUMNS": "999"}
    )


def circle_points(radius=3, depth=5):
    """With the defaults, α = 1/3 and c0 = −4."""
    turn = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    return np.column_stack([radius * np.sin(turn), radius * np.cos(turn) - depth])


def write_points(path, points):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, points, delimiter=",", header="x,y", comments="")
    return path


def table_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))
