"""The database's tables. Times are seconds since 1970 by the database's clock, which all hosts share."""

import sqlalchemy as sa

metadata = sa.MetaData()

jobs = sa.Table(
    "jobs",
    metadata,
    # SQLite numbers rows only for a column of type INTEGER.
    sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), primary_key=True),
    sa.Column("id", sa.Text, nullable=False),
    sa.Column("owner", sa.Text, nullable=False),
    sa.Column("name", sa.Text),
    sa.Column("group_name", sa.Text),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("batch_position", sa.Integer, nullable=False),
    sa.Column("fingerprint", sa.Text),
    sa.Column("lane", sa.Text, nullable=False),
    sa.Column("status", sa.Text, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    # Fences a worker's writes. Unlike `attempts`, it never goes down when a job is handed back.
    sa.Column("claims", sa.Integer, nullable=False),
    sa.Column("worker", sa.Text),
    sa.Column("lease_until", sa.Double),
    sa.Column("progress", sa.Double, nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("started_at", sa.Double),
    sa.Column("finished_at", sa.Double),
    sa.Column("metadata", sa.JSON, nullable=False),
    sa.Column("error", sa.JSON(none_as_null=True)),
    sa.Column("result", sa.JSON(none_as_null=True)),
    sa.CheckConstraint("status IN ('queued', 'running', 'succeeded', 'failed', 'canceled')", "known_status"),
    sa.CheckConstraint("(status = 'succeeded') = (result IS NOT NULL)", "result_if_succeeded"),
    sa.CheckConstraint("(status = 'failed') = (error IS NOT NULL)", "error_if_failed"),
    sa.CheckConstraint("(status = 'running') = (lease_until IS NOT NULL)", "lease_if_running"),
    sa.Index("jobs_by_id", "id", unique=True),
    sa.Index("jobs_by_key", "owner", "idempotency_key", "batch_position", unique=True),
    sa.Index("jobs_by_owner", "owner", "number"),
    sa.Index("jobs_by_status", "owner", "status", "number"),
    sa.Index("jobs_by_group", "owner", "group_name", "number"),
    sa.Index("jobs_by_lane", "status", "lane", "number"),
    sa.Index("jobs_by_end", "finished_at"),
    sqlite_autoincrement=True,
)

# What may be megabytes long stays out of the row that polls read and heartbeats rewrite.
payloads = sa.Table(
    "payloads",
    metadata,
    sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("request", sa.Text, nullable=False),
    sa.Column("notes", sa.JSON, nullable=False),
    sa.Column("correspondence", sa.LargeBinary),
)

traces = sa.Table(
    "traces",
    metadata,
    sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("iteration", sa.Integer, primary_key=True),
    sa.Column("entry", sa.JSON, nullable=False),
)

workers = sa.Table(
    "workers",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("queue", sa.Text, nullable=False),
    sa.Column("alive_until", sa.Double, nullable=False),
)

# Running totals for the metrics, which outlive deleted jobs and need no scan.
outcomes = sa.Table(
    "outcomes",
    metadata,
    sa.Column("status", sa.Text, primary_key=True),
    sa.Column("bucket", sa.Integer, primary_key=True),
    sa.Column("jobs", sa.BigInteger, nullable=False),
    sa.Column("seconds", sa.Double, nullable=False),
)
