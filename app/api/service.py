"""The service's earlier address, until `app.cli.service` has moved to `app.jobs.service`."""

from app.jobs.service import Service

__all__ = ["Service"]
