"""A fitted map as files for other programs. The service and the command line write the same bytes."""

from app.formats.exports.coefficients import coefficients_csv, coefficients_json, map_to_export
from app.formats.exports.drawings import grid_csv, grid_dxf, wall_csv, wall_dxf
from app.formats.exports.fields import field_csv, field_json
from app.formats.exports.filenames import (
    FUNCTION_NAME,
    content_disposition,
    download_name,
    function_name,
    is_reserved,
)
from app.formats.exports.functions import matlab_function, python_function
from app.formats.exports.groups.files import is_sections_table
from app.formats.exports.groups.in_memory import buildings_of, chart_of, report_on, table_of
from app.formats.exports.groups.passing import Sought, passing_of
from app.formats.exports.groups.section import Section
from app.formats.exports.tables import Dialect
from app.formats.exports.trace import trace_csv, trace_json

__all__ = [
    "FUNCTION_NAME",
    "Dialect",
    "Section",
    "Sought",
    "buildings_of",
    "chart_of",
    "coefficients_csv",
    "coefficients_json",
    "content_disposition",
    "download_name",
    "field_csv",
    "field_json",
    "function_name",
    "grid_csv",
    "grid_dxf",
    "is_reserved",
    "is_sections_table",
    "map_to_export",
    "matlab_function",
    "passing_of",
    "python_function",
    "report_on",
    "table_of",
    "trace_csv",
    "trace_json",
    "wall_csv",
    "wall_dxf",
]
