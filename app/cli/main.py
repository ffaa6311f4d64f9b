"""The `cavitymap` command. Each command imports what it needs when it runs, so start-up stays short."""

import atexit
import gc
import os

import typer

from app.cli import fit, paper, service

cli = typer.Typer(
    help="Checked conformal maps from an annulus onto the ground around a shallow cavity.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for group in (fit, service, paper):
    cli.add_typer(group.commands)


def main() -> None:
    # BLAS threads would multiply with worker processes, which inherit this environment.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # Loading Numba makes many lasting objects. Sweeping them at each threshold and at exit slows a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    cli(prog_name="cavitymap")
