"""ANDI/AIA netCDF: the chromatography template (ASTM E1947), and the total ion current of the MS one."""

import re
from dataclasses import replace
from datetime import datetime
from math import isfinite, nan
from typing import NamedTuple

import numpy as np

from gcflow.readers import netcdf
from gcflow.readers.faults import ContentError
from gcflow.readers.limits import MAX_POINTS, MAX_TABLE_ROWS, require_within
from gcflow.readers.model import Channel, Export, ReadOptions, VendorPeak
from gcflow.readers.names import decode_name, signal_name
from gcflow.readers.peak_scale import in_units_of
from gcflow.readers.times import injection_time
from gcflow.readers.traces import Axis, Floats, even_axis, listed_axis, make_channel
from gcflow.readers.units import is_status_trace, seconds_per

_UNSET = -9999
_FILL_ABOVE = 9e36
_STAMP = re.compile(r"(\d{4})\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)\D?(\d\d)([+-]\d\d:?\d\d|Z)?")
_SLOWEST_STEP_MIN = 0.04
_LONGEST_RUN_MIN = 240


class _File(NamedTuple):
    dataset: netcdf.Dataset
    encoding: str | None

    def text(self, *names: str, of: str = "") -> str:
        attributes = self.dataset.variables[of].attributes if of else self.dataset.attributes
        for name in names:
            if isinstance(value := attributes.get(name), bytes) and (text := decode_name(value, self.encoding)):
                return text
        return ""

    def numbers(self, name: str, limit: int = MAX_POINTS) -> Floats:
        """A variable's values, scaled, with NaN for those never written; empty where it is absent."""
        variable = self.dataset.variables.get(name)
        if variable is None or variable.values.dtype.kind == "S":
            return np.empty(0)
        require_within(f"values of {name}", variable.values.size, limit)
        if variable.values.size not in (*variable.values.shape, 1, 0):
            raise ContentError(f"{name} holds several traces in one table", "Export one detector to a file.")
        values = variable.values.astype(np.float64).ravel()
        values[values > _FILL_ABOVE] = nan
        for attribute, apply in (("scale_factor", np.multiply), ("add_offset", np.add)):
            amount = variable.attributes.get(attribute)
            if isinstance(amount, np.ndarray) and amount.size and amount[0]:
                apply(values, float(str(amount[0])), out=values)
        return values

    def scalar(self, name: str) -> float:
        """A setting as it was meant: 0.1, where single precision stores 0.10000000149."""
        variable = self.dataset.variables.get(name)
        values = variable.values if variable else self.dataset.attributes.get(name)
        if not isinstance(values, np.ndarray) or not values.size or values.dtype.kind == "S":
            return nan
        value = float(str(values.flat[0]))
        return nan if value == _UNSET or abs(value) > _FILL_ABOVE else value


def read(data: bytes, options: ReadOptions) -> list[Export]:
    """The one run in a netCDF file."""
    file = _File(netcdf.parse(data), options.encoding)
    detector = file.text("detector_name")
    name = signal_name(detector) or detector or "signal"
    unit = file.text("detector_unit", "detector_units")
    if is_status_trace(detector, unit):
        raise ContentError(
            f"the trace {detector!r} in {unit!r} is not a detector's",
            "Export the detector's channel instead.",
        )
    stated = _stated_seconds(file, options)
    seconds = stated
    if stated == 60 and _too_slow_for_minutes(file):
        seconds = 60.0 if options.time_unit == "min" else 1.0
    channel = None
    if len(values := file.numbers("ordinate_values")):
        channel = make_channel(name, unit, _axis(file, len(values), seconds), values, detector=detector)
    elif len(values := file.numbers("total_intensity")):
        axis = listed_axis(file.numbers("scan_acquisition_time"), rounding_s=0.0)
        channel = make_channel("TIC", file.text("units", of="total_intensity"), axis, values)
    peaks = _peaks(file, name, stated, channel)
    if channel is None and not peaks:
        raise ContentError(
            "this netCDF file holds neither a chromatogram nor a peak table",
            "Export the run as ANDI/AIA with its raw data.",
        )
    stamp = file.text("injection_date_time_stamp", "experiment_date_time_stamp")
    export = Export(
        format="andi",
        channels=(channel,) if channel else (),
        vendor_peaks=in_units_of(channel, peaks) if channel and peaks else tuple(peaks),
        sample=file.text("sample_name", "sample_id"),
        injected_at=_injected_at(stamp, by_chemstation=bool(file.text("hp_injection_time"))),
        injected_at_text=stamp,
        time_unit_guessed=seconds != stated and not options.time_unit,
    )
    return [export]


def _stated_seconds(file: _File, options: ReadOptions) -> float:
    """Seconds in the file's unit of time. The standard's own unit is the second."""
    stated = file.text("retention_unit", "retention_units")
    if seconds := seconds_per(stated) or next(filter(None, map(seconds_per, re.split(r"[\W_]+", stated))), None):
        return seconds
    if stated and not options.time_unit:
        raise ContentError(f"the time unit {stated!r} is not known", 'Set time_unit = "s" or "min" in gcflow.toml.')
    return 60.0 if options.time_unit == "min" and stated else 1.0


def _too_slow_for_minutes(file: _File) -> bool:
    """Some systems name minutes, as on their screens, yet keep the trace's times in seconds."""
    step = file.scalar("actual_sampling_interval")
    trace = file.dataset.variables.get("ordinate_values")
    return trace is not None and step >= _SLOWEST_STEP_MIN and step * trace.values.size > _LONGEST_RUN_MIN


def _axis(file: _File, points: int, seconds: float) -> Axis:
    times = file.numbers("raw_data_retention")
    uneven = file.text("uniform_sampling_flag", of="ordinate_values") or file.text("uniform_sampling_flag")
    if len(times) > 1 and np.nanmax(times, initial=0) > 0:
        return listed_axis(times * seconds, rounding_s=float(np.spacing(np.float32(times[-1]))) * seconds)
    step, length = file.scalar("actual_sampling_interval"), file.scalar("actual_run_time_length")
    if uneven.upper().startswith("N") and not abs(step * points - length) <= 2 * step:
        raise ContentError("the sampling is marked as uneven, but the times of the points are missing")
    if not step > 0:
        if not length > 0:
            raise ContentError("the file gives neither a sampling interval nor the length of the run")
        step = length / points
    delay = file.scalar("actual_delay_time")
    return even_axis(delay * seconds if isfinite(delay) else 0.0, step * seconds, points)


def _peaks(file: _File, name: str, seconds: float, channel: Channel | None) -> list[VendorPeak]:
    rt = file.numbers("peak_retention_time", MAX_TABLE_ROWS)
    if not len(rt):
        return []
    if channel and np.nanmax(rt, initial=0) * seconds > 2 * channel.time_s[-1]:
        seconds = 1.0  # named minutes, written in seconds

    def column(name: str) -> Floats:
        values = file.numbers(name, MAX_TABLE_ROWS)
        return np.where(values == _UNSET, nan, values) if len(values) == len(rt) else np.full(len(rt), nan)

    times = (column(f"peak_{what}") * seconds for what in ("retention_time", "start_time", "end_time", "width"))
    rows = np.column_stack([column("peak_area"), column("peak_height"), *times]).tolist()
    peaks = [
        VendorPeak(name, rt_s, area, height if height > 0 else nan, "", start_s, end_s, width_s, compound)
        for (area, height, rt_s, start_s, end_s, width_s), compound in zip(rows, _names(file, len(rt)), strict=True)
        if isfinite(rt_s) and isfinite(area) and area
    ]
    return [p if p.end_s > p.start_s else replace(p, start_s=nan, end_s=nan) for p in peaks]


def _names(file: _File, count: int) -> list[str]:
    variable = file.dataset.variables.get("peak_name")
    if variable is None or variable.values.dtype.kind != "S" or variable.values.shape[:-1] != (count,):
        return [""] * count
    return [decode_name(row.tobytes(), file.encoding) for row in variable.values]


def _injected_at(stamp: str, by_chemstation: bool) -> datetime | None:
    parts = _STAMP.fullmatch(stamp.replace(" ", ""))
    if not parts:
        return injection_time(stamp)
    offset = parts[7] or ""
    if by_chemstation and offset == "+0000":  # ChemStation writes local time with this offset
        offset = ""
    return injection_time("{}-{}-{} {}:{}:{}".format(*parts.groups()) + offset)
