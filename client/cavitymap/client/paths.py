"""The paths of jobs and groups, with the caller's text escaped."""

from urllib.parse import quote

from cavitymap.models import Job

JobOrId = Job | str


def id_of(job: JobOrId) -> str:
    if not isinstance(job, Job | str):
        raise TypeError(f"Give a job or its id, not a {type(job).__name__}. For several jobs, use wait_all.")
    return job if isinstance(job, str) else job.id


def job_path(job: JobOrId) -> str:
    return f"/v1/jobs/{_segment(id_of(job))}"


def group_path(group: str) -> str:
    return f"/v1/groups/{_segment(group)}"


def export_path(export: str) -> str:
    # Escaping a segment of bare dots keeps the path under its job or group.
    return "/".join(quote(part, safe="") if part.strip(".") else _segment(part) for part in export.split("/"))


def _segment(text: str) -> str:
    # A segment of bare dots would be resolved away before it was sent.
    return quote(text, safe="").replace(".", "%2E")
