import inspect
import json
import os
import re
import shutil
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest

from app.cli.fit import fit
from app.client import Client
from app.formats.readers import ReadOptions
from cavitymap.models import JobRequest, JobResult, Profile
from solver import SolverOptions, SwarmOptions
from tests.support.command import BOW_TIE, run_fit, table_rows, write_points
from tests.support.group_tables import sections_csv
from tests.support.processes import COMMAND, ROOT, eventually
from tests.support.service import running_service
from tests.support.shapes import circle
from tests.support.wire_maps import run_python

ELLIPSE, BOX = ROOT / "examples" / "ellipse.json", ROOT / "examples" / "box.csv"

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


@pytest.fixture
def drive(tmp_path):
    folder = tmp_path / "drive"
    write_points(folder / "km10.csv", circle(5, 13, 200))
    write_points(folder / "km9.csv", circle(3, 5, 200))
    write_points(folder / "km9b.csv", BOW_TIE)
    (folder / "minutes.docx").write_text("not an outline")
    (folder / "~$km9.xlsx").write_text("Excel's lock file")
    return folder


def test_every_field_of_a_request_and_of_the_readers_has_a_flag():
    models = (JobRequest, Profile, SolverOptions, SwarmOptions, ReadOptions)
    fields = {name for model in models for name in model.model_fields}
    from_files = {"points", "bulges", "stretch"}
    assert fields - set(inspect.signature(fit).parameters) == {"profile", "solver", "pso", *from_files}


def test_json_is_the_result_object(where):
    done = run_fit(ELLIPSE, "--json", *where)
    result = JobResult.model_validate_json(done.stdout)
    assert done.exit_code == 0
    assert result.map.terms == 10
    assert result.fit.lg_penalty == pytest.approx(-0.7594, abs=0.005)


def test_flags_override_a_request_and_the_summary_tells_the_result(where):
    done = run_fit(ELLIPSE, "--terms", 20, *where)
    assert done.stdout.startswith("The paper's ellipse: conformal with 20 terms, tolerance met")
    assert re.search(r"alpha +0\.256918013", done.stdout)


def test_the_summary_shows_b_and_says_to_compute_with_it():
    told, fitted = run_fit(ELLIPSE).stdout, json.loads(run_fit(ELLIPSE, "--json").stdout)["map"]
    assert [float(b) for b in re.findall(r"  b\d+ +(\S+)", told)] == pytest.approx(fitted["b"]["re"])
    assert "Compute with b" in told


def test_the_readers_flags_arrive(where, tmp_path):
    rows = "".join(f"{x:.12f};{-y:.12f}\n".replace(".", ",") for x, y in circle(3, 5, 200))
    (tmp_path / "depths.txt").write_text("east;down\n" + rows)
    done = run_fit("depths.txt", "--x-column", "east", "--y-column", "down", "--y-down", "--json", *where)
    assert json.loads(done.stdout)["map"]["alpha"] == pytest.approx(1 / 3, abs=1e-6)


def test_the_swarms_flags_arrive(where, tmp_path):
    swarm = ["--method", "pso", "--seed", 7, "--no-polish", "--population", 20, "--max-iterations", 5]
    run_fit(ELLIPSE, *swarm, "--terms", 1, "--trace", "trace.json", *where)
    assert 1 <= len(json.loads((tmp_path / "trace.json").read_text())["items"]) <= 8


@pytest.mark.parametrize(
    ("arguments", "code", "told"),
    [
        (["absent.csv"], 2, "absent.csv: Cannot read the file"),
        ([BOX, "--ground-level", -20], 2, "ground"),
        ([BOX, "--time-limit", 1e-6], 3, "[time_limit]"),
        ([BOX, "--terms", 3], 4, "tolerance MISSED"),
    ],
)
def test_exit_codes_tell_the_outcomes_apart(where, arguments, code, told):
    done = run_fit(*arguments, *where)
    assert done.exit_code == code
    assert told in done.output


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["--tolerance", -1], "--tolerance"),
        (["--population", 1], "--population"),
        (["--cover", 1, "--ground-level", 0], "not both"),
        (["--metadata", "{"], "not JSON"),
        (["--wall", "wall.pdf"], ".csv or .dxf"),
        (["--wall", "wall.dxf"], "{stem}"),
        (["--wall", "drive/{stem}.csv"], "one of the inputs"),
        (["--csv", "drive/km9.csv"], "one of the inputs"),
        (["--function", "1-{stem}.m"], "MATLAB cannot call"),
        (["--function", "out/{stem}/end.m"], "reserved"),
        (["--chainage", "12+340"], "places one section"),
        (["--chainage", "north"], "such as 12+340"),
        (["--drive-plot", "drive.pdf"], ".png or .svg"),
        (["--max-terms", 5000], "--max-terms: Give a number of at most 2048."),
        (["--device", "cuda"], "--method pso"),
        (["--url", "127.0.0.1:8000"], "such as http://"),
        (["nothing*.csv"], "no file matches"),
    ],
)
def test_a_bad_flag_is_told_once_before_any_work(drive, arguments, told):
    before = {path: path.read_bytes() for path in drive.parent.rglob("*.*")}
    done = run_fit(drive, *arguments)
    assert (done.exit_code, done.stdout, done.stderr.count(told)) == (2, "", 1)
    assert {path: path.read_bytes() for path in drive.parent.rglob("*.*")} == before


def assert_is_the_drive(rows):
    assert [(row["name"], row["status"]) for row in rows] == [
        ("km9", "succeeded"),
        ("km9b", "refused"),
        ("km10", "succeeded"),
    ]
    assert [float(row["alpha"]) for row in rows[::2]] == pytest.approx([1 / 3, 1 / 5], abs=1e-6)
    assert "cross" in rows[1]["error_message"]


def test_a_drive_goes_past_a_bad_file_into_one_table_and_can_be_run_again(drive, where):
    (drive / "all.csv").write_bytes(b"".join(sections_csv([])))
    done = run_fit(drive, "--csv", drive / "all.csv", *where)
    assert_is_the_drive(table_rows((drive / "all.csv").read_bytes()))
    assert done.exit_code == 2
    assert "2 met the tolerance, 1 refused as bad input" in done.stdout
    assert "Skipped 3 files: " in done.stdout


def test_several_processes_give_the_same_table(drive, tmp_path):
    command = [*COMMAND, "fit", "drive/km*.csv", "--workers", "2", "--csv", "all.csv", "--json"]
    path = os.pathsep.join(map(str, (ROOT, ROOT / "client")))
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONPATH": path})
    assert done.returncode == 2
    assert_is_the_drive(table_rows((tmp_path / "all.csv").read_bytes()))
    assert [item["status"] for item in json.loads(done.stdout)] == ["succeeded", "refused", "succeeded"]


def a_fitter_of(process):
    return next(child for child in process.children() if "resource_tracker" not in " ".join(child.cmdline()))


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_a_dead_process_costs_one_file_and_an_interrupt_keeps_what_was_done(tmp_path):
    (tmp_path / "drive").mkdir()
    for number in range(1000):
        shutil.copy(BOX, tmp_path / "drive" / f"{number}.csv")
    walls, log = tmp_path / "walls", tmp_path / "log"
    flags = ["--workers", "2", "--csv", tmp_path / "all.csv", "--wall", walls / "{stem}.csv"]
    with log.open("wb") as told:
        process = psutil.Popen(
            [*COMMAND, "fit", tmp_path / "drive", *flags],
            cwd=ROOT,
            stderr=told,
            # A test run in the background inherits an ignored SIGINT.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    try:
        eventually(lambda: len(list(walls.glob("*.csv"))) > 5, seconds=300)
        a_fitter_of(process).kill()
        eventually(lambda: "worker_lost" in log.read_text())
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    finally:
        if process.poll() is None:
            process.kill()
    codes = [row["error_code"] for row in table_rows((tmp_path / "all.csv").read_bytes())]
    assert (len(codes), codes.count("worker_lost")) == (1000, 1)
    assert set(codes) == {"", "worker_lost", "interrupted"}


@pytest.mark.skipif(sys.platform == "win32", reason="kills a process by its command line")
def test_a_process_that_dies_with_several_jobs_of_a_study_loses_at_most_one(tmp_path):
    flags = ["--cover", "5:24.9:0.1", "--workers", "1", "--wall", tmp_path / "{stem}.csv", "--json"]
    process = psutil.Popen([*COMMAND, "fit", BOX, *flags], cwd=ROOT, stdout=subprocess.PIPE)
    try:
        eventually(lambda: any(tmp_path.glob("*.csv")), seconds=300)
        a_fitter_of(process).kill()
        statuses = [each["status"] for each in json.loads(process.communicate()[0])]
    finally:
        if process.poll() is None:
            process.kill()
    assert (len(statuses), statuses.count("succeeded") >= 199) == (200, True)


@pytest.mark.skipif(sys.platform == "win32", reason="reads from a named pipe")
def test_a_process_that_dies_while_reading_spoils_no_other_file_even_with_one_worker(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.csv")
    command = [*COMMAND, "fit", pipe, BOX, "--workers", "1", "--json"]
    process = psutil.Popen(command, cwd=ROOT, stdout=subprocess.PIPE)
    try:
        # Opening returns once the reader has the other end.
        with pipe.open("wb"):
            a_fitter_of(process).kill()
        lost, fitted = json.loads(process.communicate()[0])
    finally:
        if process.poll() is None:
            process.kill()
    assert (process.returncode, lost["error"]["code"], fitted["status"]) == (1, "worker_lost", "succeeded")


@pytest.mark.parametrize("threads", [0, 1], ids=["forked where it can be", "in new interpreters"])
def test_a_study_is_shared_between_processes_however_they_start(threads):
    script = (
        "import threading; from app.cli.main import main\n"
        f"for _ in range({threads}): threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        "main()"
    )
    circles = ["--shape", "circle", "--diameter", "6", "--axis-depth", "5", "--axis-depth", "7.8"]
    printed = subprocess.check_output([sys.executable, "-c", script, "fit", *circles, "--json"], cwd=ROOT)
    assert [each["result"]["map"]["alpha"] for each in json.loads(printed)] == pytest.approx([1 / 3, 1 / 5])


def test_inputs_of_one_stem_keep_their_own_exports(where, tmp_path):
    write_points(tmp_path / "north" / "km 1.csv", circle(3, 5, 200))
    write_points(tmp_path / "south" / "km 1.csv", circle(5, 13, 200))
    assert run_fit("*/*.csv", "--function", "out/{stem}.py", *where).exit_code == 0
    for name, alpha, crown in (("km_1.py", 1 / 3, -2j), ("km_1_2.py", 1 / 5, -8j)):
        assert run_python((tmp_path / "out" / name).read_text(), -alpha)[0] == pytest.approx(crown, abs=1e-5)


def test_exports_are_the_same_here_and_on_a_service(service, tmp_path):
    names = ["coefficients.csv", "coefficients.json", "wall.csv", "grid.csv", "function.py", "function.m"]
    others = ["trace.csv", "trace.json", "wall.dxf", "grid.dxf", "plot.png", "plot.svg"]
    for folder, place in (("here", []), ("there", ["--url", service.url])):
        flags = [
            part for name in names + others for part in (f"--{name.split('.')[0]}", f"{folder}/my_{name}")
        ]
        assert run_fit(ELLIPSE, *flags, "--dialect", "semicolon", *place).exit_code == 0
        written = {name: (tmp_path / folder / f"my_{name}").read_bytes() for name in others}
        assert written["plot.png"].startswith(b"\x89PNG")
        assert b"<svg" in written["plot.svg"]
        assert b"RINGS" in written["grid.dxf"]
        assert written["trace.csv"].startswith(b"iteration;stage")
    number = r"-?\d+[.,]\d+(?:e[-+]\d+)?"
    for name in names:
        here, there = ((tmp_path / folder / f"my_{name}").read_text() for folder in ("here", "there"))
        assert re.sub(number, "", here) == re.sub(number, "", there)
        values = [np.char.replace(re.findall(number, text), ",", ".").astype(float) for text in (here, there)]
        assert values[0] == pytest.approx(values[1], abs=1e-9)


def test_an_unwritable_output_still_gives_the_result(tmp_path):
    (tmp_path / "taken").write_text("a file, not a folder")
    done = run_fit(ELLIPSE, "--wall", "taken/wall.csv", "--coefficients", "kept.csv", "--json")
    assert done.exit_code == 1
    assert "Cannot write" in done.stderr
    assert json.loads(done.stdout)["fit"]["conformal"]
    assert len(table_rows((tmp_path / "kept.csv").read_bytes())) == 10


def test_a_service_needs_its_key_and_keeps_the_order_of_the_files(drive, tmp_path):
    key = "a-key-for-this-test-alone"
    for number in range(11, 25):
        shutil.copy(drive / "km9.csv", drive / f"km{number}.csv")
    with running_service(tmp_path, api_keys=key) as private:
        refused = run_fit(drive, "--url", private.url)
        run_fit(drive, "--url", private.url, "--key", key, "--group", "north/1")
        with Client(private.url, key) as client:
            rows = table_rows(client.download_group("north/1"))
    assert (refused.exit_code, refused.stderr.count("CAVITYMAP_KEY")) == (1, 1)
    assert [row["name"] for row in rows] == [f"km{number}" for number in range(9, 25)]
    gone = run_fit(drive, "--url", private.url)
    assert (gone.exit_code, gone.stderr.count("Check --url")) == (1, 1)


def run_fresh(*arguments):
    """Run the command in a new process. Returns what it told on stderr, and the packages it imported."""
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import app.cli.main as m; m.main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=ROOT, capture_output=True, text=True
    )
    return done.stderr, {name.partition(".")[0] for name in done.stdout.splitlines()[-1].split()}


def test_a_second_run_compiles_nothing_and_imports_only_what_it_needs():
    run_fit(BOX)
    told, imported = run_fresh("fit", BOX)
    assert told == ""
    assert "numba" in imported
    assert not imported & {"fastapi", "sqlalchemy", "celery", "matplotlib", "ezdxf", "httpx"}
    assert not run_fresh("fit", "--help")[1] & {"numpy", "numba", "solver"}


def test_a_first_run_says_that_it_is_compiling(tmp_path):
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with subprocess.Popen([*COMMAND, "fit", BOX], cwd=ROOT, env=cold, stderr=subprocess.PIPE) as process:
        told = process.stderr.readline()
        process.kill()
    assert told.startswith(b"Compiling")
