"""One log format for the server and the workers. Lines carry `job=ID` and `request=ID` where they apply."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_labels = ContextVar("labels", default="")


@contextmanager
def labelled(**labels: str) -> Iterator[None]:
    """Put `name=value` on every line that this task or thread logs meanwhile, whichever library logs it."""
    token = _labels.set(_labels.get() + "".join(f"{name}={value} " for name, value in labels.items()))
    try:
        yield
    finally:
        _labels.reset(token)


def _add_labels(record: logging.LogRecord) -> bool:
    record.labels = _labels.get()
    return True


def configure_logging() -> None:
    handler = logging.StreamHandler()
    handler.addFilter(_add_labels)
    layout = "%(asctime)s %(levelname)s [%(process)d] %(labels)s%(message)s"
    logging.basicConfig(level=logging.WARNING, format=layout, handlers=[handler])
    logging.captureWarnings(True)
    for name in ("app", "worker", "uvicorn.error"):
        logging.getLogger(name).setLevel(logging.INFO)
