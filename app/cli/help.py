"""Help that says what to type after each flag, where Typer would print a Python type such as `<bool>`."""

import io
import sys
from typing import Any

from typer.core import TyperCommand, TyperOption

from app.cli.console import SPELL_OUT

_PLACEHOLDERS = {"float": "NUMBER", "int": "N", "str": "TEXT"}


class PlainHelp(TyperCommand):
    """Give it to `command` as `cls`. A flag's own `metavar` is kept."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        for option in self.get_params(ctx):
            if isinstance(option, TyperOption):
                option.metavar = placeholder(option)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors=SPELL_OUT)
        super().format_help(ctx, formatter)


def placeholder(option: TyperOption) -> str | None:
    if option.metavar is not None:
        return option.metavar
    if option.is_flag:
        return ""
    if choices := option.type_descriptor.choices:
        return "|".join(choices)
    return _PLACEHOLDERS.get(option.bare_type())
