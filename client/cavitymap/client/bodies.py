"""From Python values, models and NumPy arrays to what goes on the wire."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

# Keyword arguments of an httpx request.
Body = Mapping[str, Any]
FilePath = str | os.PathLike[str]


def json_body(value: Any) -> Body:
    return {"content": _json(value), "headers": {"Content-Type": "application/json"}}


def form_body(paths: FilePath | Iterable[FilePath], fields: Mapping[str, Any]) -> Body:
    """The files are read now, so that a repeat sends the same bytes."""
    form = {
        name: value if isinstance(value, str) else _json(value)
        for name, value in fields.items()
        if value is not None
    }
    # A file name's bytes need not be valid text.
    parts = [
        ("file", (file.name.encode(errors="replace").decode(), file.read_bytes())) for file in _files(paths)
    ]
    return {"data": form, "files": parts}


def _files(paths: FilePath | Iterable[FilePath]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [*map(Path, paths)]


def _json(value: Any) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"))


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be sent as JSON")
