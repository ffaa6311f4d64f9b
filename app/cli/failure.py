"""Ending a command with a message instead of a traceback."""

from typing import NoReturn

import typer


def fail(message: str, code: int = 2) -> NoReturn:
    """2 is a mistake in the command or its settings, as it is for Typer, and 1 is any other trouble."""
    typer.echo(message, err=True)
    raise typer.Exit(code)
