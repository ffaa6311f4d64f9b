"""The tables and the chart of sections that are all at hand. Each file comes in chunks.

Rows go by chainage, and those without one follow in the order given.
"""

import math
from collections.abc import Callable, Iterable, Iterator

from app.formats.exports.groups.chart import Plotter
from app.formats.exports.groups.contents import Contents
from app.formats.exports.groups.files import CsvFile, JsonFile, TableFile
from app.formats.exports.groups.full_table import FullLayout
from app.formats.exports.groups.section import Section
from app.formats.exports.groups.short_table import ShortLayout
from app.formats.exports.groups.workbook import Workbook
from app.formats.exports.tables import Dialect
from cavitymap.answers.governing import governing_of
from cavitymap.models.groups import Chart, GoverningSection, ShortTable


def sections_csv(
    sections: Iterable[Section], dialect: Dialect = "comma", coefficients: bool = True
) -> Iterator[bytes]:
    return chunks_of(sections, lambda contents: CsvFile(FullLayout(contents, coefficients), dialect))


def sections_xlsx(sections: Iterable[Section], coefficients: bool = True) -> Iterator[bytes]:
    return chunks_of(sections, lambda contents: Workbook(FullLayout(contents, coefficients)))


def table_csv(sections: Iterable[Section], dialect: Dialect = "comma") -> Iterator[bytes]:
    return chunks_of(sections, lambda contents: CsvFile(ShortLayout(contents), dialect))


def table_xlsx(sections: Iterable[Section]) -> Iterator[bytes]:
    return chunks_of(sections, lambda contents: Workbook(ShortLayout(contents)))


def short_table(sections: Iterable[Section]) -> ShortTable:
    chunks = chunks_of(sections, lambda contents: JsonFile(ShortLayout(contents)))
    return ShortTable.model_validate_json(b"".join(chunks))


def chart_of(sections: Iterable[Section]) -> Chart:
    rows = _in_order(sections)
    plotter = Plotter(Contents().including(rows))
    return plotter.chart(plotter.plotted(rows))


def governing(sections: Iterable[Section]) -> list[GoverningSection]:
    named = (
        ({"job": each.job, "name": each.name, "chainage": each.chainage}, each.result) for each in sections
    )
    return governing_of([(labels, result) for labels, result in named if result])


def chunks_of(sections: Iterable[Section], file_for: Callable[[Contents], TableFile]) -> Iterator[bytes]:
    rows = _in_order(sections)
    file = file_for(Contents().including(rows))
    output = file.open()
    for number, section in enumerate(rows, 1):
        yield output.add([file.line(section, number)])
    yield output.end()


def _in_order(sections: Iterable[Section]) -> list[Section]:
    return sorted(sections, key=lambda section: math.inf if section.chainage is None else section.chainage)
