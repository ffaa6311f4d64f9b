"""The README's commands run, and give the answers that it prints."""

import json
import re
import shlex
import shutil

import pytest

from tests.support.processes import ROOT, SCRIPTS, bare_environment, output_of
from tests.support.programs import require_program

README = (ROOT / "README.md").read_text(encoding="utf-8")
_EXCHANGE = re.compile(r"^\$ (.*?)\n(\{.*?)(?=\n\n|\n\Z)", re.MULTILINE | re.DOTALL)


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", README, re.MULTILINE | re.DOTALL)


def commands(program):
    lines = [shlex.split(line, comments=True) for block in blocks("sh") for line in block.splitlines()]
    found = [words[1:] for words in lines if words[:1] == [program]]
    assert found, f"the README no longer shows {program}"
    return found


def assert_shortens(shown, real):
    if isinstance(shown, dict):
        for name, value in shown.items():
            assert_shortens(value, real[name])
    elif isinstance(shown, list):
        for index, value in enumerate(shown):
            assert_shortens(value, real[index])
    else:
        assert real == (pytest.approx(shown, rel=1e-4) if isinstance(shown, float) else shown)


def test_the_curl_round_trip_gives_the_answers_shown(service):
    require_program("curl")
    (session,) = blocks("console")
    (create, created), (poll, polled) = _EXCHANGE.findall(session.replace(", ...", ""))
    created, polled = json.loads(created), json.loads(polled)

    def answer(command):
        words = shlex.split(command.replace("http://127.0.0.1:8000", service.url))
        return json.loads(output_of(*words, env=bare_environment()))

    job = answer(create)
    poll = poll.replace(created.pop("id"), job["id"])
    assert_shortens(created, job)
    assert_shortens(polled, answer(poll))


def test_the_make_targets_install_from_the_lock_and_then_run(tmp_path):
    for name in ("Makefile", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, tmp_path)
    last_step = {"run": "cavitymap serve", "test": "pytest"}
    # An outer `make test ARGS=...` would hand its variables down.
    env = bare_environment() | {"MAKEFLAGS": ""}
    for (target,) in commands("make"):
        steps = output_of(require_program("make"), "--dry-run", target, cwd=tmp_path, env=env)
        assert re.search(f"-m venv.*--constraint requirements.lock.*{last_step[target]}", steps, re.DOTALL)


def test_the_fit_command_draws_its_picture(tmp_path):
    (arguments,) = [words for words in commands(".venv/bin/cavitymap") if words[0] == "fit"]
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    output_of(f"{SCRIPTS}/cavitymap", *arguments, cwd=tmp_path, env=bare_environment())
    assert (tmp_path / arguments[-1]).read_bytes().startswith(b"\x89PNG")
