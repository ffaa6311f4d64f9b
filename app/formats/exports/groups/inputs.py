"""A request as a flat row of values, in which the jobs of a group can be compared."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from cavitymap.answers import rounded
from cavitymap.models.inputs import Input, all_inputs
from cavitymap.models.messages import Value

# These tell the jobs apart, and have columns of their own.
_LABELS = ("/name", "/group", "/chainage")
_DIGITS = 10


class InputColumn(NamedTuple):
    """An input, or one of an item of a list. Sorted, such columns are in the order of the request."""

    position: tuple[int, ...]
    name: str
    label: str
    unit: str
    words: tuple[tuple[Value | None, str], ...] = ()

    def text(self, value: Value | None) -> str:
        if (words := dict(self.words).get(value)) is not None:
            return words
        if value is None or isinstance(value, bool):
            return {None: "none", True: "yes", False: "no"}[value]
        return value if isinstance(value, str) else rounded(value, _DIGITS)


class _Place(NamedTuple):
    """An input's column, and where the request holds its value."""

    column: InputColumn
    parents: tuple[str, ...]
    field: str
    input: Input


def given_in(request: Mapping[str, Any] | None) -> dict[InputColumn, Value | None]:
    """Of a part that is left out, such as a lining, only the first input is listed, as None.

    So lined and bare sections differ in the lining's thickness alone, and not in all its inputs.
    """
    return dict(_values(request, _request_places())) if request else {}


def _values(
    holder: Mapping[str, Any], places: Sequence[_Place]
) -> Iterator[tuple[InputColumn, Value | None]]:
    left_out = set()
    for column, parents, field, described in places:
        part: Any = holder
        for depth, parent in enumerate(parents, 1):
            if (part := part.get(parent)) is None:
                if parents[:depth] not in left_out:
                    left_out.add(parents[:depth])
                    yield column, None
                break
        else:
            value = part.get(field, described.default)
            if described.kind == "list" or isinstance(value, list | tuple):
                yield from _list_values(column, described, value or ())
            else:
                yield column, value


def _list_values(
    column: InputColumn, described: Input, items: Sequence[Any]
) -> Iterator[tuple[InputColumn, Value | None]]:
    """The coordinates of a pair. For a list of parts, their count and then the inputs of each."""
    if items and not isinstance(items[0], Mapping):
        for index, (axis, value) in enumerate(zip("xy", items, strict=False)):
            position, name, label = (
                (*column.position, index),
                f"{column.name}.{axis}",
                f"{column.label} {axis}",
            )
            yield InputColumn(position, name, label, column.unit), value
        return
    yield column._replace(unit=""), len(items)
    for number, item in enumerate(items, 1):
        if (key := (column, number)) not in _item_places:
            within = (*column.position, number), f"{column.name}.{number}.", f"{column.label} {number}: "
            _item_places[key] = _places(described.items, *within)
        yield from _values(item, _item_places[key])


_item_places: dict[tuple[InputColumn, int], list[_Place]] = {}


@cache
def _request_places() -> list[_Place]:
    return _places([each for each in all_inputs().request if each.pointer not in _LABELS], (), "", "")


def _places(inputs: Sequence[Input], position: tuple[int, ...], name: str, label: str) -> list[_Place]:
    """The last three arguments go in front of each input's own."""
    places = []
    for index, each in enumerate(inputs):
        words: list[tuple[Value | None, str]] = [(choice.value, choice.label) for choice in each.choices]
        words += [(None, each.unset)] if each.unset else []
        column = InputColumn(
            (*position, index), name + each.name, label + each.label, each.unit or "", (*words,)
        )
        places.append(_Place(column, each.path[:-1], each.path[-1], each))
    return places
