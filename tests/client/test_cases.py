"""A base, its cases and the values to vary, as the requests that they stand for."""

import copy
import doctest

import pytest

from cavitymap.models import JobRequest, cases
from cavitymap.models.cases import CasesError, expand
from cavitymap.models.inputs import all_inputs
from cavitymap.models.paths import input_of, override, path_of

GROUND = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3}
BASE = {"profile": {"points": [[0, 0], [4, 0], [2, 3]], "cover": 8}, "analysis": {"ground": GROUND}}


def names(*arguments, **base):
    return [request.get("name") for request in expand(BASE | base, *arguments)]


def test_the_example_in_the_docstring_holds():
    assert doctest.testmod(cases) == (0, 1)


def test_each_case_runs_with_every_combination_and_the_last_key_changes_fastest():
    before = copy.deepcopy(BASE)
    requests = expand(BASE, [{"profile.cover": 5}, {}], {"k0": [1, 2], "analysis.ground.surcharge": [0, 10]})
    built = [JobRequest.model_validate(request) for request in requests]
    assert [(r.profile.cover, r.analysis.ground.k0, r.analysis.ground.surcharge) for r in built] == [
        (cover, k0, surcharge) for cover in (5, 8) for k0 in (1, 2) for surcharge in (0, 10)
    ]
    assert before == BASE


def test_jobs_are_named_for_what_differs():
    assert names() == [None]
    assert names(None, {"k0": [1], "youngs_modulus": [5e4, 8e4]}, name="A") == [
        "A, Modulus 50000 kPa",
        "A, Modulus 80000 kPa",
    ]
    assert names([{"cover": 5, "k0": 1}, {"cover": 6.5, "k0": 1}]) == ["Cover 5", "Cover 6.5"]
    assert names([{"chainage": 0, "cover": 5}, {"chainage": 9, "cover": 6}]) == ["Chainage 0", "Chainage 9"]
    assert names([{"name": "soft", "k0": 1}], {"cover": [5, 6]}) == ["soft, Cover 5", "soft, Cover 6"]
    assert names([{"k0": 1}, {"k0": 1}]) == ["Case 1", "Case 2"]
    assert names(None, {"analysis.lining": [None, {}]}) == ["Lining #1", "Lining #2"]
    assert len(set(names(None, {"k0": [1, 2]}, name="n" * 200))) == 2


def test_a_value_displaces_its_alternatives_and_null_removes():
    assert override(BASE, {"profile.ground_level": 9})["profile"].keys() == {"points", "ground_level"}
    assert override(BASE, {"analysis": None, "solver.terms": None}) == {"profile": BASE["profile"]}
    assert override({}, {"profile.points.0.0": 1, "profile.points.0.1": 2}) == {
        "profile": {"points": [[1, 2]]}
    }


def test_a_base_may_hold_models():
    base = dict(JobRequest.model_validate(BASE))
    [request] = expand(base, None, {"k0": [2]})
    assert JobRequest.model_validate(request).analysis.ground.model_dump(exclude_unset=True) == GROUND | {
        "k0": 2
    }


def test_every_input_has_a_path_and_a_name():
    for each in all_inputs().request:
        assert path_of(".".join(each.path)) == path_of(each.name) == each.path
        assert input_of(each.path) is each


@pytest.mark.parametrize(
    ("given", "vary", "code", "path", "words"),
    [
        ([{}, {"profile.covr": 5}], None, "unknown_input", ("cases", 1, "profile.covr"), "profile.cover"),
        (None, {"lining_thicknes": [1]}, "unknown_input", ("vary", "lining_thicknes"), "lining.thickness"),
        (None, {"profile.points.0.2": [1]}, "unknown_input", ("vary", "profile.points.0.2"), "nearest"),
        ([{"cover": 5}], {"profile.cover": [6]}, "given_twice", ("vary", "profile.cover"), "also varied"),
        (None, {"k0": []}, "too_short", ("vary", "k0"), "list"),
        (None, {"k0": 0.5}, "too_short", ("vary", "k0"), "list"),
        (
            [{}] * 3,
            dict.fromkeys(("k0", "cover", "seed"), range(1000)),
            "too_many_jobs",
            ("vary",),
            "3,000,000,000",
        ),
    ],
)
def test_a_refusal_leads_to_its_key(given, vary, code, path, words):
    with pytest.raises(CasesError, match=words) as caught:
        expand(BASE, given, vary)
    assert (caught.value.code, caught.value.path) == (code, path)
