"""What a file asks of a table's layout."""

from abc import ABC, abstractmethod
from typing import Any

from app.formats.exports.groups.contents import Contents
from app.formats.exports.groups.section import Section
from app.formats.exports.tables import Cell


class Layout(ABC):
    """The columns of a table, and each section's row. `number` counts the rows from 1.

    A series may be thousands of numbers, which files write in a faster way than other cells. So `header`
    and `cells` leave it out, and each kind of file is told before which column it goes.
    """

    header: list[str]
    frozen_columns: int
    coefficients = False
    terms = 0
    series_in_csv = series_in_workbook = 0

    def __init__(self, contents: Contents) -> None:
        self.rows = contents.sections

    @abstractmethod
    def cells(self, section: Section, number: int) -> list[Cell]: ...

    @abstractmethod
    def item(self, section: Section, number: int) -> dict[str, Any]:
        """The row as an object of the JSON form."""

    def beside_the_items(self) -> dict[str, Any]:
        """The other fields of the JSON form."""
        return {}
