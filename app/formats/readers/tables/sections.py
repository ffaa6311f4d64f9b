"""Tell apart the sections of a table, and the outlines of one section."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.formats.readers.tables.body import Body
from app.formats.readers.tables.by_chainage import by_chainage, holds_chainages
from app.formats.readers.tables.by_label import NAMING, by_label
from app.formats.readers.tables.by_point_name import by_point_name
from app.formats.readers.tables.groups import Group
from app.formats.readers.tables.headers import Column
from app.formats.readers.tables.limits import check_sections
from app.formats.readers.tables.vocabulary import Role

_MOST_LABELS = 30
_POINT_NAMES = (Role.NUMBER, Role.NAME, Role.LABEL)


def find_sections(body: Body, others: Sequence[Column], scan: bool) -> list[Group]:
    """`others` are the columns that hold no part of the outline."""
    labels = [column for column in others if column.role is not Role.ATTRIBUTE][:_MOST_LABELS]
    # "Station" may number the points, beside the true chainage.
    divisions = [by_chainage(body, column) for column in labels if holds_chainages(body, column)]
    groups = max(divisions, key=len, default=[]) or [Group(np.arange(len(body.rows)))]
    labels = [column for column in labels if not holds_chainages(body, column)]
    labels = sorted(labels, key=lambda column: column.role not in NAMING)
    # Each label divides the groups further. Last come the titles and blank rows between them.
    for label in (*labels, None):
        check_sections(len(groups))
        groups = [part for group in groups for part in by_label(body, group, label, scan)]
    for label in labels if len(groups) == 1 and not scan else ():
        # Further along a row, numbers such as 0.12 under an unknown header are likelier a measurement.
        names_points = label.role in _POINT_NAMES or label.place == 0
        if names_points and len(rings := by_point_name(body, groups[0], label)) > 1:
            groups = rings
            break
    check_sections(len(groups))
    return _with_own_names(body, groups, [column for column in labels if column.role in NAMING])


def _with_own_names(body: Body, groups: list[Group], columns: Sequence[Column]) -> list[Group]:
    """Sections that their chainage told apart take their names from a column that has one for each."""
    for column in columns if len(groups) > 1 else ():
        names = [set(body.texts(column, group.indices)) for group in groups]
        if all(len(own) == 1 for own in names) and len(set().union(*names) - {""}) == len(groups):
            return [
                replace(group, name=own.pop(), keys=(*group.keys, column))
                for group, own in zip(groups, names, strict=True)
            ]
    return groups
