"""The service under a path prefix, behind a real nginx with the configuration of docs/operating/proxy.md."""

import json
import os
import re
import socket
from contextlib import suppress
from urllib.parse import urljoin

import pytest

from tests.support.processes import ROOT, eventually, free_port, running
from tests.support.programs import require_program
from tests.support.requests import JSON, PAPER, WAIT
from tests.support.service import connect, running_service

MANUAL = (ROOT / "docs" / "operating" / "proxy.md").read_text(encoding="utf-8")
[DOCUMENTED] = re.findall(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)
SETTINGS = {name.lower(): value for name, value in re.findall(r"CAVITYMAP_(\w+)=(\S+)", MANUAL)}
PREFIX, NAME = SETTINGS["root_path"], SETTINGS["allowed_hosts"]
LOCATIONS = {
    "documented": DOCUMENTED,
    # By default nginx replaces Host with the address behind it.
    "stripping": f"location {PREFIX}/ {{ proxy_pass http://127.0.0.1:8000/; client_max_body_size 64m; }}",
}
TEMPORARY = "".join(
    f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
)


@pytest.fixture(scope="module")
def behind(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("behind"), **SETTINGS) as service:
        yield service


@pytest.fixture(scope="module")
def ports(behind, tmp_path_factory):
    nginx, folder = require_program("nginx"), tmp_path_factory.mktemp("nginx")
    ports = {kind: free_port() for kind in LOCATIONS}
    servers = "".join(f"server {{ listen 127.0.0.1:{ports[kind]}; {LOCATIONS[kind]} }}" for kind in ports)
    servers = servers.replace("http://127.0.0.1:8000", behind.url)
    http = f"http {{ access_log off; {TEMPORARY} {servers} }}"
    (folder / "nginx.conf").write_text(f"daemon off; master_process off; pid pid; events {{}} {http}")

    def listening():
        assert process.poll() is None, (folder / "errors").read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", ports["stripping"])):
            return True

    with running([nginx, "-p", folder, "-c", "nginx.conf", "-e", "errors"], os.environ, folder) as process:
        eventually(listening)
        yield ports


@pytest.fixture(params=LOCATIONS)
def proxy(request, ports):
    """Calls as a browser's page at the public name would."""
    port = ports[request.param]
    with connect(port) as client:
        client.headers.update({"Host": f"{NAME}:{port}", "Origin": f"http://{NAME}:{port}"})
        yield client


def test_location_and_every_link_lead_through_the_proxy(proxy):
    # Past nginx's default limit.
    body = json.dumps(PAPER | {"group": "a/b\nc"}) + " " * 2**21
    created = proxy.post(f"{PREFIX}/v1/jobs", content=body, headers=JSON)
    job = proxy.get(created.headers["Location"], headers=WAIT).json()
    assert job["status"] == "succeeded"
    assert proxy.post(job["links"]["self"] + "/cancel").json()["links"] == job["links"]
    assert proxy.get(f"{PREFIX}/v1/jobs").json()["items"][0]["links"] == job["links"]
    group = proxy.get(f"{PREFIX}/v1/groups/a%2Fb%0Ac").json()
    assert all(link.startswith(f"{PREFIX}/v1/") for link in (job["links"] | group["links"]).values())
    for link in (job["links"]["trace"], job["links"]["coefficients.csv"], group["links"]["sections.csv"]):
        assert proxy.get(link).status_code == 200


@pytest.mark.parametrize("page", ["/", "/docs"])
def test_pages_find_their_files(proxy, page):
    files = re.findall(r"""(?:src=|<link[^>]*href=|url: )["']([^"']+)""", proxy.get(PREFIX + page).text)
    assert len(files) > 2
    assert {proxy.get(urljoin(PREFIX + page, file)).status_code for file in files} == {200}


def test_the_document_names_the_prefix(proxy):
    assert proxy.get(f"{PREFIX}/openapi.json").json()["servers"] == [{"url": PREFIX}]


def test_redirects_stay_behind_the_proxy(proxy):
    assert proxy.get(f"{PREFIX}/v1/jobs/").headers["Location"] == f"{PREFIX}/v1/jobs"
    assert proxy.get(PREFIX).headers["Location"].endswith(f"{PREFIX}/")


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": f"https://{NAME}:1", "Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "document"}, 403),
        ({"Host": "other.example", "Origin": "http://other.example", "Sec-Fetch-Site": "same-origin"}, 403),
    ],
)
def test_only_the_allowed_names_page_gets_in(proxy, headers, status):
    assert proxy.get(f"{PREFIX}/v1/jobs", headers=headers).status_code == status


def test_the_proxys_request_id_is_kept(ports, behind):
    with connect(ports["documented"]) as client:
        request_id = client.get(f"{PREFIX}/v1/jobs").headers["X-Request-ID"]
    assert len(request_id) == 32
    assert f"request={request_id} GET {PREFIX}/v1/jobs 200" in behind.log.read_text()


def test_health_checks_need_no_prefix_and_the_guard_holds_either_way(behind):
    with connect(behind.port) as client:
        for prefix in ("", PREFIX):
            assert client.get(f"{prefix}/health/ready").status_code == 200
            assert client.get(f"{prefix}/v1/jobs", headers={"Host": "other.example"}).status_code == 403
