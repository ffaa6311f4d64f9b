"""Very many stored jobs, laid out so that a poor query plan has far to walk."""

import uuid

import sqlalchemy as sa

from app.store.tables import chunks, digests, jobs, payloads

DRIVE = "a drive"


def crowd_statement(count, sections, sqlite):
    """SQL that stores `count` jobs of the key `anonymous`, each fit with the parameter `result`.

    The oldest `sections` of them are the group DRIVE, of which one in 25 missed its tolerance and one in 100
    was refused. The rest met theirs, in groups of the same size that use the same names.
    """
    new_id = "printf('%032x', i)" if sqlite else "lpad(to_hex(i), 32, '0')"
    refused, missed = f"(i <= {sections} AND i % 100 = 0)", f"(i <= {sections} AND i % 25 = 1)"
    error = """'{"code": "crossing", "message": "It crosses itself."}'""" + ("" if sqlite else "::json")
    return f"""
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {count})
        INSERT INTO jobs (
            id, owner, name, group_name, chainage, batch_position, lane, claims, progress, created_at,
            finished_at, metadata, status, attempts, error, result, tolerance_met, warnings, error_ratio,
            settlement
        )
        SELECT
            {new_id}, 'anonymous', 's' || (i % {sections}),
            CASE WHEN i <= {sections} THEN '{DRIVE}' ELSE 'g' || ((i - 1) / {sections}) END,
            i % {sections}, 0, 'short', 1, 1, i, i, '{{}}',
            CASE WHEN {refused} THEN 'failed' ELSE 'succeeded' END,
            CASE WHEN {refused} THEN 0 ELSE 1 END,
            CASE WHEN {refused} THEN {error} END,
            CASE WHEN NOT {refused} THEN {":result" if sqlite else "CAST(:result AS json)"} END,
            CASE WHEN NOT {refused} THEN NOT {missed} END,
            CASE WHEN {refused} THEN NULL WHEN {missed} THEN 1 ELSE 0 END,
            CASE WHEN {refused} THEN NULL WHEN {missed} THEN 2 ELSE (i % 97) / 100.0 END,
            CASE WHEN NOT {refused} THEN (i % 89) / 1000.0 END
        FROM n
    """


def copy_job(engine, job_id, copies):
    """Store a job so many more times, each with a name and a chainage of its own."""
    with engine.begin() as connection:
        job = connection.execute(sa.select(jobs).filter_by(id=job_id)).one()._asdict()
        del job["number"]
        parts = {
            table: connection.execute(sa.select(table).filter_by(job_id=job_id)).one()._asdict()
            for table in (payloads, digests)
        }
    for places in chunks(range(1, copies + 1)):
        ids = {uuid.uuid4().hex: place for place in places}
        with engine.begin() as connection:
            labels = ({"id": id, "name": f"s{place}", "chainage": place} for id, place in ids.items())
            connection.execute(sa.insert(jobs), [job | each for each in labels])
            for table, part in parts.items():
                connection.execute(sa.insert(table), [part | {"job_id": id} for id in ids])
