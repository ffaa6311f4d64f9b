"""A Pydantic model and those within it, as a section of tables."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from tools.reference.markdown import paragraphs, table

# The cells of a field's row, from its dotted path and its declaration.
Row = Callable[[str, FieldInfo], Sequence[str]]


def sections(
    model: type[BaseModel], path: str, headings: Sequence[str], row: Row, shown: dict[type, str]
) -> Iterator[str]:
    """`shown` has the models that already have a table, with their paths. Each is shown only once."""
    shown[model] = path
    prefix = f"{path}." if path else ""
    rows, later = [], []
    for name, field in model.model_fields.items():
        *cells, meaning = row(prefix + name, field)
        if inner := model_in(field.annotation):
            if inner not in shown:
                shown[inner] = prefix + name + ("[]" if _is_a_list(field.annotation) else "")
                later.append(inner)
            meaning += f" [Its fields](#{_anchor(shown[inner])})."
        rows.append((f"`{name}`", *cells, meaning))
    title = f"`{path}`" if path else "The top level"
    yield paragraphs(f"## {title}", inspect.cleandoc(model.__doc__ or ""), table(("Field", *headings), rows))
    for inner in later:
        yield from sections(inner, shown[inner], headings, row, shown)


def model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_in, get_args(annotation))), None)


def _is_a_list(annotation: Any) -> bool:
    return getattr(annotation, "__origin__", None) in (list, tuple) or any(
        map(_is_a_list, get_args(annotation))
    )


def _anchor(path: str) -> str:
    return "".join(letter for letter in path.lower() if letter.isalnum() or letter in "_-")
