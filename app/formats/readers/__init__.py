"""One set of readers for the upload route, the command line and the client."""

from app.formats.readers.chainage import parse_chainage
from app.formats.readers.loops import SeveralOutlines
from app.formats.readers.model import FileSection, Reading, ReadOptions
from app.formats.readers.request import build_request
from app.formats.readers.sniff import only_section, read_points, read_profile, read_sections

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
