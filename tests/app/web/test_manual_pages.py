"""The manual as the service shows it, and its generated pages."""

import re
from html import unescape
from urllib.parse import urldefrag, urljoin

import pytest
from playwright.sync_api import expect

from cavitymap.models import codes
from tests.support.browser import at_width, press
from tests.support.processes import ROOT
from tools.manual import DOCS
from tools.pictures import PICTURES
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


def test_a_flag_of_an_optional_part_names_its_companions_and_is_not_called_needed():
    page = (DOCS / "reference" / "flags.md").read_text(encoding="utf-8")
    meanings = dict(re.findall(r"^\| `(--[\w-]+).*?` \| (.*) \|$", page, re.MULTILINE))
    assert meanings["--cohesion"].endswith("Give it with --friction-angle.")
    assert meanings["--k0"].endswith("Give it with --unit-weight, --youngs-modulus and --poisson-ratio.")
    assert not re.search("Needed|Give it with", meanings["--shear-strain"] + meanings["--surcharge"])


def test_the_pictures_that_are_shown_are_those_that_one_command_draws():
    texts = (page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *DOCS.rglob("*.md")])
    shown = {name for text in texts for name in re.findall(r"images/([\w-]+)\.png", text)}
    assert shown == {path.stem for path in (DOCS / "images").iterdir()} == set(PICTURES)


def test_the_sidebar_lists_every_page_once(client):
    sidebar = client.get("/manual/guides/drive").text.partition('id="sidebar"')[2]
    names = [page.relative_to(DOCS).with_suffix("").as_posix() for page in DOCS.rglob("*.md")]
    assert sorted([*re.findall(r'href="\.\./([^"]+)"', sidebar), "README"]) == sorted(names)
    assert 'href="#check-the-lining"' in sidebar


def found_by(client, query):
    page = client.get("/manual/search", params={"q": query}).text
    return re.findall(r'<li><a href="([^"]+)">', page.partition("<article")[2].partition("</article>")[0])


@pytest.mark.parametrize(
    ("query", "section"),
    [
        ("HOGGING sagging", "reference/conventions#hogging-and-sagging"),
        ("exit codes", "reference/command-line#exit-codes"),
        ("--shear-strain", "reference/request#analysisearthquake"),
        ("port", "reference/flags#cavitymap-serve"),
        ("plasticity", "theory/stress#what-is-not-modelled"),
    ],
)
def test_a_search_finds_its_section_among_the_first(client, query, section):
    assert section in found_by(client, query)[:5]


@pytest.mark.parametrize("query", ["", " - ", "hogging zzz", '"><b>zzz', "(zzz[\\", "z" * 5000])
def test_a_search_that_finds_nothing_keeps_the_query_as_text(client, query):
    answer = client.get("/manual/search", params={"q": query})
    assert (answer.status_code, found_by(client, query)) == (200, [])
    assert "<b>" not in answer.text


@pytest.mark.parametrize("width", [1366, 390])
def test_a_reader_searches_and_uses_the_sidebar(page, width):
    with at_width(page, width):
        page.goto("manual/reference/flags")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.get_by_role("searchbox").fill("hogging")
        press(page, "Search")
        page.get_by_role("link", name="Conventions › Hogging and sagging").click()
        expect(page.get_by_role("heading", name="Hogging and sagging")).to_be_in_viewport()
        page.get_by_role("navigation", name="Contents").get_by_role("link", name="Quick start").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("Quick start")
