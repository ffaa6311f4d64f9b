"""The places in a job's request, named by dotted paths such as "analysis.neighbours.0.stage"."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cache, lru_cache
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from cavitymap.models.inputs import Input, all_inputs
from cavitymap.models.requests import JobRequest

Path = tuple[str | int, ...]

# The fields of one object that say the same thing in different ways. To give one is to drop the others.
_ALTERNATIVES = {
    "profile": (
        ("cover", "ground_level", "axis_depth"),
        ("points", "shape"),
        ("bulges", "shape"),
    ),
    "water": (("level", "depth"),),
}
_LONGEST_KEY = 200
_LONGEST_LIST = 1000


def override(request: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A new request with these values at their dotted paths. None removes what is there.

    Missing objects are made on the way. Only the objects on a path are copied, and the rest are shared.
    """
    changes = {as_path(key): value for key, value in values.items()}
    changed = dict(request)
    for path in (path for path, value in changes.items() if value is not None):
        for rival in alternatives_to(path):
            changed = _with(changed, rival, None)
    # A whole object goes in before any field of it.
    for path in sorted(changes, key=len):
        changed = _with(changed, path, changes[path])
    return changed


def value_at(request: Any, path: Path) -> Any:
    """None if the request has nothing there."""
    for part in path:
        request = _fields_of(request)
        if isinstance(request, list | tuple) and isinstance(part, int):
            request = request[part] if part < len(request) else None
        else:
            request = request.get(part) if isinstance(request, Mapping) else None
    return request


@lru_cache(maxsize=1024)
def path_of(key: str) -> Path | None:
    """The place that a dotted path or an input's name stands for. None if a request has no such place."""
    if len(key) > _LONGEST_KEY:
        return None
    path = as_path(key)
    return path if _exists(JobRequest, path) else _paths_by_name().get(key)


@lru_cache(maxsize=1024)
def input_of(path: Path) -> Input | None:
    """The input at this place, which may be in an item of a list, or be one number of a pair."""
    inputs, rest = all_inputs().request, tuple(part for part in path if isinstance(part, str))
    while found := next((each for each in inputs if each.path == rest[: len(each.path)]), None):
        inputs, rest = found.items, rest[len(found.path) :]
        if not rest:
            return found
    return None


def nearest_name(key: str) -> str:
    """The dotted path of the input that a mistyped key is most like."""
    paths = {name: dotted(path) for name, path in _paths_by_name().items()}
    key = key[:_LONGEST_KEY].casefold()
    if "." in key:
        return get_close_matches(key, paths.values(), n=1, cutoff=0)[0]
    return paths[get_close_matches(key, paths, n=1, cutoff=0)[0]]


@cache
def _paths_by_name() -> dict[str, Path]:
    return {each.name: each.path for each in all_inputs().request}


def dotted(path: Path) -> str:
    return ".".join(map(str, path))


def as_path(key: str) -> Path:
    """The names and indices of a dotted path, whether or not a request has that place."""
    first, *rest = key.split(".")
    if first == "metadata":
        return (first, *rest)
    return (first, *(int(part) if part.isascii() and part.isdigit() else part for part in rest))


def _exists(annotation: Any, path: Path) -> bool:
    if not path or annotation is Any:
        return True
    return any(_exists(inner, path[1:]) for inner in _held_at(annotation, path[0]))


def _held_at(annotation: Any, part: str | int) -> Iterator[Any]:
    """What a value of this type may hold under a name or an index."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType, Annotated):
        for each in arguments[:1] if origin is Annotated else arguments:
            yield from _held_at(each, part)
    elif origin is dict:
        yield arguments[1]
    elif origin in (list, tuple) and isinstance(part, int):
        yield from arguments[part : part + 1] if origin is tuple else arguments[: part < _LONGEST_LIST]
    elif (
        isinstance(annotation, type) and issubclass(annotation, BaseModel) and part in annotation.model_fields
    ):
        yield annotation.model_fields[str(part)].annotation


def alternatives_to(path: Path) -> Iterator[Path]:
    """The places that say the same as this one in another way, as a cover does for a ground level."""
    for at in range(1, len(path) if path[0] != "metadata" else 0):
        for names in _ALTERNATIVES.get(str(path[at - 1]), ()):
            if path[at] in names:
                yield from ((*path[:at], name) for name in names if name != path[at])


def _fields_of(value: Any) -> Any:
    """A caller in Python may give any object of a request as its model."""
    if isinstance(value, BaseModel):
        return {name: getattr(value, name) for name in value.model_fields_set}
    return value


def _with(holder: Any, path: Path, value: Any) -> Any:
    if not path:
        return value
    if value is None and value_at(holder, path) is None:
        return holder
    part, inner = path[0], _with(value_at(holder, path[:1]), path[1:], value)
    if isinstance(part, int):
        items = list(holder) if isinstance(holder, list | tuple) else []
        items += [None] * (part - len(items))
        return items[:part] + ([] if inner is None else [inner]) + items[part + 1 :]
    holder = _fields_of(holder)
    fields = (dict(holder) if isinstance(holder, Mapping) else {}) | {part: inner}
    if inner is None:
        del fields[part]
    return fields
