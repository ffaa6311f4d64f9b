import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.support.command import run_fit, table_rows
from tests.support.processes import ROOT, output_of
from tests.support.programs import require_program

EXAMPLES = ROOT / "examples"
# Octave's own webwrite sends only forms. These have MATLAB's signatures.
WEB_FUNCTIONS = r"""
function options = weboptions(varargin)
    options = cell2struct(varargin(2:2:end), varargin(1:2:end), 2);
end
function text = webread(url, options, more = '')
    headers = options.HeaderFields';
    [status, text] = system(['curl -sf ' sprintf('-H "%s: %s" ', headers{:}) more ' ' url]);
    assert(status, 0);
end
function text = webwrite(url, body, options)
    file = fopen('body', 'w'); fwrite(file, body); fclose(file);
    text = webread(url, options, ['-H "Content-Type: ' options.MediaType '" --data-binary @body']);
end
"""


def command_for(script):
    if script.suffix == ".py":
        return [sys.executable, script]
    require_program("curl")
    if script.suffix == ".sh":
        require_program("jq")
        return [require_program("sh"), script]
    return [require_program("octave-cli"), "--norc", "--eval", f"{WEB_FUNCTIONS}\nsource('{script}')"]


@pytest.mark.parametrize("name", ["round_trip.sh", "round_trip.py", "round_trip.m"])
def test_a_round_trip_gives_the_papers_ellipse(service, tmp_path, name):
    settings = {"CAVITYMAP_URL": service.url, "PYTHONPATH": str(ROOT), "no_proxy": "127.0.0.1"}
    printed = subprocess.check_output(command_for(EXAMPLES / name), cwd=tmp_path, env=os.environ | settings)
    assert float(printed.removeprefix(b"alpha =")) == pytest.approx(0.25691801324291, abs=1e-6)
    rows = table_rows((tmp_path / "coefficients.csv").read_bytes())
    assert (len(rows), float(rows[0]["c_re"])) == (10, pytest.approx(-0.120620927653, abs=1e-6))


def test_the_python_client_in_the_manual_fits_its_file_and_its_drive(service, tmp_path):
    manual = (ROOT / "docs" / "reference" / "clients.md").read_text(encoding="utf-8")
    script, *_ = re.findall("^```python\n(.*?)^```", manual, re.MULTILINE | re.DOTALL)
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    corners = "".join(f"{at},{x},{y}\n" for at in (100, 110) for x, y in ((-3, 0), (3, 0), (3, 4), (-3, 4)))
    (tmp_path / "north.csv").write_text(f"chainage,x,y\n{corners}")
    script = script.replace("http://127.0.0.1:8000", service.url)
    printed = output_of(sys.executable, "-c", script, cwd=tmp_path)
    assert re.search(r"Hoop compression +-\d", printed)
    assert [float(line.split()[-1]) for line in printed.splitlines()[-2:]] == pytest.approx(
        [0.005] * 2, abs=0.001
    )


def test_the_commands_in_the_manual_meet_every_tolerance(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    manual = (ROOT / "docs" / "reference" / "command-line.md").read_text(encoding="utf-8")
    for arguments in re.findall("^cavitymap fit ((?:examples|--shape).*)", manual, re.MULTILINE):
        assert run_fit(*shlex.split(arguments), "--workers", 1).exit_code == 0
    rows = table_rows((tmp_path / "drive.csv").read_bytes())
    assert [row["Status"] for row in rows] == ["succeeded"] * 4
