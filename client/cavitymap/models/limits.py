"""The fixed limits of the API. Those that an operator may change are settings."""

MAX_POINTS = 1_000_000
MAX_TRANSFORM_POINTS = 100_000
MAX_BATCH_JOBS = 2_000
MAX_LABEL_LENGTH = 200
MAX_METADATA_BYTES = 16_384
MAX_METADATA_DEPTH = 16
MAX_PAGE_SIZE = 1_000
# A page of jobs ends early, before the job that would take what is stored of them past this.
MAX_PAGE_BYTES = 4 << 20
MAX_TRACE_PAGE_SIZE = 10_000
MAX_LISTED_FAULTS = 50
MAX_WAIT_SECONDS = 60
# The largest length, coordinate or other quantity that has no physical bound of its own.
MAX_MAGNITUDE = 1e15

# From 0.4.0 on, every answer gives the release of the server in this header.
VERSION_HEADER = "X-Cavitymap-Version"

# PostgreSQL cannot store or compare text that holds NUL.
LABEL_PATTERN = r"^[^\x00]*$"
