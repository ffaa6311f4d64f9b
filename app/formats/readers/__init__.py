"""One set of readers for the upload route, the command line and the client.

`detect` tells a file's format and hands it to `tables/`, `drawings/` or `json_sections`. Each gives a
`Reading` for each section: a request that is not yet validated, with notes on how it was read. `request`
then lays the caller's fields over it. A guess gets a warning, and what cannot be guessed safely is refused.
"""

from app.formats.readers.chainage import parse_chainage
from app.formats.readers.detect import only_section, read_points, read_profile, read_sections
from app.formats.readers.loops import SeveralOutlines
from app.formats.readers.model import FileSection, Reading
from app.formats.readers.request import build_request
from cavitymap.models.reading import ReadOptions

__all__ = [
    "FileSection",
    "ReadOptions",
    "Reading",
    "SeveralOutlines",
    "build_request",
    "only_section",
    "parse_chainage",
    "read_points",
    "read_profile",
    "read_sections",
]
