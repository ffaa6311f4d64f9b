"""One set of readers for the upload route, the command line and the client."""

from app.formats.readers.model import Reading, ReadOptions
from app.formats.readers.request import build_request
from app.formats.readers.sniff import may_unfold, read_profile

__all__ = ["ReadOptions", "Reading", "build_request", "may_unfold", "read_profile"]
