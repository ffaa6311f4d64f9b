"""Compiling the solver once, however many processes start together."""

import logging
import zlib
from contextlib import ExitStack, suppress
from functools import cache

from filelock import FileLock
from platformdirs import user_cache_path

import solver


@cache
def load_kernels() -> None:
    """The first process to get here compiles. The rest wait, and then load from Numba's cache."""
    logging.getLogger(__name__).info("Loading the solver. The first start compiles it, which takes a minute.")
    with ExitStack() as stack:
        # With nowhere to put the lock, each process compiles for itself.
        with suppress(OSError):
            folder = user_cache_path("cavitymap", appauthor=False, ensure_exists=True)
            # Another installation has another cache, and nothing to wait for.
            installation = zlib.crc32(ascii(solver.__file__).encode())
            stack.enter_context(FileLock(folder / f"compile-{installation:08x}.lock"))
        solver.warm_up()
