"""The manual as the service shows it, and its generated pages."""

import re
from html import unescape
from urllib.parse import urldefrag, urljoin

from cavitymap.models import codes
from tests.support.manual import DOCS
from tests.support.processes import ROOT
from tools.reference import pages


def test_the_generated_pages_are_current():
    stale = [path.name for path, text in pages().items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "Run: make docs"


def test_every_page_is_reached_from_the_contents_and_every_link_leads_somewhere(client):
    start = client.get("/manual", follow_redirects=True).url.path
    fetched, wanted, waiting = {}, set(), [start]
    while waiting:
        path = waiting.pop()
        if path not in fetched:
            answer = client.get(path)
            assert answer.status_code == 200, path
            is_a_page = path.startswith("/manual/") and "html" in answer.headers["Content-Type"]
            fetched[path] = answer.text if is_a_page else ""
            assert 'src="http' not in fetched[path], "the manual must work offline"
            addresses = map(unescape, re.findall(r'(?:href|src)="(?!https?:)([^"]*)"', fetched[path]))
            links = {urldefrag(urljoin(path, address)) for address in addresses}
            wanted |= links
            waiting += [link.url for link in links]
    assert [
        link for link in wanted if link.fragment and f'id="{link.fragment}"' not in fetched[link.url]
    ] == []
    names = {page.relative_to(DOCS).with_suffix("").as_posix() for page in DOCS.rglob("*.md")}
    assert {f"/manual/{name}" for name in names - {"README"}} <= fetched.keys()


def test_links_to_the_repositorys_files_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *DOCS.rglob("*.md")]:
        for path in re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]+)', page.read_text(encoding="utf-8")):
            assert (page.parent / path).exists(), f"{page.name}: {path}"


def test_each_note_has_the_place_that_the_page_links_to(client):
    shown = client.get("/manual/reference/codes").text
    assert [code for code in codes.NOTES if f'id="note-{code}"' not in shown] == []


def test_only_the_manual_is_served(client):
    for path in ("/manual/absent", "/manual/%2E%2E/README", "/manual/quick-start.md"):
        assert client.get(path).status_code == 404
