"""A job's chainage, and the verdict on its fit in columns that summaries and filters can index."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

# Until now a missed tolerance was the only warning.
_SQLITE_BACKFILL = """
    UPDATE jobs SET
        tolerance_met = json_extract(result, '$.fit.tolerance_met'),
        warnings = 1 - json_extract(result, '$.fit.tolerance_met'),
        error_ratio = 1.0 * json_extract(result, '$.fit.max_error')
            / max(json_extract(result, '$.fit.tolerance'), 1e-100)
    WHERE result IS NOT NULL
"""
# PostgreSQL stores JSON that holds an escaped NUL, and then refuses to look into it.
# OFFSET keeps the planner from parsing the result once for each column.
_POSTGRESQL_BACKFILL = r"""
    UPDATE jobs SET (tolerance_met, warnings, error_ratio) = (
        SELECT
            CAST(fit ->> 'tolerance_met' AS boolean),
            1 - CAST(CAST(fit ->> 'tolerance_met' AS boolean) AS integer),
            CAST(fit ->> 'max_error' AS float8) / greatest(CAST(fit ->> 'tolerance' AS float8), 1e-100)
        FROM (
            SELECT CAST(replace(CAST(result AS text), E'\\u0000', E'\\u0020') AS json) -> 'fit' AS fit
            OFFSET 0
        ) AS parsed
    )
    WHERE result IS NOT NULL
"""


def upgrade() -> None:
    op.add_column("jobs", sa.Column("chainage", sa.Double()))
    op.add_column("jobs", sa.Column("tolerance_met", sa.Boolean()))
    op.add_column("jobs", sa.Column("warnings", sa.Integer()))
    op.add_column("jobs", sa.Column("error_ratio", sa.Double()))
    op.drop_index("jobs_by_group", "jobs")
    op.execute(_SQLITE_BACKFILL if op.get_bind().dialect.name == "sqlite" else _POSTGRESQL_BACKFILL)

    verdict = ["status", "attempts", "tolerance_met", "warnings", "error_ratio"]
    _index("jobs_by_group", ["owner", "group_name", "number", *verdict], "group_name IS NOT NULL")
    _index("jobs_by_name", ["owner", "name", "number"], "name IS NOT NULL")
    _index("jobs_missed", ["owner", "number"], "NOT tolerance_met")
    _index("jobs_warned", ["owner", "number"], "warnings > 0")
    if op.get_bind().dialect.name == "postgresql":
        # Until it knows how rare a miss is, the planner may pass over the new indexes.
        op.execute("ANALYZE jobs (tolerance_met, warnings)")


def _index(name: str, columns: list[str], where: str) -> None:
    op.create_index(name, "jobs", columns, sqlite_where=sa.text(where), postgresql_where=sa.text(where))
