"""Documents a function's keywords from the request's models, so that each is described once."""

import inspect
from collections.abc import Callable
from textwrap import fill
from typing import Any, TypeVar

from cavitymap.models import Profile
from cavitymap.models.options import SolverOptions
from cavitymap.models.reading import ReadOptions

Function = TypeVar("Function", bound=Callable[..., Any])

_FIELDS = {**ReadOptions.model_fields, **SolverOptions.model_fields, **Profile.model_fields}
_PLACE = "{inputs}"
_WIDTH = 100


def with_inputs_documented(function: Function) -> Function:
    """Replace `{inputs}` in the docstring by an entry for each keyword that it does not describe itself."""
    text = inspect.cleandoc(function.__doc__ or "")
    entries = (
        fill(
            f"{name}: {_FIELDS[name].description}", _WIDTH, initial_indent=" " * 4, subsequent_indent=" " * 8
        )
        for name in inspect.signature(function).parameters
        if name in _FIELDS and f"\n    {name}: " not in text
    )
    function.__doc__ = text.replace(_PLACE, "\n".join(entries).lstrip().replace("If null:", "If None:"))
    return function
