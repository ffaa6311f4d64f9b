"""The page's main paths, in Chromium against a real service."""

import json
import re
import shlex

import numpy as np
import pytest
from playwright.sync_api import expect

from solver import ConformalMap
from tests.support.browser import running_browser, watched_page
from tests.support.requests import ENDLESS, PAPER, WAIT, finished, submit
from tests.support.service import running_service

BOX = {"points": [[-3, -7], [3, -7], [3, -3], [-3, -3]]}
HOSTILE = "<img src=x onerror=alert(1)> it's $(x) & </pre>"
WITHIN = "Conformal, and within the tolerance"


@pytest.fixture(scope="module")
def browser():
    with running_browser() as browser:
        yield browser


@pytest.fixture
def page(browser, service):
    with watched_page(browser, service.url) as page:
        yield page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def pick(page, example):
    press(page, example)
    expect(page.locator("#source-name")).to_have_text(example)
    expect(page.locator("#preview-facts")).to_contain_text("size")


def fit(page, verdict=WITHIN):
    press(page, "Fit the map")
    expect(page.locator("#job-verdict")).to_contain_text(verdict)
    return "/v1" + page.url.partition("#")[2]


def expect_the_picture(page, width=1575):
    expect(page.locator("img.plot")).to_have_js_property("naturalWidth", width)


def choose_swarm(page, **parameters):
    page.get_by_label("Method").select_option("pso")
    expect(page.locator("#swarm-fields")).to_be_hidden()
    page.get_by_text("Swarm parameters").click()
    for name, value in parameters.items():
        page.locator(f'[name="solver/pso/{name}"]').fill(str(value))


@pytest.mark.parametrize("example", ["Ellipse", "Horseshoe", "D-shape", "Box", "Over-break"])
def test_each_example_is_previewed_and_fitted(page, example):
    pick(page, example)
    expect(page.locator("#preview .ground")).to_be_attached()
    fit(page)
    expect(page.locator("#job-name")).to_have_text(example)


def test_a_result_shows_its_picture_coefficients_downloads_and_command(page, client):
    pick(page, "Ellipse")
    page.get_by_label("or terms").fill("10")
    fitted = client.get(fit(page)).json()["result"]["map"]
    expect_the_picture(page)
    expect(page.get_by_role("list", name="Constants")).to_contain_text("0.25691")
    rows = page.get_by_role("region", name="Coefficients").locator("tbody tr")
    expect(rows).to_have_count(10)
    assert float(rows.first.locator("td").nth(1).inner_text()) == pytest.approx(-0.12062, abs=1e-4)

    for button in page.locator("section.card", has_text="Coefficients CSV").get_by_role("button").all():
        with page.expect_download() as saved:
            button.click()
        assert "Ellipse" in saved.value.suggested_filename
        assert saved.value.path().stat().st_size > 100

    body = json.loads(shlex.split(page.locator("#curl").inner_text())[-1])
    assert finished(client, **body)["result"]["map"] == fitted


def test_pasted_points_need_a_cover_and_then_fit(page, client):
    pick(page, "D-shape")
    page.get_by_label("paste x and y").fill("x\ty\n0\t1\n6,5\t1\n6,5\t5\n0\t5\n")
    expect(page.locator("#compose-problem")).to_contain_text("cover")
    expect(page.get_by_label("Cover")).to_have_value("")
    page.get_by_label("Cover").fill("3")
    expect(page.locator("#preview-drawing")).to_contain_text("Ground at y = 8, cover 3")
    expect(page.locator("#compose-problem")).to_be_hidden()
    profile = client.get(fit(page) + "/request").json()["profile"]
    expect(page.locator("#job-verdict")).to_contain_text("Read the comma as the decimal mark")
    assert profile["points"] == [[0, 1], [6.5, 1], [6.5, 5], [0, 5]]


def test_a_file_names_its_job_and_goes_with_the_swarms_fields(page, client):
    file = {"name": "km 7.5.csv", "mimeType": "text/csv", "buffer": b"0;-5\n6,5;-5\n6,5;-2\n0;-2\n"}
    page.locator("#file").set_input_files(file)
    expect(page.get_by_label("Name")).to_have_value("km 7.5")
    choose_swarm(page, max_iterations=20, population=30)
    job = fit(page, "decimal mark")
    sent = client.get(job + "/request").json()
    assert (sent["name"], sent["solver"]["method"], sent["solver"]["pso"]["population"]) == (
        "km 7.5",
        "pso",
        30,
    )


def test_a_failed_job_says_why_and_can_be_changed_and_fitted_again(page, client):
    page.get_by_label("Cover").fill("99")
    looping = {"method": "pso", "seed": 0, "pso": {"polish": False, "max_iterations": 2, "alpha_max": 0.22}}
    job = finished(client, name="loops", profile=PAPER["profile"], solver=looping)
    page.goto(f"/#/jobs/{job['id']}")
    expect(page.locator("#job-verdict")).to_contain_text("not conformal")
    expect(page.locator("#job .wall")).to_be_attached()
    expect(page.get_by_role("button", name="Trace CSV")).to_be_visible()
    expect(page.get_by_role("button", name="Coefficients CSV")).to_have_count(0)

    press(page, "Change and fit again")
    expect(page.locator("#preview-drawing")).to_contain_text("Ground at y = 0, cover 3")
    expect(page.get_by_label("Method")).to_have_value("pso")
    page.get_by_label("Method").select_option("auto")
    again = client.get(fit(page)).json()
    assert (again["name"], again["result"]["map"]["alpha"]) == ("loops", pytest.approx(0.2569, abs=1e-3))


def test_a_queued_job_is_followed_until_it_runs(page, client):
    ahead, behind = submit(client, ENDLESS), submit(client, ENDLESS)
    try:
        page.goto(f"/#/jobs/{behind['id']}")
        expect(page.locator("#job-verdict")).to_contain_text("Queued")
        expect(page.locator("#job .outline")).to_be_attached()
        client.post(ahead["links"]["cancel"])
        expect(page.locator("#job-verdict")).to_contain_text("Running")
        expect(page.locator("#job .trace")).to_be_attached()
    finally:
        for job in (ahead, behind):
            client.post(job["links"]["cancel"])


def test_a_dropped_request_fills_the_form(page, client):
    request = {"name": "km 3", "profile": BOX, "solver": {"terms": 6, "max_terms": 99}}
    transfer = page.evaluate_handle(
        """(text) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "request.json"));
            return transfer;
        }""",
        json.dumps(request),
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": transfer})
    expect(page.get_by_label("or terms")).to_have_value("6")
    sent = client.get(fit(page, "outside the tolerance") + "/request").json()
    assert (sent["name"], sent["solver"]["terms"], sent["solver"]["max_terms"]) == ("km 3", 6, 99)


def test_a_crossing_is_marked_where_it_is(page):
    page.get_by_label("Method").select_option("pso")
    bow_tie = {"name": "tie.csv", "mimeType": "text/csv", "buffer": b"-3,-7\n3,-3\n3,-7\n-3,-3\n"}
    page.locator("#file").set_input_files(bow_tie)
    expect(page.locator("#compose-problem")).to_contain_text("cross")
    expect(page.get_by_label("Method")).to_have_value("pso")

    def centres(selector):
        marks = page.locator(selector).all()
        return np.array([[float(mark.get_attribute(name)) for name in ("cx", "cy")] for mark in marks])

    assert centres(".fault")[0] == pytest.approx(centres(".point").mean(axis=0), abs=2)


def test_an_arch_above_the_ground_is_marked_at_its_crown(page):
    pick(page, "D-shape")
    page.get_by_label("or ground level").fill("5")
    mark = page.locator(".fault").bounding_box()
    arch = page.locator(".outline.unchecked").bounding_box()
    assert arch["height"] / arch["width"] == pytest.approx(7 / 8, abs=0.02)
    assert mark["y"] + mark["height"] / 2 == pytest.approx(arch["y"], abs=4)


def test_a_bad_value_marks_its_field(page):
    pick(page, "Box")
    page.get_by_label("Tolerance").fill("-1")
    press(page, "Fit the map")
    expect(page.locator("#compose-problem")).to_contain_text("tolerance:")
    expect(page.get_by_label("Tolerance")).to_have_attribute("aria-invalid", "true")


def test_a_running_swarm_is_watched_and_canceled(page, client):
    pick(page, "Ellipse")
    choose_swarm(page, max_iterations=50_000, patience=50_000, population=5000)
    job = fit(page, "Running")
    try:
        expect(page.locator("#job .trace")).to_be_attached()
        expect(page.locator("#job .wall")).to_be_attached()
        press(page, "Cancel job")
        expect(page.locator("#job-verdict")).to_contain_text("Canceled")
        assert client.get(job).json()["status"] == "canceled"
    finally:
        client.post(job + "/cancel")


def test_a_swarm_is_replayed(page):
    pick(page, "Ellipse")
    choose_swarm(page, max_iterations=200, population=100)
    fit(page)
    wall, slider = page.locator("#job .wall"), page.get_by_label("Replay position")
    final = wall.get_attribute("d")
    slider.press("Home")
    expect(wall).not_to_have_attribute("d", final)
    press(page, "Play")
    expect(wall).to_have_attribute("d", final)
    assert '"seed":' in page.locator("#curl").inner_text()


def test_the_replayed_wall_is_the_formula(page):
    alpha, c0, b = 0.4, -5.0, np.array([0.3 - 0.2j, -0.05 + 0.1j])
    wire = {"alpha": alpha, "c0": c0, "origin": [7, 2], "b": {"re": list(b.real), "im": list(b.imag)}}
    drawn = np.array(page.evaluate("async (map) => (await import('/page/wall.js')).wallOf(map)", wire))
    zeta, k = alpha * np.exp(2j * np.pi * np.arange(len(drawn)) / len(drawn)), np.array([[1], [2]])
    c = b[:, None] * alpha**k
    z = 7 + 2j + 1j * c0 * (1 + zeta) / (1 - zeta) + 1j * (c * zeta**k - c.conj() * zeta**-k).sum(axis=0)
    assert drawn @ [1, 1j] == pytest.approx(z, abs=1e-12)


def test_users_text_stays_text(page, client):
    finished(client, profile=BOX, name=HOSTILE, group=HOSTILE)
    page.get_by_role("link", name="Jobs").click()
    page.get_by_role("link", name=HOSTILE).first.click()
    expect(page.locator("#job-name")).to_have_text(HOSTILE)
    expect(page.locator("#job-facts")).to_contain_text(HOSTILE)
    assert json.loads(shlex.split(page.locator("#curl").inner_text())[-1])["name"] == HOSTILE
    expect(page.locator("img[src=x]")).to_have_count(0)


def test_the_list_filters_and_pages(page, client):
    jobs = [{"name": f"s{n}", "group": "a/b & c", "profile": BOX, "solver": {"terms": 2}} for n in range(52)]
    client.post("/v1/jobs/batch", json={"jobs": jobs}, headers=WAIT).raise_for_status()
    page.goto("/#/jobs")
    page.locator("#filters").get_by_label("Group").fill("a/b & c")
    press(page, "Show")
    expect(page.get_by_role("button", name="Download the group")).to_be_visible()
    expect(page.locator("#list tbody tr")).to_have_count(50)
    press(page, "Show older jobs")
    expect(page.locator("#list tbody tr")).to_have_count(52)
    page.get_by_label("Status").select_option("failed")
    expect(page.locator("#list-body")).to_have_text("No job matches these filters.")


def test_an_unknown_job_says_so(page):
    page.goto("/#/jobs/missing")
    expect(page.locator("#job-problem")).to_contain_text("No job with this id")


def test_a_narrow_window_works_by_keyboard(browser, service):
    def tab_to(text):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == text:
                return page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {text}")

    def overflow():
        return page.evaluate("document.documentElement.scrollWidth - innerWidth")

    with watched_page(browser, service.url, width=340) as page:
        tab_to("Horseshoe")
        expect(page.locator("#preview .outline")).to_be_visible()
        assert overflow() <= 0
        tab_to("Fit the map")
        expect_the_picture(page, width=990)
        expect(page.locator("#job-name")).to_be_focused()
        terms = page.get_by_role("region", name="Coefficients")
        assert terms.evaluate("(box) => box.scrollWidth - box.clientWidth") == 0
        assert overflow() <= 0
        tab_to("Jobs")
        expect(page.locator("#list tbody tr").first).to_be_visible()
        assert overflow() <= 0


def test_a_key_is_asked_for_and_opens_pictures_and_downloads(browser, tmp_path):
    key = "the-right-key-0123456789abcdef"
    with running_service(tmp_path, api_keys=key) as service, watched_page(browser, service.url) as page:
        press(page, "Box")
        for reason, attempt in (("needs an API key", "wrong"), ("does not know", key)):
            expect(page.locator("#key-reason")).to_contain_text(reason)
            page.locator("#key").fill(attempt)
            page.keyboard.press("Enter")
        expect(page.locator("#preview .outline")).to_be_visible()
        fit(page)
        page.reload()
        expect_the_picture(page)
        with page.expect_download() as saved:
            press(page, "Coefficients JSON")
        assert 0 < ConformalMap.from_dict(json.loads(saved.value.path().read_text())).alpha < 1
        expect(page.locator("#curl")).to_contain_text("$CAVITYMAP_API_KEY")
        assert key not in page.content()


def test_the_openapi_page_needs_no_other_host(page):
    page.get_by_role("link", name="API", exact=True).click()
    expect(page.locator(".opblock-summary-path", has_text=re.compile("/v1/outlines/preview"))).to_be_visible()


def test_only_the_pages_own_files_are_served(client):
    assert "default-src 'none'" in client.get("/").headers["content-security-policy"]
    assert client.get("/page/main.js").headers["content-type"].startswith("text/javascript")
    assert client.get("/page/..%2Froutes.py").status_code == 404
