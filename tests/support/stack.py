"""A whole deployment as local processes, any of which may be killed and started again."""

import re
from contextlib import ExitStack, contextmanager

import psutil
import sqlalchemy as sa

from tests.support.backends import PostgreSQL, Redis
from tests.support.preloaded import Preloaded
from tests.support.processes import COMMAND, environment, family, free_port, kill, spawn
from tests.support.release import import_path
from tests.support.service import await_ready, connect


class Stack:
    """`server` answers `client`. Without a broker the workers are its children, and `worker` is None."""

    def __init__(self, folder, cleanup, workers, source, settings):
        self.folder, self._cleanup, self._workers = folder, cleanup, str(workers)
        self._source = source
        self.env = environment(folder, **settings)
        self.embedded = "broker_url" not in settings
        self.server = self.worker = self.redis = self.postgres = None
        self.port = free_port()
        self.client = self.connect(self.port)
        self.engine = sa.create_engine(self.env["CAVITYMAP_DATABASE_URL"], poolclass=sa.NullPool)

    def connect(self, port):
        return self._cleanup.enter_context(connect(port))

    def spawn(self, *arguments):
        log = self.folder / f"{arguments[0]}.log"
        if source := self._source:
            return self.adopt(
                [*COMMAND, *arguments], self.env | {"PYTHONPATH": import_path(source)}, source, log
            )
        return self._killed_afterwards(Preloaded(arguments, self.env, log))

    def adopt(self, command, env, folder, log):
        """Start any command, and kill it with the rest."""
        return self._killed_afterwards(spawn(command, env, folder, log))

    def _killed_afterwards(self, process):
        def end():
            if process.poll() is None:
                kill(family(process))
                process.wait()

        self._cleanup.callback(end)
        return process

    def revive(self):
        """Start whichever of the server and the worker is not running."""
        if self.server is None or self.server.poll() is not None:
            self.server = self.spawn("serve", "--port", str(self.port), "--workers", self._workers)
        if not self.embedded and (self.worker is None or self.worker.poll() is not None):
            self.worker = self.spawn("worker", "--concurrency", self._workers)
        await_ready(self.client, self.server)

    def log(self, command):
        return (self.folder / f"{command}.log").read_text()

    def sql(self, statement, **values):
        with self.engine.begin() as connection:
            result = connection.execute(sa.text(statement), values)
            return result.all() if result.returns_rows else None

    def ended_twice(self):
        """How many more endings were counted than there are ended jobs."""
        counted = "SELECT coalesce(sum(jobs), 0) FROM outcomes"
        return self.sql(f"SELECT ({counted}) - count(finished_at) FROM jobs")[0][0]

    def holder(self, job):
        """The process that is solving the job."""
        log = self.log("serve" if self.embedded else "worker")
        *_, pid = re.findall(rf"\[(\d+)\] job={job['id']} attempt", log)
        return psutil.Process(int(pid))


@contextmanager
def prepared_stack(folder, mode, workers=1, source=None, durable=False, **settings):
    """Mode "embedded" is SQLite alone, and "celery" is PostgreSQL and Redis. `revive` starts the product.

    With a `source` folder, its code is started from nothing, as a benchmark needs.
    """
    with ExitStack() as cleanup:
        broker = database = None
        if mode == "celery":
            broker, database = cleanup.enter_context(Redis()), cleanup.enter_context(PostgreSQL(durable))
            settings = {"broker_url": broker.url, "database_url": database.new_database()} | settings
        stack = Stack(folder, cleanup, workers, source, settings)
        stack.redis, stack.postgres = broker, database
        yield stack
