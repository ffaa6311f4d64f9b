"""Compiling the solver once per machine, however many processes start together."""

import logging
from contextlib import ExitStack, suppress

from filelock import FileLock
from platformdirs import user_cache_path

import solver


def load_kernels() -> None:
    """The first process to get here compiles. The rest wait, and then load from Numba's cache."""
    logging.getLogger(__name__).info("Loading the solver. The first start compiles it, which takes a minute.")
    with ExitStack() as stack:
        # With nowhere to put the lock, each process compiles for itself.
        with suppress(OSError):
            folder = user_cache_path("cavitymap", appauthor=False, ensure_exists=True)
            stack.enter_context(FileLock(folder / "compile.lock"))
        solver.warm_up()
