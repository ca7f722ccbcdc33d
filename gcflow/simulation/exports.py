"""Traces as data systems write them: Shimadzu text, ANDI netCDF and plain columns."""

from collections.abc import Callable, Sequence
from functools import cache
from struct import pack
from typing import NamedTuple

import numpy as np

from gcflow.simulation.model import ZONE, Injection
from gcflow.simulation.traces import Counts

_DIMENSIONS, _VARIABLES, _ATTRIBUTES, _CHAR, _FLOAT = 10, 11, 12, 2, 5


@cache
def _rows(points: int, step: float, decimals: int, cells: str) -> str:
    """A table's text with the times filled in, which makes writing ten times as quick."""
    return "".join(f"{point * step:.{decimals}f}{cells}\r\n" for point in range(points))


def shimadzu_text(injection: Injection, traces: Sequence[Counts], step_s: float) -> bytes:
    at = injection.at
    half = "AM" if at.hour < 12 else "PM"
    lines = [
        "[Header]",
        "Application Name\tLabSolutions",
        f"Data File Name\tC:\\Simulated\\{injection.name}.gcd",
        "",
        "[Sample Information]",
        f"Acquired\t{at.month}/{at.day}/{at.year} {at.hour % 12 or 12}:{at:%M:%S} {half}",
        f"Sample Name\t{injection.sample} (simulated)",
        "",
    ]
    for number, counts in enumerate(traces, 1):
        lines += [
            f"[Chromatogram (Ch{number})]",
            f"Interval(msec)\t{step_s * 1000:g}",
            f"# of Points\t{len(counts)}",
            "Start Time(min)\t0.000",
            f"End Time(min)\t{(len(counts) - 1) * step_s / 60:.3f}",
            "R.Time (min)\tIntensity",
            _rows(len(counts), step_s / 60, 5, "\t%d") % tuple(counts.tolist()),
        ]
    return "\r\n".join(lines).encode()


def plain_columns(injection: Injection, traces: Sequence[Counts], step_s: float) -> bytes:
    headings = "".join(f",Ch{number} (uV)" for number in range(1, len(traces) + 1))
    rows = _rows(len(traces[0]), step_s, 3, ",%d" * len(traces)) % tuple(np.column_stack(traces).ravel().tolist())
    return f"# {injection.name} (simulated)\r\ntime_s{headings}\r\n{rows}".encode()


def _text(text: str) -> bytes:
    encoded = text.encode()
    return pack(">i", len(encoded)) + encoded + bytes(-len(encoded) % 4)


def andi(injection: Injection, traces: Sequence[Counts], step_s: float) -> bytes:
    """The chromatography template in classic netCDF. It holds one trace."""
    (counts,) = traces
    attributes = {
        "aia_template_revision": "1.0",
        "sample_name": f"{injection.sample} (simulated)",
        "injection_date_time_stamp": f"{injection.at.replace(tzinfo=ZONE):%Y%m%d%H%M%S%z}",
        "detector_name": "FID",
        "detector_unit": "uV",
        "retention_unit": "Seconds",
    }
    head = b"CDF\x01" + pack(">3i", 0, _DIMENSIONS, 1) + _text("point_number") + pack(">i", len(counts))
    head += pack(">2i", _ATTRIBUTES, len(attributes))
    head += b"".join(_text(name) + pack(">i", _CHAR) + _text(value) for name, value in attributes.items())
    # Each variable: its dimensions, an empty list of attributes, its type and its size. Its offset follows.
    interval = _text("actual_sampling_interval") + pack(">5i", 0, 0, 0, _FLOAT, 4)
    values = _text("ordinate_values") + pack(">6i", 1, 0, 0, 0, _FLOAT, 4 * len(counts))
    head += pack(">2i", _VARIABLES, 2)
    start = len(head) + len(interval) + len(values) + 8
    head += interval + pack(">i", start) + values + pack(">i", start + 4)
    return head + pack(">f", step_s) + counts.astype(">f4").tobytes()


class ExportFormat(NamedTuple):
    suffix: str
    write: Callable[[Injection, Sequence[Counts], float], bytes]


SHIMADZU, ANDI, COLUMNS = (
    ExportFormat(".txt", shimadzu_text),
    ExportFormat(".cdf", andi),
    ExportFormat(".csv", plain_columns),
)
