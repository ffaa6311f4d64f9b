"""Curves that were recorded by too few points for a spline, and would otherwise be read as corners.

- `ring` finds the circle through a few surveyed points of a bored tunnel.
- `crown` carries an arch over a roof that was not surveyed.
- `fillets` restores a rounded corner that only a few points lie on.
- `chords` warns where straight edges look like the chords of a curve.

The first three change the wall, so they leave alone a list that is to be joined straight.
"""

from solver.notes import Note
from solver.outline.joined import Joined, join_listing
from solver.outline.listing import Listing
from solver.outline.sparse.chords import doubt_chords
from solver.outline.sparse.crown import with_crown
from solver.outline.sparse.fillets import with_fillets
from solver.outline.sparse.ring import as_circle

__all__ = ["doubt_chords", "restore_curves"]


def restore_curves(listing: Listing, joined: Joined, join: str, notes: list[Note]) -> tuple[Listing, Joined]:
    """The wall with the curves that its points evidently lie on. `listing` runs anticlockwise."""
    steps = {"auto": (as_circle, with_crown, with_fillets), "smooth": (as_circle,), "straight": ()}[join]
    for step in steps:
        told: list[Note] = []
        if restored := step(listing, joined, join, told):
            rejoined = join_listing(restored, join)
            if rejoined.crossing() is not None:
                continue
            listing, joined = restored, rejoined
        notes += told
        if told and step is as_circle:
            break
    return listing, joined
