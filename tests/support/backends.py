"""A private Redis and PostgreSQL on free loopback ports, which a test may stop, restart or freeze."""

import os
import shutil
import signal
import subprocess
import tempfile
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import redis

from tests.support.processes import eventually, free_port, frozen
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


class Redis(_Server):
    """Saves nothing, so a restart loses every message."""

    _stop_signal = signal.SIGKILL

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def client(self):
        return redis.Redis.from_url(self.url)

    def frozen(self):
        return frozen(self._process)

    def _command(self):
        return [
            require_program("redis-server"),
            "--bind",
            "127.0.0.1",
            "--port",
            str(self.port),
            "--save",
            "",
        ]

    def _answers(self):
        with suppress(redis.ConnectionError), self.client() as client:
            return client.ping()


class PostgreSQL(_Server):
    """The role `cavitymap` needs no password."""

    # The fast shutdown, which does not wait for clients to leave.
    _stop_signal = signal.SIGINT

    def new_database(self):
        """Create an empty database, and return its SQLAlchemy address."""
        name = f"jobs_{uuid.uuid4().hex}"
        with self._connect() as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"postgresql+psycopg://cavitymap@127.0.0.1:{self.port}/{name}"

    def _prepare(self):
        initdb = require_program("initdb")
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            self._account = {"user": "nobody"}
            shutil.chown(self._folder, "nobody")
        options = ["--username=cavitymap", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"]
        done = subprocess.run(
            [initdb, *options, "data"], cwd=self._folder, capture_output=True, text=True, **self._account
        )
        assert done.returncode == 0, done.stderr

    def _command(self):
        return [require_program("postgres"), "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]

    def _connect(self):
        return psycopg.connect(f"postgresql://cavitymap@127.0.0.1:{self.port}/postgres", autocommit=True)

    def _answers(self):
        with suppress(psycopg.OperationalError), self._connect():
            return True
