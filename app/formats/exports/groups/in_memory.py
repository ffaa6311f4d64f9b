"""The tables and the chart of sections that are all at hand.

Rows go by chainage, and those without one follow in the order given.
"""

import math
from collections.abc import Iterable, Iterator

from app.formats.exports.groups.buildings import BuildingFinder
from app.formats.exports.groups.by_name import WITH_BUILDINGS, table_file
from app.formats.exports.groups.chart import Plotter
from app.formats.exports.groups.contents import Contents
from app.formats.exports.groups.passing import Sought, passing_of
from app.formats.exports.groups.report import DriveReport, Reporter
from app.formats.exports.groups.section import Section
from app.formats.exports.tables import Dialect
from cavitymap.models.drive_buildings import DriveBuildings
from cavitymap.models.groups import Chart
from cavitymap.models.passing import Passing


def table_of(
    name: str,
    sections: Iterable[Section],
    dialect: Dialect = "comma",
    coefficients: bool = True,
    passing: Passing | None = None,
) -> Iterator[bytes]:
    """The table of this name, such as `sections.csv`, in chunks. A workbook also takes a schedule."""
    rows = _in_order(sections)
    buildings = buildings_of(rows, passing) if name == WITH_BUILDINGS else None
    file = table_file(name, Contents().including(rows), dialect, coefficients, passing, buildings)
    output = file.open()
    for number, section in enumerate(rows, 1):
        yield output.add([file.line(section, number)])
    yield output.end()


def chart_of(sections: Iterable[Section]) -> Chart:
    rows = _in_order(sections)
    plotter = Plotter(Contents().including(rows))
    return plotter.chart(plotter.plotted(rows))


def report_on(sections: Iterable[Section], sought: Sought | None = None) -> DriveReport:
    rows = _in_order(sections)
    reporter = Reporter(Contents().including(rows), sought)
    passing = passing_of(rows, sought) if sought else None
    return reporter.report(reporter.gathered(rows), passing, buildings_of(rows, passing))


def buildings_of(sections: Iterable[Section], passing: Passing | None = None) -> DriveBuildings:
    rows = _in_order(sections)
    finder = BuildingFinder(passing)
    return finder.buildings(finder.standing(rows))


def _in_order(sections: Iterable[Section]) -> list[Section]:
    return sorted(sections, key=lambda section: math.inf if section.chainage is None else section.chainage)
