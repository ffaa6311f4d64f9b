"""An engine for PostgreSQL that outlives restarts of the server, and clients that freeze."""

import time
from typing import Any

import sqlalchemy as sa
from sqlalchemy import exc

# Without the last two, a server that vanishes from the network holds a connection for many minutes.
_NETWORK = {"connect_timeout": 3, "keepalives_idle": 10, "tcp_user_timeout": 15_000}
# A client that freezes in a transaction would keep its locks, and in time stop every other worker.
_SESSION = "SET idle_in_transaction_session_timeout = '5s'; SET tcp_user_timeout = '15s'"
_TRUSTED_SECONDS = 0.5


def create_engine(address: sa.URL, **options: Any) -> sa.Engine:
    engine = sa.create_engine(address, connect_args=_NETWORK, pool_use_lifo=True, **options)

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _record: object) -> None:
        connection.execute(_SESSION)
        connection.commit()

    @sa.event.listens_for(engine, "checkin")
    def note_the_time(_connection: object, record: Any) -> None:
        record.info["returned"] = time.monotonic()

    @sa.event.listens_for(engine, "checkout")
    def ping_if_idle(connection: Any, record: Any, _proxy: object) -> None:
        """`pool_pre_ping` would add a round trip to every statement of a busy service."""
        now = time.monotonic()
        if now - record.info.get("returned", now) > _TRUSTED_SECONDS:
            try:
                engine.dialect.do_ping(connection)
            except engine.dialect.loaded_dbapi.Error as error:
                raise exc.InvalidatePoolError from error

    @sa.event.listens_for(engine, "handle_error")
    def lost_is_unavailable(context: sa.engine.ExceptionContext) -> None:
        """A session that the server has ended is reported as an internal error, though a retry cures it."""
        if context.is_disconnect and not isinstance(context.sqlalchemy_exception, exc.OperationalError):
            raise exc.OperationalError(None, None, context.original_exception, connection_invalidated=True)

    return engine
