"""Very many stored jobs, laid out so that a poor query plan has far to walk."""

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
            finished_at, metadata, status, attempts, error, result, tolerance_met, warnings, error_ratio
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
            CASE WHEN {refused} THEN NULL WHEN {missed} THEN 2 ELSE (i % 97) / 100.0 END
        FROM n
    """
