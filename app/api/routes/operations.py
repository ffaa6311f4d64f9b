"""Health checks and Prometheus metrics. Counts come from the database, so any server has them all."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric

from app.api.access import Owner
from app.api.dependencies import RunningService
from app.api.problems import Problem
from app.store.outcomes import DURATION_BUCKETS
from app.store.queue_classes import Queue, QueueClass
from app.store.statistics import Backlog, Statistics

router = APIRouter(tags=["Operations"])


@router.get("/health/live", summary="Check that the server answers")
async def live() -> dict[str, str]:
    """The server is answering."""
    return {"status": "live"}


@router.get("/health/ready", summary="Check that jobs can be accepted", responses=Problem.responses(503))
def ready(service: RunningService) -> dict[str, str]:
    """The database would take a job, and the solver is compiled in the server and its embedded workers."""
    if not service.warm:
        raise Problem(503, "starting", "The solver is still being loaded.", headers={"Retry-After": "1"})
    service.database.require_writable()
    return {"status": "ready"}


@router.get(
    "/metrics",
    summary="Get Prometheus metrics",
    response_class=PlainTextResponse,
    responses=Problem.responses(401, 403, 503),
)
def metrics(service: RunningService, _: Owner) -> PlainTextResponse:
    """Queue depth, the oldest job's age, outcomes, durations, live workers and the broker's state."""
    broker_usable = service.broker_problem is None if service.settings.broker_url else None
    return PlainTextResponse(
        generate_latest(_Collector(service.statistics, broker_usable)), media_type="text/plain; version=0.0.4"
    )


@dataclass
class _Collector:
    statistics: Statistics
    broker_usable: bool | None

    def collect(self) -> Iterator[Metric]:
        nothing = dict.fromkeys(get_args(QueueClass), Backlog(0, 0))
        queued, running = (
            nothing | self.statistics.backlog("queued"),
            nothing | self.statistics.backlog("running"),
        )
        ages = {queue_class: backlog.oldest_seconds for queue_class, backlog in queued.items()}
        workers = dict.fromkeys(get_args(Queue), 0) | self.statistics.live_workers()
        for name, meaning, label, values in (
            ("queued_jobs", "Jobs waiting.", "lane", {name: each.jobs for name, each in queued.items()}),
            (
                "running_jobs",
                "Jobs being solved.",
                "lane",
                {name: each.jobs for name, each in running.items()},
            ),
            ("oldest_queued_seconds", "Age of the oldest waiting job.", "lane", ages),
            ("live_workers", "Worker processes with a recent heartbeat.", "queue", workers),
        ):
            gauge = GaugeMetricFamily(f"cavitymap_{name}", meaning, labels=[label])
            for key, value in values.items():
                gauge.add_metric([key], value)
            yield gauge
        if self.broker_usable is not None:
            meaning = "1 if this server can wake workers through the broker."
            yield GaugeMetricFamily("cavitymap_broker_usable", meaning, self.broker_usable)

        outcomes = self.statistics.outcomes()
        ended = CounterMetricFamily("cavitymap_jobs_ended", "Jobs by their end state.", labels=["status"])
        for status in ("succeeded", "failed", "canceled"):
            ended.add_metric([status], sum(row.jobs for row in outcomes if row.status == status))
        yield ended

        solved = [row for row in outcomes if row.status != "canceled"]
        yield HistogramMetricFamily(
            "cavitymap_job_seconds",
            "From the start of the last attempt to success or failure.",
            buckets=[
                (str(bound), sum(row.jobs for row in solved if row.bucket <= index))
                for index, bound in enumerate((*DURATION_BUCKETS, "+Inf"))
            ],
            sum_value=sum(row.seconds for row in solved),
        )
