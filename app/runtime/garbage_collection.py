"""Keeping Python's garbage collector out of a process's start.

Importing Numba and the web framework makes some hundred thousand objects that last. Sweeping them again and
again takes a sixth of the start.
"""

import gc

_USUAL_THRESHOLDS = gc.get_threshold()
_RARELY = 100_000


def begin_start_up() -> None:
    gc.set_threshold(_RARELY)


def end_start_up() -> None:
    """For a process that runs long, where garbage would pile up. What is loaded by now is never swept."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(*_USUAL_THRESHOLDS)
