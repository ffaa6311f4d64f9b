"""Both of the broker's clients against a real Redis that speaks only TLS."""

from contextlib import contextmanager

import pytest
import redis
from kombu.exceptions import OperationalError

from app.dispatch.broker import QUEUE_NAMES, Broker
from app.dispatch.clients import create_celery, create_redis
from app.runtime.loops import Loops
from tests.support.backends import Redis, TlsRedis
from tests.support.processes import eventually, free_port


@pytest.fixture(scope="module")
def server():
    with TlsRedis() as running:
        yield running


def through_celery(url):
    with create_celery(url, max_retries=0).connection_for_write() as connection:
        return connection.default_channel.client.client_info()


def through_redis(url):
    return create_redis(url).client_info()


@contextmanager
def started(url):
    broker = Broker(url, loops := Loops(), ended=lambda _: None)
    broker.start()
    try:
        yield broker
    finally:
        loops.stopping.set()


@pytest.mark.parametrize("client", [through_celery, through_redis])
class TestBothClients:
    @pytest.mark.parametrize(
        "options",
        [
            {},
            {"ssl_cert_reqs": "CERT_REQUIRED"},
            {"ssl_cert_reqs": "required", "health_check_interval": 10},
            {"host": "127.0.0.1", "ssl_check_hostname": "false"},
            {"db": 5},
        ],
        ids=str,
    )
    def test_a_named_authority_is_trusted(self, client, server, options):
        url = server.address(ssl_ca_certs=server.authority, **options)
        assert client(url)["db"] == options.get("db", 3)

    @pytest.mark.parametrize("spelling", ["none", "CERT_NONE"])
    def test_the_check_can_be_turned_off(self, client, server, spelling):
        assert client(server.address(ssl_cert_reqs=spelling))["db"] == 3

    def test_an_unknown_authority_and_a_wrong_name_are_refused(self, client, server):
        for url in (server.address(), server.address("127.0.0.1", ssl_ca_certs=server.authority)):
            with pytest.raises((OperationalError, redis.ConnectionError), match="certificate verify failed"):
                client(url)


def test_another_programs_variables_do_not_redirect_a_server(server, monkeypatch):
    for name in ("BROKER_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
        monkeypatch.setenv(f"CELERY_{name}", f"redis://127.0.0.1:{free_port()}")
    with started(server.url) as broker, server.client() as client:
        broker.wake("gpu", 1)
        eventually(lambda: client.llen(QUEUE_NAMES["gpu"]))


def test_the_problem_names_its_cause_and_no_secret(server):
    wrong_password = server.address(password="s3cret", ssl_ca_certs=server.authority)
    for url, cause in ((server.address(), "ssl_ca_certs"), (wrong_password, "refuses the user or password")):
        with started(url) as broker:
            assert cause in eventually(lambda: broker.problem)
            assert "s3cret" not in broker.problem
            assert "localhost" not in broker.problem


def test_a_broker_that_answers_but_takes_no_wake_up_is_a_problem_until_it_does():
    with Redis() as server, server.client() as client:
        client.replicaof("127.0.0.1", free_port())
        with started(server.url) as broker:
            assert "read-only replica" in eventually(lambda: broker.problem)
            client.replicaof("NO", "ONE")
            eventually(lambda: broker.problem is None)
            assert client.llen(QUEUE_NAMES["cpu"]) == 1
