"""What each code means. The OpenAPI document and docs/reference/codes.md are made from these tables.

The sets are open: a later release may add a code, so treat an unknown one by its message and level.
"""

from cavitymap.models.codes import analyses, files, fits, requests

ERROR_TABLES = {
    "Errors of a request": requests.REQUEST_ERRORS,
    "Errors of a field": requests.FIELD_ERRORS,
    "Errors of a file": files.FILE_ERRORS,
    "Errors of an outline and its options": fits.OUTLINE_ERRORS,
    "Errors of a fit": fits.FIT_ERRORS,
    "Errors of an analysis": analyses.ANALYSIS_ERRORS,
}
NOTE_TABLES = {
    "Notes on a file": files.FILE_NOTES,
    "Notes on an outline": fits.OUTLINE_NOTES,
    "Notes on a fit": fits.FIT_NOTES,
    "Notes on an analysis": analyses.ANALYSIS_NOTES,
}

ERRORS = {code: meaning for table in ERROR_TABLES.values() for code, meaning in table.items()}
NOTES = {code: meaning for table in NOTE_TABLES.values() for code, meaning in table.items()}
STOP_REASONS = fits.STOP_REASONS
