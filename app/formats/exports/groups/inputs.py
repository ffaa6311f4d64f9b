"""A request as a flat row of values, in which the jobs of a group can be compared."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from cavitymap.answers import rounded
from cavitymap.answers.numbers import as_typed
from cavitymap.models.inputs import Input, all_inputs
from cavitymap.models.messages import Value
from cavitymap.models.options import FORMER_MAX_TERMS

Request = Mapping[str, Any]

# These tell the jobs apart, and have columns of their own.
_LABELS = ("/name", "/group", "/chainage")
_DIGITS = 10
# A stored request holds the defaults of its day, and so does a new job that repeats it.
_FORMER_DEFAULTS: dict[tuple[str | int, ...], Value] = {("solver", "max_terms"): FORMER_MAX_TERMS}


@dataclass(frozen=True)
class InputColumn:
    """An input, a coordinate of one that is a pair, the length of a list, or an input of a list's item.

    Attributes:
        position: Sorts the columns into the order of the request.
        path: The names and indices that lead to its value.
        words: What people are told for some of its values.
    """

    name: str
    position: tuple[int, ...] = field(compare=False)
    path: tuple[str | int, ...] = field(compare=False)
    label: str = field(compare=False)
    unit: str = field(default="", compare=False)
    default: Value | None = field(default=None, compare=False)
    words: Mapping[Value | None, str] = field(default_factory=dict, compare=False)

    def value_in(self, request: Request | None) -> Value | None:
        holder: Any = request
        for step in self.path[:-1]:
            holder = _at(holder, step)
        if holder is None:
            return None
        value: Value | list[Any] | None = _at(holder, self.path[-1])
        return self.default if value is None else len(value) if isinstance(value, list | tuple) else value

    def compared_in(self, request: Request) -> Value | None:
        """The value by which jobs are told apart. An earlier release's default counts as today's."""
        value = self.value_in(request)
        return self.default if value is not None and value == _FORMER_DEFAULTS.get(self.path) else value

    def text(self, value: Value | None) -> str:
        if value in self.words:
            return self.words[value]
        if value is None or isinstance(value, bool):
            return {None: "none", True: "yes", False: "no"}[value]
        return value if isinstance(value, str) else rounded(as_typed(value), _DIGITS)


@dataclass
class _Part:
    """An object of a request: its first input at any depth, its own inputs, and the objects within it."""

    first: InputColumn
    inputs: list[tuple[InputColumn, Input]] = field(default_factory=list)
    parts: dict[str, "_Part"] = field(default_factory=dict)


def columns_of(request: Request, earlier: Request | None) -> Iterator[InputColumn]:
    """The request's inputs. For speed, it leaves out the objects that are as in the earlier request.

    Of an object that is absent, such as a lining, it has only the first input. So lined and bare sections
    differ in the lining's thickness alone, and not in all its inputs.
    """
    return _columns_of(_whole_request(), request, earlier or {})


def _columns_of(part: _Part, held: Request, earlier: Request) -> Iterator[InputColumn]:
    if held == earlier:
        return
    for column, described in part.inputs:
        value = held.get(described.path[-1])
        if described.items:
            yield column
            for index, item in enumerate(value or ()):
                yield from _columns_of(_item_of(column, described, index), item, {})
        elif isinstance(value, list | tuple):
            yield from (_coordinate(column, index, axis) for index, axis in enumerate("xy"))
        else:
            yield column
    for name, inner in part.parts.items():
        if held.get(name):
            yield from _columns_of(inner, held[name], earlier.get(name) or {})
        else:
            yield inner.first


def _at(holder: Any, step: str | int) -> Any:
    if isinstance(step, int):
        return holder[step] if step < len(holder or ()) else None
    return holder.get(step) if holder else None


@cache
def _whole_request() -> _Part:
    return _part_with(
        [each for each in all_inputs().request if each.pointer not in _LABELS], InputColumn("", (), (), "")
    )


_items: dict[tuple[InputColumn, int], _Part] = {}


def _item_of(column: InputColumn, described: Input, index: int) -> _Part:
    if (column, index) not in _items:
        name, label = f"{column.name}.{index + 1}.", f"{column.label.removesuffix('s')} {index + 1}: "
        within = InputColumn(name, (*column.position, index), (*column.path, index), label)
        _items[column, index] = _part_with(described.items, within)
    return _items[column, index]


def _coordinate(pair: InputColumn, index: int, axis: str) -> InputColumn:
    name, label = f"{pair.name}.{axis}", f"{pair.label} {axis}"
    return replace(pair, name=name, position=(*pair.position, index), path=(*pair.path, index), label=label)


def _part_with(inputs: Sequence[Input], within: InputColumn) -> _Part:
    """The name, position, path and label of `within` go in front of each input's own."""
    whole = _Part(within)
    for index, each in enumerate(inputs):
        words: dict[Value | None, str] = {choice.value: choice.label for choice in each.choices}
        column = InputColumn(
            within.name + each.name,
            (*within.position, index),
            within.path + each.path,
            within.label + each.label,
            each.unit or "",
            0 if each.items else each.default,
            words | ({None: each.unset} if each.unset else {}),
        )
        part = whole
        for name in each.path[:-1]:
            part = part.parts.setdefault(name, _Part(column))
        part.inputs.append((column, each))
    return whole
