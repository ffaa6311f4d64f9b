"""Keys, certificates and older services."""

import json
import ssl
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import trustme

from app.runtime.settings import Settings
from cavitymap import Client, ServiceError, Unreachable


@contextmanager
def answering(body, authority=None):
    """A server that gives this body to every GET, over TLS if it has an authority. Yields its URL."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if authority:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            authority.issue_cert("127.0.0.1").configure_cert(context)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield f"{'https' if authority else 'http'}://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_a_firms_authority_is_trusted_only_when_given_and_a_bad_certificate_is_not_retried(
    tmp_path, monkeypatch
):
    authority, pem = trustme.CA(), tmp_path / "firm.pem"
    authority.cert_pem.write_to_path(pem)
    monkeypatch.setattr(time, "sleep", lambda _: pytest.fail("it was tried again"))
    with answering(b"{}", authority) as url:
        with Client(url) as client, pytest.raises(Unreachable, match=r"not trusted.*verify="):
            client.ping()
        with Client(url, verify=pem) as client:
            client.ping()
        # This is how OpenSSL is told of the system's store.
        monkeypatch.setenv("SSL_CERT_FILE", str(pem))
        with Client(url) as client:
            client.ping()
    with pytest.raises(ValueError, match="cannot be read as PEM"):
        Client(url, verify=tmp_path / "absent.pem")


def test_a_filter_that_an_older_service_ignores_still_filters(api, section):
    jobs = api.wait_all(api.submit_batch([section | {"name": name} for name in ("keep", "drop")]))
    everything = json.dumps({"items": [job.model_dump(mode="json") for job in jobs], "next": None})
    with answering(everything.encode()) as url, Client(url) as old:
        assert [job.name for job in old.jobs(name="drop")] == ["drop"]
        assert [*old.jobs(tolerance_met=False), *old.jobs(has_warnings=True)] == []
        assert len([*old.jobs(tolerance_met=True, has_warnings=False, status="succeeded")]) == 2


def test_any_text_serves_as_an_idempotency_key(api, section):
    first, again, other = (
        api.submit(section, idempotency_key=f"{key}/{section['group']}\n")
        for key in ("Süd 北", "Süd 北", "Süd 南")
    )
    assert first.id == again.id != other.id


def test_a_gateways_timeout_carries_the_key(relay, section):
    relay.faults.append((504, {}))
    with Client(relay.url, retry_seconds=0) as hasty, pytest.raises(ServiceError) as lost:
        hasty.submit(section, idempotency_key="ring 7")
    assert (lost.value.status, lost.value.idempotency_key) == (504, "ring 7")


def test_an_api_key_is_trimmed_and_never_quoted(service):
    with Client(service.url, "s3cret\n") as client:
        client.ping()
    with pytest.raises(ValueError, match="API key") as refused:
        Client(service.url, "s3\ncret")
    assert "cret" not in str(refused.value)


def test_the_default_timeout_outlasts_the_services_limit_on_work():
    assert Client.__init__.__kwdefaults__["timeout"] >= 3 * Settings.model_fields["helper_seconds"].default


def test_a_list_of_jobs_is_not_taken_for_one(api):
    with pytest.raises(TypeError, match="wait_all"):
        api.wait([])
