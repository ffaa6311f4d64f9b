"""`cavitymap fit` in this process, and the files that it reads and writes."""

import csv
import io

import numpy as np
from typer.testing import CliRunner

from app.cli.main import cli


def run_fit(*arguments):
    return CliRunner().invoke(
        cli, ["fit", *map(str, arguments)], catch_exceptions=False, env={"COLUMNS": "999"}
    )


def write_points(path, points):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, points, delimiter=",", header="x,y", comments="")
    return path


def table_rows(content, separator=","):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=separator))
