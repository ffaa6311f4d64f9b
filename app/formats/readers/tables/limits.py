"""How much a table may hold. Each limit is checked before the work that it bounds."""

from app.formats.readers.messages import refusal
from solver import InputError

MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 10_000_000
MAX_SECTIONS = 20_000


def too_large(excess: str) -> InputError:
    return refusal("too_large", f"{excess}. Save the points alone in a new file, or split them over several.")


def check_cells(cells: int, most: int = MAX_CELLS) -> None:
    if cells > most:
        raise too_large(f"The file spans over {most:,} cells, counting the empty ones between the rest")


def check_extent(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise too_large(f"The table has over {MAX_ROWS:,} rows")
    if columns > MAX_COLUMNS:
        raise too_large(f"The table has over {MAX_COLUMNS:,} columns, where each point should have a row")
    check_cells(rows * columns)


def check_sections(sections: int) -> None:
    if sections > MAX_SECTIONS:
        raise too_large(f"The file holds over {MAX_SECTIONS:,} sections")
