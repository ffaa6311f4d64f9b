"""Release levels, the queue by owner, labels for keys, and the digests and ranks of a group's jobs.

Servers and workers of 0.2.0 may still be running, so nothing that they read or write changes.
"""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

# Earlier workers do not compare release levels, and so do not set `checked_claim`. They take an
# OperationalError for an outage, and quietly wait to be woken again. Any other error would crash them, and a
# claim that was silently skipped would make them spin.
_UNCHECKED = "NEW.release_level > 0 AND NEW.checked_claim <> NEW.claims"
_POSTGRESQL_TRIGGER = f"""
    CREATE FUNCTION refuse_older_worker() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        RAISE object_not_in_prerequisite_state USING MESSAGE = 'a newer worker is needed for job ' || NEW.id;
    END $$;
    CREATE TRIGGER refuse_older_worker BEFORE UPDATE OF claims ON jobs
    FOR EACH ROW WHEN ({_UNCHECKED}) EXECUTE FUNCTION refuse_older_worker()
"""
# SQLite's RAISE gives an IntegrityError, and a malformed JSON path gives an OperationalError.
_SQLITE_TRIGGER = f"""
    CREATE TRIGGER refuse_older_worker BEFORE UPDATE OF claims ON jobs WHEN {_UNCHECKED}
    BEGIN SELECT json_extract('{{}}', 'a newer worker is needed for job ' || NEW.id); END
"""

_STORED = sa.text(
    "SELECT request, CAST(result AS text) FROM jobs JOIN payloads ON job_id = id WHERE id = :id"
)
_ADD_DIGEST = sa.text("INSERT INTO digests VALUES (:id, :request, :result)")
_RANK = sa.text("UPDATE jobs SET settlement = :settlement WHERE id = :id")
_METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}


def upgrade() -> None:
    for table in ("jobs", "workers"):
        op.add_column(table, sa.Column("release_level", sa.BigInteger(), nullable=False, server_default="0"))
    op.add_column("jobs", sa.Column("checked_claim", sa.Integer(), nullable=False, server_default="0"))
    op.execute(_SQLITE_TRIGGER if op.get_bind().dialect.name == "sqlite" else _POSTGRESQL_TRIGGER)
    _index("jobs_queued", ["lane", "owner", "number", "release_level"], "status || '' = 'queued'")

    op.create_table(
        "labels",
        sa.Column("label", sa.Text(), primary_key=True),
        sa.Column("owner", sa.Text(), nullable=False),
    )
    op.create_index("labels_by_owner", "labels", ["owner"], unique=True)

    ranks = ["utilisation", "building_strain", "settlement"]
    for column in ranks:
        op.add_column("jobs", sa.Column(column, sa.Double()))
    op.create_table(
        "digests",
        sa.Column("job_id", sa.Text(), sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("request", sa.Text(), nullable=False),
        sa.Column("result", sa.Text()),
    )
    op.drop_index("jobs_by_group", "jobs")
    _digest_the_groups(op.get_bind())
    verdict = ["status", "attempts", "tolerance_met", "warnings", "error_ratio"]
    columns = ["owner", "group_name", "number", *verdict, "chainage", *ranks]
    _index("jobs_by_group", columns, "group_name IS NOT NULL")


def _digest_the_groups(connection: sa.Connection) -> None:
    """One job at a time, since a request may be tens of megabytes."""
    for job_id in connection.scalars(sa.text("SELECT id FROM jobs WHERE group_name IS NOT NULL")).all():
        # A refused section has no payload.
        for request_text, result_text in connection.execute(_STORED, {"id": job_id}).all():
            request, result = json.loads(request_text), json.loads(result_text or "null")
            digest = {"request": _without_points(request), "result": result and _without_series(result)}
            connection.execute(_ADD_DIGEST, {"id": job_id} | digest)
            if result:
                connection.execute(_RANK, {"id": job_id, "settlement": _settlement(result.get("analysis"))})


def _without_points(request: dict[str, Any]) -> str:
    request.pop("metadata", None)
    for name in ("points", "bulges"):
        request.get("profile", {}).pop(name, None)
    return json.dumps(request)


def _without_series(result: dict[str, Any]) -> str | None:
    """None for a result of 0.1.0, whose section must be measured from its series."""
    empty: dict[str, list[float]] = {"re": [], "im": []}
    digest = result | {"map": result["map"] | {"b": empty, "c": empty}}
    return json.dumps(digest) if result.get("section") else None


def _settlement(analysis: dict[str, Any] | None) -> float:
    """In metres: Peck's where there is one, and otherwise the elastic trough's."""
    if not analysis:
        return 0
    elastic = (analysis["trough"].get("max_settlement") or {}).get("value")
    settlement = analysis["peck"]["max_settlement"] if analysis.get("peck") else elastic
    return float((settlement or 0) * _METRES[analysis["unit"]])


def _index(name: str, columns: list[str], where: str) -> None:
    op.create_index(name, "jobs", columns, sqlite_where=sa.text(where), postgresql_where=sa.text(where))
