"""Bringing the database's schema up to date, safely when several processes try at once."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from filelock import FileLock

from app.store.database import Database
from app.store.postgresql import lift_limits
from app.store.space import allow_shrinking

_ADVISORY_LOCK = int.from_bytes(b"cavity")


def _config() -> Config:
    package = Path(__file__).resolve().parents[1]
    # The wheel ships the folder inside the package. A checkout has it alongside.
    folder = package / "migrations" if (package / "migrations").is_dir() else package.parent / "migrations"
    config = Config()
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def migrate(database: Database) -> None:
    config = _config()
    with database.engine.connect() as connection:
        config.attributes["connection"] = connection
        if database.file:
            with FileLock(f"{database.file}.lock"):
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                # The driver would otherwise commit each CREATE by itself.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                command.upgrade(config, "head")
                connection.commit()
                allow_shrinking(connection)
        else:
            # Another process may hold the lock, and a large table is slow to change.
            lift_limits(connection)
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})")
            command.upgrade(config, "head")
            connection.commit()


def is_current(database: Database) -> bool:
    with database.engine.connect() as connection:
        revision = MigrationContext.configure(connection).get_current_revision()
    return revision == ScriptDirectory.from_config(_config()).get_current_head()
