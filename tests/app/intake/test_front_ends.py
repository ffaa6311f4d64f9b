"""The same files, options and mistakes through the command line, `--url` and the library."""

import json
import re
import uuid
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import cavitymap
import solver
from app.cli.fitting import pool
from app.cli.fitting.wording import with_flags
from app.formats.exports import wall_dxf
from app.intake import sections as intake_sections
from cavitymap.models import JobResult
from cavitymap.models.messages import pointer_of
from cavitymap.models.paths import as_path, value_at
from cavitymap.models.reading import ReadOptions
from tests.support.command import BOW_TIE, GROUND, run_fit, table_rows
from tests.support.shapes import circle
from tests.support.tables import csv, xlsx
from tests.support.wire_maps import circle_map

DECIMAL = re.compile(r"-?\d+(?:\.\d+(?:e[-+]\d+)?|e[-+]\d+)")
RING = circle(3, 5, 40).round(9).tolist()
SHAPE = {"shape": {"kind": "circle", "diameter": 6}}
ANALYSIS = {"analysis": {"ground": GROUND}}
POINTS = csv("x,y", RING)
MILLIMETRES = csv("x (mm),y (mm)", (1000 * np.array(RING)).tolist())
DRIVE = csv("chainage,x,y", [(at, *xy) for at, own in ((10, RING), (20, BOW_TIE), (30, RING)) for xy in own])
DRIVE_WITH_K0 = csv("chainage,x,y,K0", [(at, *xy, k0) for at, k0 in ((0, 0.5), (9, 2)) for xy in RING])
REQUEST = {"name": "Portal", "chainage": 7, "metadata": {"a": 1}, "profile": {"points": RING}}
TWO_TABLES = xlsx(north=[["cover"], [4], [5]], south=[["cover"], [6], [7]])
OUTLINE_AND_CASES = xlsx(
    outline=[["x", "y"], *RING], north=[["cover"], [4], [5]], south=[["cover"], [6], [7]]
)
THOUSANDS = "cover;surcharge\n4;1,000\n"
DRAWING = wall_dxf(solver.ConformalMap.from_dict(circle_map(3, 5)), points=40)


@dataclass
class Trial:
    """`ends` has each job's name and its error's code. `values` are those of some field of the good ones."""

    file: tuple[str, str | bytes] | None
    keywords: dict
    ends: list[tuple[str, str | None]]
    values: dict = field(default_factory=dict)
    cases: str | bytes | None = None
    flags: tuple = ()


def covers(prefix, *values):
    return [(f"{prefix}Cover {value}", None) for value in values], {"profile.cover": [*values]}


TRIALS = {
    "points": Trial(("km 1.5.csv", POINTS), {"terms": 3}, [("km 1.5", None)], {"solver.terms": [3]}),
    "odd name": Trial((' 36" Süd .csv', POINTS), {}, [('36" Süd', None)]),
    "reading options": Trial(
        ("d.txt", "east;down\n" + "".join(f"{x};{-y}\n".replace(".", ",") for x, y in RING)),
        {"x_column": "east", "y_column": "down", "y_down": True, "decimal": ",", "half": False},
        [("d", None)],
    ),
    "drawing": Trial(("wall.dxf", DRAWING), {"cover": 4, "terms": 2}, [("wall", None)]),
    "sheet": Trial(("b.xlsx", xlsx(a=BOW_TIE, b=RING)), {"sheet": "b"}, [("b", None)]),
    "the file's unit": Trial(("mm.csv", MILLIMETRES), ANALYSIS, [("mm", None)], {"profile.unit": ["mm"]}),
    "shape": Trial(None, SHAPE | {"axis_depth": 5}, [("circle", None)]),
    "request": Trial(
        ("r.json", json.dumps(REQUEST)), {"cover": 4}, [("Portal", None)], {"profile.cover": [4]}
    ),
    "drive": Trial(("d.csv", DRIVE), {}, [("10", None), ("20", "self_intersection"), ("30", None)]),
    "a drive's columns": Trial(
        ("d.csv", DRIVE_WITH_K0), ANALYSIS, [("0", None), ("9", None)], {"analysis.ground.k0": [0.5, 2]}
    ),
    "named requests": Trial(
        ("r.json", json.dumps([REQUEST, REQUEST | {"name": "Shaft", "solver": {"terms": -1}}])),
        {},
        [("N Portal", None), ("N Shaft", "greater_than_equal")],
        flags=("--name", "N"),
    ),
    "empty file": Trial(("e.csv", ""), {}, [("e", "no_points")]),
    "bad row": Trial(("e.csv", "x,y\n1,2\n3,oops\n4,5"), {}, [("e", "bad_row")]),
    "bad geometry": Trial(("r.json", json.dumps(REQUEST)), {"cover": -1}, [("Portal", "bad_cover")]),
    "bad fields": Trial(
        ("r.json", json.dumps({"profile": {"points": RING, "cover": "deep"}, "solver": {"terms": -1}})),
        {},
        [("r", "float_parsing")],
    ),
    "bad shape": Trial(None, SHAPE | {"axis_depth": 1}, [("circle", "touches_ground")]),
    "no such sheet": Trial(("b.xlsx", xlsx(a=RING)), {"sheet": "z"}, [("b", "no_such_sheet")]),
    "strict": Trial(
        ("h.csv", csv("first thing,beta", RING)), {"strict": True}, [("h", "header_not_understood")]
    ),
    "one chainage": Trial(("d.csv", DRIVE), {}, [("d", "several_sections")], flags=("--chainage", "1+200")),
    "study": Trial(("a.csv", POINTS), {}, *covers("a, ", 4, 5), flags=("--cover", 4, "--cover", 5)),
    "sheet of cases": Trial(None, SHAPE | {"sheet": "south"}, *covers("", 6, 7), TWO_TABLES),
    "sheet of cases beside text": Trial(
        ("a.csv", POINTS), {"sheet": "south"}, *covers("a, ", 6, 7), TWO_TABLES
    ),
    "two sheets": Trial(
        ("a.xlsx", OUTLINE_AND_CASES),
        {"sheet": "outline"},
        *covers("a, ", 6, 7),
        OUTLINE_AND_CASES,
        ("--cases-sheet", "south"),
    ),
    "thousands": Trial(
        None,
        SHAPE | ANALYSIS | {"decimal": "."},
        [("circle", None)],
        {"analysis.ground.surcharge": [1000]},
        THOUSANDS,
    ),
    "decimal comma": Trial(
        None,
        SHAPE | ANALYSIS | {"decimal": ","},
        [("circle", None)],
        {"analysis.ground.surcharge": [1]},
        THOUSANDS,
    ),
    "encoding of cases": Trial(
        ("a.csv", POINTS), {"encoding": "koi8-r"}, [("Юг", None)], cases="name,cover\nЮг,4\n".encode("koi8-r")
    ),
    "cases in UTF-8": Trial(
        ("a.csv", POINTS), {"encoding": "koi8-r"}, [("Юг", None)], cases="name,cover\nЮг,4\n"
    ),
    "a case that lacks an input": Trial(
        None,
        SHAPE | {"cover": 4},
        [("A", None), ("B", "missing")],
        cases="name,k0,E\nA,1,1e5\nB,1,\n",
        flags=("--unit-weight", 20, "--poisson-ratio", 0.3),
    ),
    "every case lacks an input": Trial(
        ("a.csv", POINTS), {}, [("a", "missing")], cases="k0\n1\n2\n", flags=("--unit-weight", 20)
    ),
    "an analysis from cases alone": Trial(
        ("mm.csv", MILLIMETRES),
        {},
        [("mm", None)],
        {"profile.unit": ["mm"], "profile.cover": [4000]},
        "cover (m),k0,E,unit weight,poisson ratio\n4,1,1e5,20,0.3\n",
    ),
}


def written(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def arguments_of(trial):
    words = [written(*trial.file)] if trial.file else []
    words += ["--cases", written("cases", trial.cases)] if trial.cases else []
    for name, value in trial.keywords.items():
        flag = "--" + name.replace("_", "-")
        if name == "analysis":
            words += [flag, written("analysis.json", json.dumps(value))]
        elif name == "shape":
            words += [flag, value["kind"], "--diameter", value["diameter"]]
        else:
            words += [flag if value else f"--no-{name}"] if isinstance(value, bool) else [flag, value]
    return [*words, *trial.flags]


def run(trial, *where):
    """What it prints and tabulates, without the times and the jobs' ids."""
    done = run_fit(*arguments_of(trial), "--json", "--csv", "all.csv", "--group", "g", *where)
    rows = table_rows(Path("all.csv").read_bytes())
    printed = json.loads(done.stdout)
    if isinstance(printed, dict):
        printed = [{"result": None, **printed} if "error" in printed else {"result": printed, "error": None}]
    for each in printed:
        each.pop("job", None)
        each["result"] = each["result"] and comparable(each["result"])
    jobs = [row["job"] for row in rows if row["status"] == "succeeded"]
    return (done.exit_code, done.stderr, printed, [row | {"job": "", "seconds": ""} for row in rows]), jobs


def comparable(result):
    """In one wire form, whichever front end gave it."""
    whole = JobResult.model_validate(result).model_dump(mode="json")
    return whole | {"fit": whole["fit"] | {"seconds": 0}, "version": None}


def assert_alike(one, other):
    """A kernel that was just compiled and one from the cache may differ in the last digit."""
    texts = [json.dumps(each, sort_keys=True) for each in (one, other)]
    assert DECIMAL.sub("", texts[0]) == DECIMAL.sub("", texts[1])
    numbers = [[*map(float, DECIMAL.findall(text))] for text in texts]
    assert numbers[0] == pytest.approx(numbers[1], rel=1e-9, abs=1e-12)


def as_json(keywords):
    return json.loads(json.dumps(keywords, default=lambda model: model.model_dump()))


@pytest.fixture
def solved(tmp_path, monkeypatch):
    """The arguments of each fit that succeeds in this process, where the command then does all its work."""
    monkeypatch.chdir(tmp_path)
    calls, fit = [], solver.fit

    def noting(monitor, threads, recent=None, **keywords):
        result = fit(**keywords, monitor=monitor)
        calls.append(as_json(keywords))
        return result

    def in_this_process(waiting, processes, take, display):
        while waiting:
            work = waiting.popleft()
            take(work[0], pool.guarded(work, display.progress))

    monkeypatch.setattr(solver, "fit", noting)
    monkeypatch.setattr(pool, "_work_in_processes", in_this_process)
    return calls


def by_the_library(trial):
    """A result or an error for each section, fitted as `cavitymap.read` gives it."""
    reading = {name: value for name, value in trial.keywords.items() if name in ReadOptions.model_fields}
    others = {name: value for name, value in trial.keywords.items() if name not in reading}
    try:
        sections = cavitymap.read(trial.file[0], **reading) if trial.file else [None]
    except cavitymap.InputError as error:
        return [error]
    return [outcome_of(section, others) for section in sections]


def outcome_of(outline, keywords):
    try:
        return cavitymap.fit(outline, **keywords)
    except cavitymap.InputError as error:
        return error


def assert_says_the_same(outcome, printed):
    if isinstance(outcome, cavitymap.InputError):
        code = outcome.__cause__.code if outcome.code == "bad_option" else outcome.code
        worded = with_flags(outcome.message, pointer_of(outcome.path))
        assert (code, worded) == (printed["error"]["code"], printed["error"]["message"])
        return
    result = comparable(outcome.to_dict())
    assert [note["code"] for note in result["notes"]] == [note["code"] for note in printed["result"]["notes"]]
    assert_alike(result | {"notes": []}, printed["result"] | {"notes": []})


@pytest.mark.parametrize("trial", TRIALS.values(), ids=TRIALS)
def test_every_front_end_makes_the_same_requests_names_codes_and_results(trial, service, solved):
    here, _ = run(trial)
    there, jobs = run(trial, "--url", service.url)
    assert_alike(here, there)
    *_, printed, rows = here
    assert [(row["name"], row["error_code"] or None) for row in rows] == trial.ends
    with cavitymap.Client(service.url) as client:
        requests = [*map(client.request, jobs)]
    assert solved == [as_json(request.keywords()) for request in requests]
    for path, values in trial.values.items():
        assert [value_at(request.model_dump(), as_path(path)) for request in requests] == values

    # The library has neither studies nor labels.
    if not (trial.cases or trial.flags):
        by_the_command = solved.copy()
        solved.clear()
        for outcome, expected in zip(by_the_library(trial), printed, strict=True):
            assert_says_the_same(outcome, expected)
        assert solved == by_the_command
        if trial.file and len(printed) == 1:
            assert_says_the_same(outcome_of(trial.file[0], trial.keywords), printed[0])


@pytest.mark.parametrize(
    ("outline", "flag"),
    [(("a.csv", POINTS), "--sheet"), (("a.xlsx", xlsx(a=RING)), "--cases-sheet")],
    ids=["text", "book"],
)
def test_the_flag_that_a_refusal_of_several_sheets_names_is_the_cure(outline, flag, solved):
    arguments = [written(*outline), "--cases", written("cases.xlsx", TWO_TABLES)]
    assert f"Choose one with {flag}." in run_fit(*arguments).stderr
    assert run_fit(*arguments, flag, "south").exit_code == 0
    assert [each["cover"] for each in solved] == [6, 7]


def test_a_sheet_means_the_same_beside_every_file_of_a_run(service, solved):
    files = [written("a.csv", POINTS), written("b.xlsx", xlsx(other=BOW_TIE, outline=RING))]
    cases = written("cases.xlsx", xlsx(long=[["cover"], [4]]))
    for where in ([], ["--url", service.url]):
        assert run_fit(*files, "--cases", cases, "--sheet", "outline", *where).exit_code == 0


def test_a_refused_file_leaves_no_job_on_the_service(service, solved):
    group = uuid.uuid4().hex
    assert (
        run_fit(written("bad.csv", csv("x,y", BOW_TIE)), "--url", service.url, "--group", group).exit_code
        == 2
    )
    with cavitymap.Client(service.url) as client:
        assert [*client.jobs(group=group)] == []


def test_a_chainage_that_may_hold_thousands_is_refused(solved):
    done = run_fit(written("a.csv", POINTS), "--chainage", "12,340")
    assert (done.exit_code, "with a decimal point" in done.stderr) == (2, True)


def test_the_library_reads_a_keyword_as_the_service_reads_its_field(solved):
    half = [(0, -10), (4, -10), (4, -7), (0, -4)]
    for outline in (half, written("half.csv", csv("x,y", half))):
        areas = [cavitymap.fit(outline, half=each, terms=2).section.area for each in ("false", "true")]
        assert areas == pytest.approx([18, 36])
        with pytest.raises(cavitymap.InputError, match=r"profile\.cover: Give a number") as caught:
            cavitymap.fit(outline, cover="deep")
        assert (caught.value.code, caught.value.path) == ("bad_option", ("profile", "cover"))
    with pytest.raises(cavitymap.InputError, match="takes the place of a file"):
        cavitymap.fit("half.csv", **SHAPE, cover=4)


@pytest.mark.parametrize(
    "keywords",
    [
        {"join": "x"},
        {"unit": "x"},
        {"fillet": 0},
        {"axis_depth": -1},
        {"cover": np.nan},
        {"smoothing": -1},
        {"terms": -1},
    ],
    ids=str,
)
def test_beside_points_a_bad_keyword_has_the_solvers_code(keywords):
    with pytest.raises(cavitymap.InputError) as by_the_solver:
        solver.fit(RING, **keywords)
    assert outcome_of(RING, keywords).code == by_the_solver.value.code


def test_a_loop_over_a_drives_sections_does_not_read_the_file_for_each(solved, monkeypatch):
    sections = cavitymap.read(written("d.csv", DRIVE_WITH_K0))
    reads = mock.Mock(wraps=intake_sections.read_sections)
    monkeypatch.setattr(intake_sections, "read_sections", reads)
    for cover, section in enumerate(sections, 4):
        cavitymap.fit(section, cover=cover, **ANALYSIS)
    assert reads.call_count == 1
