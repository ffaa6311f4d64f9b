"""The worked example and the pages on stress and sites run, and print what the manual shows."""

import json
import re
import shlex
import shutil
import sys

import numpy as np
import pytest

from tests.support.command import run_fit, table_rows
from tests.support.elastic.finite_elements import Model
from tests.support.elastic.mesh import Section
from tests.support.processes import ROOT, output_of


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def squeezed(text):
    """The manual narrows the columns, and an estimate of error may move with the libraries' rounding."""
    return " ".join(re.sub(r"\+/- \S+", "", text).split())


def test_the_worked_example_prints_what_is_shown_and_agrees_with_finite_elements(tmp_path, monkeypatch):
    folder = shutil.copytree(ROOT / "examples", tmp_path / "examples") / "road-tunnel"
    monkeypatch.chdir(folder)
    for shown, name in zip(blocks("worked-example.md", "toml"), ("ground.toml", "street.toml"), strict=True):
        assert shown in (folder / name).read_text(encoding="utf-8")
    for session in blocks("worked-example.md", "console"):
        command, *shown = session.replace("\\\n", "").splitlines()
        printed = squeezed(run_fit(*shlex.split(command)[3:]).output)
        assert [line for line in shown if squeezed(line) not in printed] == []
        assert ("WARNING" in printed) == ("WARNING" in session)

    quarter = np.tan(np.pi / 8)
    vertices = np.array([-3.5, 3.5, 5 + 1.5j, 5 + 3j, -5 + 3j, -5 + 1.5j]) - 20j
    ground = {"unit_weight": 20, "k0": 0.6, "youngs_modulus": 150e3, "poisson_ratio": 0.3}
    lining = {
        "thickness": 0.4,
        "youngs_modulus": 30e6,
        "poisson_ratio": 0.2,
        "unit_weight": 25,
        "relaxation": 0.4,
    }
    model = Model(Section(vertices, [0, quarter, 0, 1, 0, quarter]), {"ground": ground, "lining": lining})
    wall = table_rows((folder / "lining.csv").read_bytes())
    for column, truth in (("thrust", model.thrust), ("moment", model.moment)):
        assert min(float(row[column]) for row in wall) == pytest.approx(truth.min(), rel=0.01)
    assert "peck_uy" in table_rows((folder / "trough.csv").read_bytes())[0]
    assert (folder / "lining.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("page", ["stress.md", "sites.md"])
def test_a_pages_request_succeeds_without_a_warning(client, page):
    (request,) = blocks(page, "json")
    result = client.post("/v1/jobs", json=json.loads(request), headers={"Prefer": "wait=60"}).json()["result"]
    assert result["analysis"]["lining"]["min_thrust"]["value"] < 0
    assert {note["level"] for note in result["notes"]} <= {"info"}


def test_the_python_on_the_stress_page_gives_mindlins_stress():
    (script,) = blocks("stress.md", "python")
    printed = output_of(sys.executable, "-c", f"{script}\nprint(hoop[0])")
    assert float(printed.split()[-1]) == pytest.approx(-5.2097 * 60, rel=1e-4)


def test_the_python_on_the_sites_page_prints_the_moment_that_the_second_bore_adds(capsys):
    (script,) = blocks("sites.md", "python")
    exec(script, {})
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(-9.19, abs=0.05)
