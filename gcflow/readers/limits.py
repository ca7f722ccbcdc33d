"""Bounds far above real use, checked before the work that they bound."""

import os
from pathlib import Path

from gcflow.readers.faults import ContentError

MAX_FILE_BYTES = 128 * 2**20
MAX_EXPANDED_BYTES = 256 * 2**20
MAX_REPORT_BYTES = 16 * 2**20
MAX_POINTS = 5_000_000
MAX_VALUES = 20_000_000
MAX_LINE_CHARS = 100_000
MAX_CHANNELS = 64
MAX_TABLE_ROWS = 20_000
MAX_RUNS = 2_000

_REMEDY = "Check that this is a chromatogram; export one run to a file, or at a lower sampling rate."


def require_within(what: str, amount: float, limit: int) -> None:
    """Refuse an amount past its limit."""
    if amount > limit:
        raise ContentError(f"{amount:,.0f} {what} is past the limit of {limit:,}", _REMEDY)


def read_bounded(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """A file's bytes, unless there are too many."""
    with path.open("rb", buffering=0) as file:
        require_within("bytes", os.fstat(file.fileno()).st_size, limit)
        return file.read()
