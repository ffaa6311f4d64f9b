"""A site on the page: its parts in the form and the preview, and its result by opening and stage."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import answer, field, pick, press, run
from tests.support.requests import GROUND, finished

CIRCLE = {"points": [[3, -15], [-3, -15]], "bulges": [1, 1]}
RING = {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2}


def test_a_neighbour_is_previewed_to_scale_and_an_overlap_is_marked(page):
    pick(page, "Box")
    press(page, "Add neighbour")
    expect(field(page, "analysis/neighbours/0/offset/0")).to_be_focused()
    press(page, "Add neighbour")
    press(page, "Remove neighbour 1")
    field(page, "analysis/neighbours/0/offset/0").fill("-15")
    field(page, "analysis/neighbours/0/name").fill("<b>West")
    expect(page.locator("#preview-drawing")).to_contain_text("<b>West")
    main, other = page.locator("#preview .outline").evaluate_all(
        "(paths) => paths.map((path) => DOMRect.fromRect(path.getBBox()).toJSON())"
    )
    assert (other["x"] - main["x"]) / main["width"] == pytest.approx(-1.5, abs=0.01)

    field(page, "analysis/neighbours/0/offset/0").fill("-5")
    press(page, "Analyse")
    expect(page.locator("#compose-problem")).to_contain_text("overlap")
    expect(page.locator("#preview .fault")).to_be_visible()


def test_a_site_is_stepped_through_and_comes_back_to_the_form_whole(page, client):
    steel = {"inner_mm2_per_m": 900, "outer_mm2_per_m": 700, "axis_distance": 0.05}
    sewer = {"points": [[-11, -7], [-13, -7]], "bulges": [1, 1]}
    analysis = {
        "ground": GROUND,
        "lining": RING | {"interface": "slip", "concrete": {"strength": 35000, "reinforcement": steel}},
        "water": {"level": 0, "permeability": 1e-7},
        "neighbours": [
            {"name": "East", "offset": [10, 0], "stage": 2, "same_wall": True},
            {"name": "Sewer", "profile": sewer, "stage": 2, "volume_loss": {"percent": 2}},
        ],
        "surface_loads": [{"start": -9, "end": 0, "pressure": 40, "stage": 2}],
        "earthquake": {"shear_strain": 0.001},
        "buildings": [{"name": "Mill", "start": -20, "end": -9, "height": 6}],
    }
    job = finished(client, name="site", profile=CIRCLE, analysis=analysis)
    page.goto(f"#/jobs/{job['id']}")
    expect(page.locator(".contours .opening")).to_have_count(3)
    expect(page.get_by_role("group", name="Interaction diagram")).to_be_visible()
    expect(page.get_by_role("group", name="Movement of the surface")).to_contain_text("Mill")
    expect(page.get_by_text("preliminary design")).to_have_count(1)

    _, second, _ = job["result"]["analysis"]["stages"]
    page.get_by_role("radio", name="East").check()
    page.get_by_role("radio", name="Stage 2").check()
    thrust = second["openings"][1]["lining"]["min_thrust"]["value"]
    expect(answer(page, "Heaviest thrust")).to_have_text(f"−{float(f'{-thrust:.3g}'):,.0f}")
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_role("radio", name="Main opening")).to_be_checked()
    expect(page.locator(".contours .opening.pending")).to_have_count(2)

    press(page, "Change and run again")
    expect(page.locator("#preview .outline")).to_have_count(3)
    again = client.get(run(page) + "/request").json()
    assert again == client.get(f"/v1/jobs/{job['id']}/request").json()


def test_volume_loss_leads_with_pecks_curve_and_draws_no_stress_unasked(page):
    pick(page, "Ellipse")
    press(page, "Add building")
    run(page)
    trough = page.locator(".diagrams > div").first
    expect(trough.locator(".building")).to_be_visible()
    expect(trough).to_contain_text("Peck")
    expect(page.get_by_role("group", name="Hoop stress")).to_have_count(0)
    contours = page.get_by_role("combobox", name="Contours")
    expect(contours).to_have_value("uy")
    contours.select_option("s1")
    expect(page.locator(".explorer")).to_contain_text("not the state of the ground")
