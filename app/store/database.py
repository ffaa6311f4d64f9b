"""Connections to SQLite or PostgreSQL, and the little that differs between them."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from pydantic_core import from_json, to_json
from sqlalchemy import exc
from sqlalchemy.dialects import postgresql, sqlite

from app.store.postgresql import create_engine

# The errors that waiting may cure.
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)


class Database:
    def __init__(self, url: str) -> None:
        address = sa.make_url(url)
        self.file = Path(address.database or "") if address.get_backend_name() == "sqlite" else None
        options: dict[str, Any] = {
            "pool_size": 10,
            "max_overflow": 10,
            "pool_timeout": 10,
            "hide_parameters": True,
            "json_serializer": lambda value: to_json(value, inf_nan_mode="null").decode(),
            "json_deserializer": from_json,
        }
        if self.file:
            self.file.parent.mkdir(parents=True, exist_ok=True)
            self.engine = self._reader = sa.create_engine(address, connect_args={"timeout": 20}, **options)
            sa.event.listen(self.engine, "connect", _configure_sqlite)
        else:
            self.engine = create_engine(address, **options)
            # A read in a transaction costs two more round trips, and its rollback discards prepared plans.
            self._reader = self.engine.execution_options(isolation_level="AUTOCOMMIT")
        # SQLite makes a blocked writer sleep and try again. A lock hands over between threads at once.
        self._one_writer = threading.Lock() if self.file else nullcontext()
        clock = "((julianday('now') - 2440587.5) * 86400.0)" if self.file else "date_part('epoch', now())"
        self.now = sa.literal_column(clock, sa.Double[float]())

    def read(self, query: sa.Executable, **parameters: Any) -> list[Any]:
        with self._reader.connect() as connection:
            return list(connection.execute(query, parameters))

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self._one_writer, self.engine.begin() as connection:
            yield connection

    def upsert(self, table: sa.Table) -> sqlite.Insert | postgresql.Insert:
        """An INSERT that takes an ON CONFLICT clause."""
        return sqlite.insert(table) if self.file else postgresql.insert(table)


def _configure_sqlite(connection: Any, _record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    # In WAL mode this survives any crash of a process. A power cut may undo the last commits.
    connection.execute("PRAGMA synchronous = NORMAL")
