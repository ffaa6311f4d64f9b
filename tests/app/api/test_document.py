"""The OpenAPI document, as its readers use it."""

import pytest

from cavitymap.models import codes
from tests.support.requests import WAIT, submit


@pytest.fixture
def document(client):
    return client.get("/openapi.json").json()


def operations(document):
    return [(path, *item) for path, methods in document["paths"].items() for item in methods.items()]


def test_the_main_routes_come_first_and_all_are_described(document):
    found = operations(document)
    assert [(method, path) for path, method, _ in found[:3]] == [
        ("post", "/v1/jobs"),
        ("get", "/v1/jobs"),
        ("get", "/v1/jobs/{id}"),
    ]
    automatic = [
        path for path, _, each in found if each["summary"] == each["operationId"].replace("_", " ").title()
    ]
    assert automatic == []
    assert all(each["description"] for *_, each in found)
    assert len({each["operationId"] for *_, each in found}) == len(found)


def test_every_body_has_examples_that_succeed(client, document):
    schemas = document["components"]["schemas"]
    analysed = next(example for example in schemas["JobRequest"]["examples"] if "analysis" in example)
    job, posted = submit(client, analysed, **WAIT), set()
    for path, method, operation in operations(document):
        if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
            name = body["schema"]["$ref"].rpartition("/")[2]
            for example in schemas[name]["examples"]:
                answer = client.request(method, path.format(id=job["id"]), json=example, headers=WAIT)
                assert answer.is_success, answer.text
                made = answer.json().get("items", [answer.json()]) if answer.status_code == 202 else []
                for result in (each["result"] for each in made):
                    assert [note for note in result["notes"] if note["level"] == "warning"] == []
                assert all(answer.json().get("points", [])), "a point of the example is off the ground"
                posted.add(name)
    assert posted >= {"JobRequest", "BatchRequest", "Profile", "TransformRequest", "FieldRequest"}


@pytest.mark.parametrize(
    ("model", "field", "listed"),
    [
        ("ProblemDetails", "code", codes.ERRORS),
        ("JobError", "code", codes.ERRORS),
        ("Note", "code", codes.NOTES),
        ("FitReport", "stop_reason", codes.STOP_REASONS),
    ],
)
def test_codes_are_listed_as_open_sets(document, model, field, listed):
    schemas = document["components"]["schemas"]
    schema = schemas[schemas[model]["properties"][field]["$ref"].rpartition("/")[2]]
    assert (schema["type"], schema["x-extensible-enum"], "enum" in schema) == ("string", [*listed], False)


def test_the_docs_page_loads_nothing_from_outside(client):
    page = client.get("/docs").text
    assert "swagger-ui-bundle.js" in page
    assert "://" not in page
