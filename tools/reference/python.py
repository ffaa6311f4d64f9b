"""The page of Python's public functions and methods, from their docstrings."""

import inspect
import re
from collections.abc import Callable, Iterator
from textwrap import dedent
from typing import Any

import cavitymap
from tools.reference.markdown import paragraphs, table

_INTRODUCTION = """\
# Python reference

All of these are imported from `cavitymap`. The light client has `Client`, its errors and the option
models, and the rest needs the whole install. [Python and the client](clients.md) says which to choose.
The option models, such as `cavitymap.Ground` and `cavitymap.Lining`, have the fields of [the
request](request.md)."""
_FUNCTIONS = "fit find read read_cases plot"
_CLASSES = (
    "Section Result Analysis ConformalMap DeepMap InputError SolverError Client ServiceError Unreachable"
)
_LISTS = {"Args": "Parameter", "Attributes": "Attribute", "Raises": "Raises"}


def page() -> str:
    parts = [_INTRODUCTION]
    for name in _FUNCTIONS.split():
        function = getattr(cavitymap, name)
        parts += [f"## `{name}`", _call(name, function), *_docstring(function)]
    for name in _CLASSES.split():
        kind = getattr(cavitymap, name)
        parts += [f"## `{name}`", *_docstring(kind), *_members(name, kind)]
    return paragraphs(*parts)


def _members(owner: str, kind: type) -> Iterator[str]:
    """Those of our own that have a docstring, in the order of their source."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith(("app", "cavitymap", "solver"))]
    members: dict[str, Any] = {
        name: getattr(kind, name, None) for base in ours for name in vars(base) if name[0] != "_"
    }
    for name, member in members.items():
        is_a_method = inspect.isroutine(member) and hasattr(member, "__name__")
        if (is_a_method or isinstance(member, property)) and member.__doc__ and not name.startswith("model_"):
            yield f"### `{owner}.{name}`"
            yield _call(name, member) if is_a_method else ""
            yield from _docstring(member)


def _call(name: str, function: Callable[..., Any]) -> str:
    """Without annotations, which would bury the names."""
    parameters = inspect.signature(function).parameters.values()
    bare = inspect.Signature(
        [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    )
    return f"`{name}{bare}`"


def _docstring(documented: object) -> Iterator[str]:
    summary, *rest = re.split(r"^(\w+):\n", inspect.getdoc(documented) or "", flags=re.MULTILINE)
    yield summary
    for heading, indented in zip(rest[::2], rest[1::2], strict=True):
        body = dedent(indented).strip()
        if heading in _LISTS:
            entries = (entry.partition(": ") for entry in re.split(r"\n(?=\S)", body))
            yield table(
                (_LISTS[heading], "Meaning"), ((f"`{name}`", meaning) for name, _, meaning in entries)
            )
        elif heading == "Example":
            yield from (
                f"```pycon\n{part}\n```" if part.startswith(">>>") else part for part in body.split("\n\n")
            )
        else:
            yield f"**{heading}:** {body}"
