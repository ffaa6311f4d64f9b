"""A private Redis, PostgreSQL and PgBouncer on loopback, which a test may stop, restart or freeze."""

import os
import shutil
import signal
import subprocess
import tempfile
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote, urlencode

import psycopg
import redis
import trustme

from tests.support.processes import eventually, family, free_port, frozen
from tests.support.programs import require_program


class _Server:
    """Runs for the length of a `with` block, and keeps its port and its files across restarts."""

    _stop_signal = signal.SIGTERM

    def __enter__(self):
        self.port, self._process, self._account = free_port(), None, {}
        # Not pytest's folder: another account could not enter that.
        self._folder = Path(tempfile.mkdtemp(prefix="cavitymap-"))
        try:
            self._prepare()
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)

    def _prepare(self):
        pass

    def _leave_root(self):
        """PostgreSQL and PgBouncer refuse to run as root."""
        if os.geteuid() == 0:
            self._account = {"user": "nobody"}
            shutil.chown(self._folder, "nobody")

    def start(self):
        log = self._folder / "server.log"
        with log.open("ab") as output:
            self._process = subprocess.Popen(
                self._command(), cwd=self._folder, stdout=output, stderr=output, **self._account
            )

        def answers():
            assert self._process.poll() is None, log.read_text()
            return self._answers()

        eventually(answers)

    def stop(self):
        if self._process:
            self._process.send_signal(self._stop_signal)
            self._process.wait(60)

    @contextmanager
    def stopped(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    def restart(self):
        self.stop()
        self.start()

    @contextmanager
    def frozen(self):
        # The parent first, so that it starts no more children.
        with frozen(self._process), frozen(*family(self._process)):
            yield


class Redis(_Server):
    """Saves nothing, so a restart loses every message."""

    _stop_signal = signal.SIGKILL

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def client(self):
        return redis.Redis.from_url(self.url)

    def _command(self):
        return [require_program("redis-server"), "--bind", "127.0.0.1", "--save", "", *self._listening()]

    def _listening(self):
        return ["--port", str(self.port)]

    def _answers(self):
        with suppress(redis.ConnectionError), self.client() as client:
            return client.ping()


class TlsRedis(Redis):
    """Speaks only TLS, as `localhost`, under an authority of its own. Its password needs escaping."""

    _PASSWORD = "p@ss/w:rd#%41"

    @property
    def url(self):
        return self.address(ssl_ca_certs=self.authority)

    def address(self, host="localhost", password=_PASSWORD, **options):
        return f"rediss://:{quote(password, safe='')}@{host}:{self.port}/3?{urlencode(options)}"

    def _prepare(self):
        authority, self.authority = trustme.CA(), self._folder / "authority.pem"
        authority.cert_pem.write_to_path(self.authority)
        issued = authority.issue_cert("localhost")
        issued.private_key_and_cert_chain_pem.write_to_path(self._folder / "server.pem")

    def _listening(self):
        files = ["--tls-cert-file", "server.pem", "--tls-key-file", "server.pem"]
        access = ["--tls-auth-clients", "no", "--requirepass", self._PASSWORD]
        return ["--port", "0", "--tls-port", str(self.port), *files, *access]


class _SqlServer(_Server):
    def _connect(self):
        return psycopg.connect(f"postgresql://cavitymap@127.0.0.1:{self.port}/postgres", autocommit=True)

    def _answers(self):
        with suppress(psycopg.OperationalError), self._connect():
            return True


class PostgreSQL(_SqlServer):
    """The role `cavitymap` needs no password."""

    # The fast shutdown, which does not wait for clients to leave.
    _stop_signal = signal.SIGINT

    def __init__(self, durable=False):
        """Only a power cut needs `durable`, but a benchmark must pay for it."""
        self._fsync = "on" if durable else "off"

    def new_database(self, encoding="UTF8"):
        """Create an empty database, and return its SQLAlchemy address."""
        name = f"jobs_{uuid.uuid4().hex}"
        with self._connect() as connection:
            connection.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
        return f"postgresql+psycopg://cavitymap@127.0.0.1:{self.port}/{name}"

    @contextmanager
    def read_only(self):
        """Open sessions stay open, and their writes are refused."""
        self._set_read_only("on")
        try:
            yield
        finally:
            self._set_read_only("off")

    def _set_read_only(self, value):
        with self._connect() as connection:
            connection.execute(f"ALTER SYSTEM SET default_transaction_read_only = {value}")
            connection.execute("SELECT pg_reload_conf()")
            eventually(lambda: connection.execute("SHOW transaction_read_only").fetchone() == (value,))
        # The server tells its sessions one by one, and starts a new one only once it has told them all.
        self._connect().close()

    def _prepare(self):
        initdb = require_program("initdb")
        self._leave_root()
        options = ["--username=cavitymap", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"]
        done = subprocess.run(
            [initdb, *options, "data"], cwd=self._folder, capture_output=True, text=True, **self._account
        )
        assert done.returncode == 0, done.stderr

    def _command(self):
        listening = ["-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        return [require_program("postgres"), "-D", "data", *listening, f"--fsync={self._fsync}"]


class PgBouncer(_SqlServer):
    """In transaction mode, with so few sessions that every client meets all of them."""

    def __init__(self, postgres):
        self._postgres = postgres

    def new_database(self):
        return self._postgres.new_database().replace(f":{self._postgres.port}/", f":{self.port}/")

    def _prepare(self):
        self._leave_root()
        (self._folder / "users").write_text('"cavitymap" ""\n')
        (self._folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={self._postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            "auth_type = trust\nauth_file = users\n"
            "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
        )

    def _command(self):
        return [require_program("pgbouncer"), "pgbouncer.ini"]
