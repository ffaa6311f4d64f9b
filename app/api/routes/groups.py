"""A group of jobs as one thing: listing, following, cancelling, deleting and downloading it."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, TypeVar
from urllib.parse import quote

from anyio import to_thread
from fastapi import APIRouter, Depends, Query, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel
from starlette.routing import Match
from starlette.types import Scope

from app.api.access import Owner
from app.api.dependencies import GroupName, RunningService, WaitSeconds, cursor_query
from app.api.problems import Problem
from app.api.routes.downloads import Dialect, answers
from app.api.routes.group_files import (
    group_buildings,
    group_chart,
    group_passing,
    group_picture,
    group_report,
    group_table,
    passing_picture,
)
from app.formats.exports import Sought
from app.jobs.service import Service
from app.store.groups import Group, list_groups
from cavitymap.models import limits
from cavitymap.models.drive_buildings import DriveBuildings
from cavitymap.models.groups import Chart, GroupCounts, GroupPage, GroupSummary, SectionTable, ShortTable
from cavitymap.models.passing import Passing

Counts = TypeVar("Counts", bound=GroupCounts)

_FILES = (
    *("table.csv", "table.xlsx", "table.json", "sections.csv", "sections.xlsx", "sections.json"),
    *("chart.json", "buildings.json", "plot.svg", "plot.png", "report.pdf"),
)

log = logging.getLogger(__name__)


class _GroupRoute(APIRoute):
    """Routing sees the decoded path, in which a group called `a/plot.png` looks like the picture of `a`."""

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        _, names_a_group, ending = self.path.partition("}")
        match, found = super().matches(scope)
        if match != Match.NONE and names_a_group and not scope["raw_path"].endswith(ending.encode()):
            return Match.NONE, {}
        return match, found


router = APIRouter(tags=["Groups"], route_class=_GroupRoute)

Latest = Annotated[bool, Query(description="True leaves out each job whose name a later one has taken.")]
Coefficients = Annotated[bool, Query(description="False leaves out the series, of four numbers a term.")]


def _json(model: type[BaseModel]) -> dict[str, Any]:
    return {"response_model": model, "responses": Problem.responses(404)}


def _no_such_group() -> Problem:
    return Problem(404, "group_not_found", "No job of this key is in that group. Check the group's name.")


def _whole_group(group: GroupName, owner: Owner, service: RunningService) -> Group:
    if not (found := Group(service.database, owner, group)).exists():
        raise _no_such_group()
    return found


WholeGroup = Annotated[Group, Depends(_whole_group)]


async def _chosen_jobs(group: WholeGroup, latest: Latest = False) -> Group:
    return replace(group, latest=latest)


ChosenJobs = Annotated[Group, Depends(_chosen_jobs)]

_OF = "An input's dotted path, its name, or its column's name, such as `analysis.lining.thickness`."
Of = Annotated[str, Query(max_length=200, description=_OF)]
ScheduleOf = Annotated[
    str | None, Query(max_length=200, description=f"{_OF} It adds the schedule of the values that pass.")
]


@router.get("/v1/groups", summary="List groups")
def get_groups(
    owner: Owner,
    service: RunningService,
    cursor: Annotated[str | None, cursor_query("^([0-9a-f]{2})+$", max_length=2000)] = None,
    limit: Annotated[int, Query(ge=1, le=limits.MAX_PAGE_SIZE)] = 50,
) -> GroupPage:
    """Your groups in order of name, each with its counts."""
    after = bytes.fromhex(cursor or "").decode(errors="ignore").replace("\0", "")
    groups, last = list_groups(service.database, owner, after, limit)
    return GroupPage(items=[_linked(group, service) for group in groups], next=last and last.encode().hex())


@router.get("/v1/groups/{group:text}/table.csv", summary="Download a group's short table", **answers("csv"))
async def short_table_csv(group: ChosenJobs, dialect: Dialect = "comma") -> Response:
    """A table for people: name, chainage, the inputs that differ, the leading answers and the warnings."""
    return await group_table(group, "table.csv", dialect)


@router.get(
    "/v1/groups/{group:text}/table.xlsx", summary="Download the short table for Excel", **answers("xlsx")
)
async def short_table_xlsx(group: ChosenJobs, of: ScheduleOf = None) -> Response:
    """The short table as a workbook, with failures in red and warnings in amber."""
    return await group_table(group, "table.xlsx", sought=None if of is None else Sought.named(of))


@router.get("/v1/groups/{group:text}/table.json", summary="Get a group's short table", **_json(ShortTable))
async def short_table_json(group: ChosenJobs) -> Response:
    """The short table, with each figure as a number and as text."""
    return await group_table(group, "table.json")


@router.get("/v1/groups/{group:text}/sections.csv", summary="Download a group's full table", **answers("csv"))
async def sections_csv(
    group: ChosenJobs, dialect: Dialect = "comma", coefficients: Coefficients = True
) -> Response:
    """A table for programs: each section's map, fit, warnings and every answer as it is stored."""
    return await group_table(group, "sections.csv", dialect, coefficients)


@router.get(
    "/v1/groups/{group:text}/sections.xlsx", summary="Download the full table for Excel", **answers("xlsx")
)
async def sections_xlsx(group: ChosenJobs, coefficients: Coefficients = True) -> Response:
    """The full table as a workbook, with failures in red and warnings in amber."""
    return await group_table(group, "sections.xlsx", coefficients=coefficients)


@router.get(
    "/v1/groups/{group:text}/sections.json", summary="Get a group's full table", **_json(SectionTable)
)
async def sections_json(group: ChosenJobs, coefficients: Coefficients = True) -> Response:
    """The full table with an object for each row."""
    return await group_table(group, "sections.json", coefficients=coefficients)


@router.get("/v1/groups/{group:text}/chart.json", summary="Get a group's chart", **_json(Chart))
async def chart_json(group: ChosenJobs) -> Response:
    """The answers against chainage, or against the input that was varied, as series ready to be drawn."""
    return await group_chart(group)


@router.get("/v1/groups/{group:text}/plot.svg", summary="Draw a group's chart as SVG", **answers("svg"))
async def group_plot_svg(group: ChosenJobs) -> Response:
    """A strip for each quantity that the sections have, such as settlement, lining forces and cover."""
    return await group_picture(group, "svg")


@router.get("/v1/groups/{group:text}/plot.png", summary="Draw a group's chart as PNG", **answers("png"))
async def group_plot_png(group: ChosenJobs) -> Response:
    """The same picture as pixels."""
    return await group_picture(group, "png")


@router.get("/v1/groups/{group:text}/passing", summary="Find the values that pass", **_json(Passing))
async def get_passing(group: ChosenJobs, of: Of) -> Response:
    """For each chainage, the values of one input with which every job passes, and their schedule. Whatever
    else the study varies is an envelope. A job that has no verdict, or not yet, never counts as passing."""
    return await group_passing(group, Sought.named(of))


@router.get(
    "/v1/groups/{group:text}/passing.svg", summary="Draw the values that pass as SVG", **answers("svg")
)
async def passing_svg(group: ChosenJobs, of: Of) -> Response:
    """Each value against chainage, marked by whether it passes, or by the check that it fails."""
    return await passing_picture(group, Sought.named(of), "svg")


@router.get(
    "/v1/groups/{group:text}/passing.png", summary="Draw the values that pass as PNG", **answers("png")
)
async def passing_png(group: ChosenJobs, of: Of) -> Response:
    """The same picture as pixels."""
    return await passing_picture(group, Sought.named(of), "png")


@router.get(
    "/v1/groups/{group:text}/buildings.json", summary="List a group's buildings", **_json(DriveBuildings)
)
async def buildings_json(group: ChosenJobs, of: ScheduleOf = None) -> Response:
    """Each building at the section where it fares worst. With `of`, only the values that pass there count."""
    return await group_buildings(group, None if of is None else Sought.named(of))


@router.get("/v1/groups/{group:text}/report.pdf", summary="Make a group's report", **answers("pdf"))
async def group_report_pdf(group: ChosenJobs, of: ScheduleOf = None) -> Response:
    """One document on A4: the verdict or the schedule, the charts, the working of the sections that govern,
    and a row for each building and each section."""
    return await group_report(group, None if of is None else Sought.named(of))


@router.post("/v1/groups/{group:text}/cancel", summary="Cancel a group", responses=Problem.responses(404))
async def cancel_group(group: WholeGroup, service: RunningService) -> GroupSummary:
    """Stop its queued and running jobs. Those that have ended are kept as they are."""
    await _end_jobs(service, "canceled", lambda: service.lifecycle.cancel_all(group.numbers(unfinished=True)))
    return await _summary(group, service)


# A group's name may hold slashes, so the routes below it must come before these.
@router.get("/v1/groups/{group:text}", summary="Get a group's summary", responses=Problem.responses(404))
async def get_group(group: ChosenJobs, wait: WaitSeconds, service: RunningService) -> GroupSummary:
    """Counts of its jobs by status and by verdict, of warnings and refusals, and its worst sections.
    `Prefer: wait` holds the answer until it is done."""
    if wait:
        await _until_done(group, service, time.monotonic() + wait)
    return await _summary(group, service)


@router.delete(
    "/v1/groups/{group:text}", summary="Delete a group", status_code=204, responses=Problem.responses(404)
)
async def delete_group(group: WholeGroup, service: RunningService) -> None:
    """Stop and remove all its jobs, with their requests, results and traces."""
    await _end_jobs(service, "deleted", lambda: service.jobs.delete_all(group.numbers()))


async def _end_jobs(service: Service, how: str, end: Callable[[], list[str]]) -> None:
    def end_and_log() -> list[str]:
        job_ids = end()
        for job_id in job_ids:
            log.info("job=%s %s with its group", job_id, how)
        return job_ids

    for job_id in await to_thread.run_sync(end_and_log):
        service.waiters.release(job_id)


async def _until_done(group: Group, service: Service, deadline: float) -> None:
    """Waiting for one job at a time costs the same for any size of group, and sees jobs added meanwhile."""
    awaited = None
    while (seconds := deadline - time.monotonic()) > 0:
        last = await to_thread.run_sync(group.last_unfinished)
        # A wait ends with its job unfinished only if the server is stopping.
        if last is None or last == awaited:
            return
        awaited = last
        await service.waiters.wait([last], seconds)


async def _summary(group: Group, service: Service) -> GroupSummary:
    if summary := await to_thread.run_sync(group.summary):
        return _linked(summary, service)
    raise _no_such_group()


def _linked(group: Counts, service: Service) -> Counts:
    # A client would take a name of dots for a step up the path.
    name = quote(group.group, safe="") if group.group.strip(".") else "%2E" * len(group.group)
    path = f"{service.settings.root_path}/v1/groups/{name}"
    routes = _FILES if group.done else (*_FILES, "cancel")
    group.links = {"self": path} | {route: f"{path}/{route}" for route in routes}
    return group
