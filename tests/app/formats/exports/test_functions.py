import subprocess

import numpy as np
import pytest

from app.formats.exports import function_name, is_reserved, matlab_function, python_function
from tests.support.judge import evaluate
from tests.support.programs import require_program
from tests.support.wire_maps import bumpy_map, circle_map, run_octave, run_python

MAPS = {
    "circle": circle_map(2, 5),
    "one term": bumpy_map(0.3, 1),
    "asymmetric, off the origin": bumpy_map(0.25, 30, origin=(-12.5, 40.0)),
    "so deep that c underflows": bumpy_map(0.016, 300),
}
AWKWARD_NAME = "coding: utf-7 '''\"\"\" {x} %s \\\nerror('ran'); raise SystemExit\r\u2028%{ 隧道"


def samples(wire):
    return np.outer(np.geomspace(wire["alpha"], 1, 3), np.exp(1j * np.linspace(0.3, 6, 7)))


def assert_is_the_map(wire, zeta, z, dz):
    assert z == pytest.approx(evaluate(wire, zeta), rel=1e-13)
    step = 1e-6 * zeta
    slope = (evaluate(wire, zeta + step) - evaluate(wire, zeta - step)) / (2 * step)
    assert dz == pytest.approx(slope, rel=1e-6)


@pytest.mark.parametrize("wire", MAPS.values(), ids=MAPS)
def test_the_python_function_is_the_map(wire):
    source, zeta = python_function(wire, AWKWARD_NAME), samples(wire)
    assert_is_the_map(wire, zeta, *run_python(source, zeta))
    assert run_python(source, -1)[0] == pytest.approx(evaluate(wire, np.array(-1 + 0j)))


@pytest.mark.parametrize("wire", MAPS.values(), ids=MAPS)
def test_the_matlab_function_is_the_map(wire, tmp_path):
    function, zeta = function_name(AWKWARD_NAME), samples(wire)
    path = tmp_path / f"{function}.m"
    path.write_bytes(matlab_function(wire, AWKWARD_NAME, function))
    assert_is_the_map(wire, zeta, *run_octave(path, zeta))


def test_every_keyword_is_reserved_in_its_own_language_and_no_made_name_is():
    octave = [require_program("octave-cli"), "--norc", "--eval", "disp(strjoin(iskeyword()(:)'))"]
    listed = subprocess.run(octave, check=True, capture_output=True, text=True).stdout.split()
    keywords = [word for word in listed if word[0].isalpha()]
    assert "end" in keywords
    assert [word for word in keywords if not is_reserved(word, ".m")] == []
    assert [is_reserved(word, ".py") for word in ("lambda", "None", "end")] == [True, True, False]
    assert [is_reserved(word, ".m") for word in ("lambda", "End", "size")] == [False, False, True]
    for word in (*keywords, "lambda", "None"):
        assert not any(is_reserved(function_name(word), suffix) for suffix in (".m", ".py"))


def test_the_python_module_keeps_the_name_and_imports_nothing():
    names = {"__builtins__": {"complex": complex}}
    exec(python_function(MAPS["one term"], AWKWARD_NAME), names)
    assert names["SECTION"] == AWKWARD_NAME
