import json
import re
from importlib.metadata import version
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.cli.fitting.wording import with_flags
from app.cli.main import cli
from tests.support.command import run_fit, write_points
from tests.support.processes import ROOT
from tests.support.shapes import circle

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

BOX = ROOT / "examples" / "box.csv"


@pytest.mark.parametrize(
    ("message", "worded"),
    [
        ("Raise max_terms or the tolerance.", "Raise --max-terms or the tolerance."),
        ("Give either ground_level or cover, not both.", "Give either --ground-level or --cover, not both."),
        ("Lower population, samples or terms.", "Lower --population, --samples or --terms."),
        ("Set half to false if it is whole.", "Use --no-half if it is whole."),
        ("For a survey set scan to true.", "For a survey use --scan."),
        ('Ask for fewer, or use method "auto".', "Ask for fewer, or use --method auto."),
        ("Choose one with sheet.", "Choose one with --sheet."),
        ("Check lining.youngs_modulus.", "Check --lining-youngs-modulus."),
        ("A lining with a youngs_modulus of 30.", "A lining with a --lining-youngs-modulus of 30."),
        ("Set y_down to true if so, or else to false.", "Use --y-down if so, or else --no-y-down."),
        (
            'Set unit to "mm" or "ft", and leave scan off.',
            'Set --unit to "mm" or "ft", and leave --scan off.',
        ),
        ("With decimal commas, use semicolons.", None),
        ("Read as half a profile with 7 terms, on layer 'set cover'.", None),
        ("The columns are 'x_column' and 'max_terms'.", None),
        ("The scan's wall has little cover. Give half a profile.", None),
    ],
)
def test_options_become_flags_and_other_words_stay(message, worded):
    assert with_flags(message) == (worded or message)


def test_the_flag_that_cures_a_fault_is_named_once():
    assert with_flags("It is too thick.", ("analysis", "lining", "thickness")).endswith("--lining-thickness.")
    assert with_flags("Set half to false.", ("profile", "half")) == "Use --no-half."
    assert with_flags("It crosses itself.", ("profile", "points", 3)) == "It crosses itself."


def test_notes_and_refusals_name_flags(where, tmp_path):
    missed = run_fit(BOX, "--max-terms", 3, *where).output
    assert "--max-terms" in missed
    assert "max_terms" not in missed
    above = run_fit(write_points(tmp_path / "local.csv", circle(3, 0, 40)), *where).stderr
    assert "--cover" in above
    assert "ground_level" not in above


def test_a_fault_in_a_request_names_its_place_in_plain_words(where):
    Path("a.json").write_text(json.dumps({"profile": {"points": [[0, -1, 5], [1, -2], [0, -2]]}}))
    assert "profile.points.0: Give a point as a pair" in run_fit("a.json", *where).stderr


def test_a_swarms_flag_is_warned_of_unless_a_swarm_flew():
    swarm = ["--no-polish", "--population", 20, "--max-iterations", 5, "--terms", 0]
    assert "--no-polish, --max-iterations, --population had no effect" in run_fit(BOX, *swarm).stderr
    request = {"profile": {"points": circle(3, 5, 40).tolist()}, "solver": {"method": "pso", "seed": 1}}
    Path("a.json").write_text(json.dumps(request))
    done = run_fit("a.json", *swarm, "--json")
    assert json.loads(done.stdout)["fit"]["method"] == "pso"
    assert "no effect" not in done.stderr


@pytest.mark.parametrize(
    ("arguments", "told"),
    [(["--version"], f"cavitymap {version('cavitymap')}"), (["-h"], "serve"), (["fit", "-h"], "--analysis")],
)
def test_the_usual_flags_work(arguments, told):
    done = CliRunner().invoke(cli, arguments)
    assert (done.exit_code, told in done.stdout) == (0, True)


@pytest.mark.parametrize("command", ["fit", "nonconvexity"])
def test_help_says_what_to_type_and_names_no_python_type(command):
    told = CliRunner().invoke(cli, [command, "-h"], env={"COLUMNS": "999"}).stdout
    assert re.search(r"--terms +N ", told)
    assert not re.search(r"<[a-z]", told)
