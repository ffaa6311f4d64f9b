"""The subjects that answers fall under, and which of them comes first."""

from typing import NamedTuple

from cavitymap.answers.entry import Kind


class Subject(NamedTuple):
    """`forced` marks figures that describe no real ground, which are therefore neither judged nor ranked."""

    title: str
    note: str = ""
    forced: bool = False


_SUBJECTS = {
    "peck": Subject("The surface, by Peck's curve"),
    "lining": Subject("The lining", "Compression is negative. A positive moment stretches the inner face."),
    "wall": Subject("The ground at the wall", "Tension is positive."),
    "closure": Subject("The opening"),
    "surface": Subject(
        "The surface, by elasticity",
        "Settlement and heave depend on the datum, even in sign. Digging tends to lift elastic ground, so "
        "for settlement give a volume loss.",
    ),
    "map": Subject("The map"),
}
_UNDER_VOLUME_LOSS = {
    "wall": Subject(
        "The stress that would force this movement",
        "It is not the state of the ground, which yields or cracks instead. Tension is positive.",
        forced=True,
    ),
    "surface": Subject(
        "The surface, by elasticity", "This trough is wider and shallower than measured ones."
    ),
}
_FIRST: dict[Kind, tuple[str, ...]] = {
    "map": (),
    "bare": ("wall",),
    "lined": ("lining",),
    "volume_loss": ("peck", "surface", "closure"),
}

# For each kind of result, its subjects in order.
SUBJECTS: dict[Kind, dict[str, Subject]] = {
    kind: {key: _SUBJECTS[key] for key in first}
    | _SUBJECTS
    | (_UNDER_VOLUME_LOSS if kind == "volume_loss" else {})
    for kind, first in _FIRST.items()
}
