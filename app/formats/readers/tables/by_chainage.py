"""Divide a table by its chainage column, which has one value a section or a measured one for each point."""

from collections import Counter

import numpy as np

from app.formats.readers.chainage import chainage_in, chainage_of, has_a_plus, is_short
from app.formats.readers.messages import quoted, refusal, some, warning
from app.formats.readers.numbers import cell_text
from app.formats.readers.tables import shapes
from app.formats.readers.tables.body import Body
from app.formats.readers.tables.columns import counts_up
from app.formats.readers.tables.groups import Group, gathered, in_runs, mostly_in
from app.formats.readers.tables.headers import Column
from app.formats.readers.tables.layout import Form
from app.formats.readers.tables.limits import check_sections
from app.formats.readers.tables.vocabulary import Role
from solver import Note
from solver.arrays import Indices, Reals

# Over a section's size. Chainages closer than the first may be one survey's scatter, and those further apart
# than the second are never one section.
_SCATTER = 0.005
_APART = 0.05
# No section is this many metres across, so its chainage is likely in a larger unit than its points.
_SURELY_NOT_METRES = 200


def holds_chainages(body: Body, column: Column) -> bool:
    first = cell_text(body.rows[0].cell(column.place))
    unnamed = column.role in (Role.UNTITLED, Role.UNKNOWN)
    return column.role is Role.CHAINAGE or (unnamed and "+" in first and chainage_in(first) is not None)


def by_chainage(body: Body, column: Column) -> list[Group]:
    """No groups if the column tells no sections apart and places none."""
    everything = np.arange(len(body.rows))
    texts = body.texts(column, everything)
    places = {text: chainage_of(text, body.mark, in_km="km" in column.words) for text in set(texts)}
    if (short := min(filter(is_short, places), default=None)) and any(map(has_a_plus, places)):
        message = f"The chainage {quoted(short)} in {column} does not tell its kilometre. Write it in full."
        raise refusal("mixed_chainages", message)
    mended = _fill_missing(texts, places)
    key_of = {text: text if place is None else place for text, place in places.items()}
    keys = list(map(key_of.__getitem__, texts))
    parts = gathered(keys, everything)
    fewest = {Form.POINTS: shapes.FEWEST_POINTS, Form.CIRCLE: 1}.get(body.layout.form, 2)
    if len(parts) == 1 or (mostly_in(parts, fewest) and _are_exact(body, column, keys, parts)):
        groups = [Group(part, texts[part[0]] or None, places[texts[part[0]]], (column,)) for part in parts]
    elif counts_up(texts) or any(places[text] is None for text in texts):
        return []
    else:
        groups = _by_measured(body, column, np.array([places[text] for text in texts]))
    return [_warned_of_missing(body, column, group, mended) for group in groups]


def _fill_missing(texts: list[str], places: dict[str, float | None]) -> set[int]:
    """A cell or two that hold no chainage take their neighbour's, so that no section loses a point."""
    if None not in places.values():
        return set()
    counts = Counter(texts)
    strays = [
        at for at, text in enumerate(texts) if places[text] is None and counts[text] < shapes.FEWEST_POINTS
    ]
    if 2 * len(strays) >= len(texts):
        return set()
    mended = set(strays)
    for at in strays:
        texts[at] = texts[at - 1] if at else next(text for n, text in enumerate(texts) if n not in mended)
    return mended


def _warned_of_missing(body: Body, column: Column, group: Group, mended: set[int]) -> Group:
    if not (own := sorted(mended.intersection(group.indices.tolist()))):
        return group
    where = f"{body.frame.row_word.lower()} {some([body.rows[index].number for index in own], 5)}"
    message = f"There is no chainage in {column} of {where}, so it was taken from the neighbouring row."
    return group.noting(warning("chainage_missing", message))


def _by_measured(body: Body, column: Column, measured: Reals) -> list[Group]:
    # A climbing drive looks taller than its sections, so each slice is cut again by its own size.
    coarse = _slices(body, column, measured, np.arange(len(measured)))
    if not mostly_in(coarse, shapes.FEWEST_POINTS):
        return []
    check_sections(len(coarse))
    parts = [part for each in coarse for part in _slices(body, column, measured, each)]
    return [_slice_as_group(body, column, measured[part], part) for part in parts]


def _are_exact(body: Body, column: Column, keys: list[str | float], parts: list[Indices]) -> bool:
    """Whether each value is a section's own, and not one measurement among several of the same section."""
    steps = np.diff(np.unique([key for key in set(keys) if isinstance(key, float)]))
    if steps.min(initial=np.inf) > _SCATTER * _size(body, column, np.concatenate(parts)):
        return True
    return in_runs(keys) and shapes.all_alike(shapes.sketches(body, parts))


def _slices(body: Body, column: Column, measured: Reals, indices: Indices) -> list[Indices]:
    """Cut wherever the sorted chainages take a wide step."""
    places = np.unique(measured[indices])
    starts = places[1:][np.diff(places) > _APART * _size(body, column, indices)]
    return gathered(np.searchsorted(starts, measured[indices], "right").tolist(), indices)


def _slice_as_group(body: Body, column: Column, places: Reals, indices: Indices) -> Group:
    middle = float(np.sort(places)[len(places) // 2])
    message = f"Read the points from {places.min():.10g} to {places.max():.10g} in {column} as one section."
    thick = np.ptp(places) > 2 * _APART * _size(body, column, indices)
    note = warning("chainage_varies", message) if thick else Note("chainage_varies", message)
    return Group(indices, f"{middle:.10g}", middle, (column,), (note,))


def _size(body: Body, column: Column, indices: Indices) -> float:
    """A section's, in the chainage's unit."""
    size = shapes.rough_size(body, indices)
    return size / 1000 if size > _SURELY_NOT_METRES and column.unit not in ("mm", "cm") else size
