"""Divide rows by a column of names or labels, or by the titles and blank rows between them.

Any of these may as well mark the parts of one outline, such as its walls and its arch. So rows are divided
only where their shapes bear it out.
"""

from dataclasses import dataclass, replace

import numpy as np

from app.formats.readers.chainage import chainage_in, chainage_of
from app.formats.readers.messages import quoted, some, warning
from app.formats.readers.tables import shapes, vocabulary
from app.formats.readers.tables.body import Body
from app.formats.readers.tables.groups import Group, gathered, in_runs, mostly_in
from app.formats.readers.tables.headers import Column
from app.formats.readers.tables.vocabulary import Role, words_of
from solver.arrays import Indices, Reals

NAMING = (Role.SECTION, Role.NAME)
# Two outlines lie over each other if they share this much of the larger.
_OVERLAID = 0.3
_MOST_SURFACES = 8


def by_label(body: Body, group: Group, column: Column | None, scan: bool) -> list[Group]:
    """Without a column, by what lies between the rows."""
    if group.outlines:
        return [group]
    if column is None:
        starts = [at for at, index in enumerate(group.indices.tolist()) if at and index in body.gaps]
        parts = np.split(group.indices, starts)
        names, contiguous = [body.gaps[p[0]].title if p[0] in body.gaps else "" for p in parts], True
    else:
        texts = body.texts(column, group.indices)
        names = list(dict.fromkeys(texts))
        # Under an empty first cell, the few texts are remarks on single points.
        if not (names[0] and 1 < len(names) <= len(texts) / 2):
            return [group]
        parts, contiguous = gathered(texts, group.indices), in_runs(texts)
    if len(parts) == 1 or not mostly_in(parts, shapes.FEWEST_POINTS):
        return [group]
    return _Division(body, group, column, parts, names).judge(contiguous, scan)


@dataclass(frozen=True)
class _Division:
    """One way to cut a group into named parts. `column` is None if the cuts are between rows."""

    body: Body
    whole: Group
    column: Column | None
    parts: list[Indices]
    names: list[str]

    def judge(self, contiguous: bool, scan: bool) -> list[Group]:
        """The parts as sections, as several outlines of one section, or left as one outline."""
        sketches = shapes.sketches(self.body, self.parts)
        named = self._are_named
        # Rows that alternate between the parts need more evidence than rows in blocks.
        if not contiguous and not (self._names_surfaces or (named and self._keeps_apart(sketches))):
            return [self.whole]
        if contiguous and self._are_chainages:
            return self._sections()
        if not self._are_separate(sketches, scan):
            return self._merged() if self._role is Role.SECTION or self._are_serials else [self.whole]
        # The pages of one listing in no order, or the passes of a scanner, lie over each other too.
        if not named and (scan or not all(map(shapes.is_in_order, sketches))):
            return self._merged()
        if self._names_surfaces or self._role is Role.LABEL or not (self.column or self._are_titles):
            return [replace(self.whole, keys=self._keys, outlines=tuple(self._labelled()))]
        return self._sections()

    @property
    def _role(self) -> Role | None:
        return self.column.role if self.column else None

    @property
    def _are_named(self) -> bool:
        """Whether the file itself says that the parts are sections or outlines."""
        titled = self._are_titles and all(self._heads_a_section(part) for part in self.parts[1:])
        return titled or self._names_surfaces or self._role in NAMING or self._are_serials

    @property
    def _is_stepped(self) -> bool:
        return self.column is not None and self.column == self.body.layout.stepped

    @property
    def _are_chainages(self) -> bool:
        return len(set(self.names)) > 1 and all(chainage_in(name) is not None for name in self.names)

    @property
    def _are_serials(self) -> bool:
        numbered = self._role in NAMING and all(any(map(str.isdigit, name)) for name in self.names)
        return numbered or self._is_stepped

    @property
    def _are_titles(self) -> bool:
        return self.column is None and all(self.names[1:]) and len(set(self.names)) == len(self.names)

    @property
    def _names_surfaces(self) -> bool:
        few = len(self.names) <= _MOST_SURFACES
        return few and any(vocabulary.SURFACE.among(words_of(name)) for name in self.names)

    def _heads_a_section(self, part: Indices) -> bool:
        """A comment without a number may be just a remark."""
        gap = self.body.gaps[part[0]]
        return bool(gap.texts) or any(map(str.isdigit, gap.title))

    def _keeps_apart(self, sketches: list[Reals]) -> bool:
        """For rows that are mixed up: P1, P2 and so on recur in each section, and are none themselves."""
        return self._role is Role.SECTION or shapes.all_alike(sketches)

    def _are_separate(self, sketches: list[Reals], scan: bool) -> bool:
        """Whether their shapes show the parts to be outlines of their own, and not stretches of one."""
        if len(sketches) > 1:
            overlap = max(shapes.overlaps(sketches))
            # Any list in no order looks closed, so in a scan a small one inside is a fixture.
            if overlap >= _OVERLAID or (all(map(shapes.is_closed, sketches)) and not (scan and overlap)):
                return True
        sides = any(vocabulary.LEFT.among(words_of(name)) for name in self.names[:_MOST_SURFACES])
        if not (self._are_serials or (self._role is Role.SECTION and not sides)):
            return False
        # Numbered parts may be open arches at different levels, unless together they make one ring.
        whole = shapes.sketches(self.body, [self.whole.indices])
        return any(map(shapes.is_closed, sketches)) or not all(map(shapes.is_one_ring, whole))

    @property
    def _keys(self) -> tuple[Column, ...]:
        return (*self.whole.keys, self.column) if self.column else self.whole.keys

    def _labelled(self) -> list[tuple[str, Indices]]:
        word, rows = self.body.frame.row_word.lower(), self.body.rows
        named = zip(self.names, self.parts, strict=True)
        return [(name or f"from {word} {rows[part[0]].number}", part) for name, part in named]

    def _sections(self) -> list[Group]:
        sections = []
        for name, part in self._labelled():
            chainage = self.whole.chainage
            if chainage is None:
                along = self._role is Role.DISTANCE or (self._is_stepped and self._role is not Role.UNKNOWN)
                chainage = chainage_of(name, self.body.mark) if along else chainage_in(name)
            among_others = self.whole.name and len(self.whole.indices) < len(self.body.rows)
            full_name = f"{self.whole.name} {name}" if among_others else name
            sections.append(Group(part, full_name, chainage, self._keys, self.whole.notes))
        return sections

    def _merged(self) -> list[Group]:
        """Left as one outline, with a warning."""
        source = self.column or "what lies between them"
        listed = f" ({some([quoted(name) for name in self.names], 4)})" if all(self.names) else ""
        message = (
            f"The rows fall into {len(self.parts):,} groups by {source}{listed}, which were read as parts of "
            "one outline. If they are sections, give each its own value in a chainage column."
        )
        return [self.whole.noting(warning("groups_merged", message))]
