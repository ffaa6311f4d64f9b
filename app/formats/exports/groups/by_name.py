"""A group's tables by their names, which are those of the service's routes."""

from app.formats.exports.groups.contents import Contents
from app.formats.exports.groups.files import CsvFile, JsonFile, TableFile
from app.formats.exports.groups.full_table import FullLayout
from app.formats.exports.groups.passing.table import schedule_sheet
from app.formats.exports.groups.sheets import buildings_sheet
from app.formats.exports.groups.short_table import ShortLayout
from app.formats.exports.groups.workbook import Workbook
from app.formats.exports.tables import Dialect
from cavitymap.models.drive_buildings import DriveBuildings
from cavitymap.models.passing import Passing

# This table has a sheet for the buildings.
WITH_BUILDINGS = "table.xlsx"


def table_file(
    name: str,
    contents: Contents,
    dialect: Dialect = "comma",
    coefficients: bool = True,
    passing: Passing | None = None,
    buildings: DriveBuildings | None = None,
) -> TableFile:
    """`name` is `table` for the short table or `sections` for the full one, with .csv, .xlsx or .json."""
    stem, suffix = name.split(".")
    layout = ShortLayout(contents) if stem == "table" else FullLayout(contents, coefficients)
    if suffix == "csv":
        return CsvFile(layout, dialect)
    if suffix == "json":
        return JsonFile(layout)
    # A table goes to another process with every batch, so it keeps no more than these sheets' cells.
    further = [schedule_sheet(passing)] if passing else []
    further += [buildings_sheet(buildings)] if buildings and buildings.items else []
    return Workbook(layout, further)
