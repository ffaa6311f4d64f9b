import io

from pypdf import PdfReader

from tests.support.requests import GROUND, finished

CIRCLE = {"points": [[3, -15], [-3, -15]], "bulges": [1, 1]}


def test_a_job_links_to_a_sheet_with_its_name_date_and_id(client):
    job = finished(client, name="Écluse 3", profile=CIRCLE, analysis={"ground": GROUND})
    response = client.get(job["links"]["report.pdf"])
    assert response.headers["content-type"] == "application/pdf"
    assert "report.pdf" in response.headers["content-disposition"]
    first_page = PdfReader(io.BytesIO(response.content)).pages[0].extract_text()
    for expected in ("Écluse 3", job["id"], job["finished_at"][:10], job["result"]["version"], "Hoop"):
        assert expected in first_page
