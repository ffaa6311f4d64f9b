"""The most work that one drawing may cause."""

from dataclasses import dataclass

from app.formats.readers.messages import refusal
from cavitymap.models.messages import offer

MAX_BLOCK_DEPTH = 16


@dataclass
class Allowance:
    what: str
    most: int
    spent: int = 0

    @property
    def left(self) -> int:
        return self.most - self.spent

    def spend(self, count: int) -> None:
        self.spent += count
        if self.spent > self.most:
            message = (
                f"The drawing passes the limit of {self.most:,} {self.what}. "
                "Copy the outline to a new drawing, or put it on a layer of its own and read only that."
                + offer("layer")
            )
            raise refusal("too_large", message)


class Limits:
    def __init__(self) -> None:
        self.entities = Allowance("entities", 100_000)
        self.copies = Allowance("copies of blocks and of their entities", 20_000)
        self.vertices = Allowance("vertices, with blocks exploded", 1_000_000)
        self.copied_vertices = Allowance("vertices in copies of blocks", 200_000)
        self.curve_vertices = Allowance("vertices on ellipses and splines", 150_000)
        self.figures = Allowance("figures of loose lines", 300)
        self.samples = Allowance("points traced along loose lines", 400_000)
        self.neighbours = Allowance("pairs of edges that lie close together", 2_000_000)
        self.contacts = Allowance("contacts between lines", 100_000)
        self.crossings = Allowance("crossings of lines", 20_000)
        self.off_plane = Allowance("lines outside the drawing's main plane", 5_000)
