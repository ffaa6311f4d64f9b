"""One log format for the server and the workers. Lines about a job carry `job=ID`."""

import logging


def configure_logging() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s [%(process)d] %(message)s")
    for name in ("app", "worker", "uvicorn.error"):
        logging.getLogger(name).setLevel(logging.INFO)
