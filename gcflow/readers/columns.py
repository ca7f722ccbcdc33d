"""Plain text columns: a time, then one signal for each detector, with or without a header."""

import re
from dataclasses import dataclass, replace

import numpy as np

from gcflow.readers.cells import Block, filled_cells, is_number, line_end
from gcflow.readers.faults import ContentError
from gcflow.readers.limits import MAX_CHANNELS, require_within
from gcflow.readers.model import Export, ReadOptions
from gcflow.readers.traces import Floats, distinct, make_channel, printed_axis
from gcflow.readers.units import is_signal_unit, is_status_trace, seconds_per

_DELIMITERS = ("\t", ";", "|", ",", " ")
_MAX_TITLE_LINES = 200
_LONGEST_LINE = 10_000
_LEAST_POINTS = 10
_WORD = re.compile(r"[^\W\d_]+")
_BRACKETED_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_TRAILING_UNIT = re.compile(r"(.*?)[\s_,/]+(\S+?)")
_TIME_WORDS = {"time", "t", "rt", "x", "retention", "время", "zeit"}
_HOUR_WORDS = {"h", "hr", "hour", "hours", "ч"}
_COUNTER_WORDS = {"point", "points", "index", "scan", "no", "n", "id"}
_PEAK_TABLE_WORDS = {"area", "площадь", "peak", "пик"}
_SCALING = re.compile(r"(?i)multiplier|scal(e|ing) ?factor|множитель")
_NOT_AN_EXPORT = "Export the run as ANDI (.cdf) or as time and signal columns; see docs/formats.md."


@dataclass(frozen=True)
class _Layout:
    block: Block
    width: int
    headings: list[str]


def read(text: str, options: ReadOptions) -> list[Export]:
    """The one run in a table of columns."""
    layout = _find_layout(text)
    require_within("columns", layout.width, MAX_CHANNELS + 1)
    time_column = _time_column(layout.headings)
    labels = _signal_labels(layout, time_column)
    block = layout.block
    times, *signals = block.numbers(layout.width, [time_column, *labels], block.mark(options.decimal))
    if len(times) < _LEAST_POINTS:
        raise ContentError(f"{len(times)} rows of numbers are too few for a chromatogram", _NOT_AN_EXPORT)
    _require_rising(times, block)
    stated = _stated_seconds(layout.headings[time_column]) if layout.headings else None
    seconds = stated or (options.time_unit and seconds_per(options.time_unit))
    axis = printed_axis(times, seconds or _likely_seconds(times))
    names = distinct(name for name, _ in labels.values())
    channels = tuple(
        make_channel(name, unit, axis, signal)
        for name, (_, unit), signal in zip(names, labels.values(), signals, strict=True)
    )
    return [Export("columns", channels, time_unit_guessed=not seconds)]


def _find_layout(text: str) -> _Layout:
    """The first two lines running that are all numbers, and the headings above them."""
    titles: list[tuple[int, str]] = []
    start = 0
    for _ in range(_MAX_TITLE_LINES):
        end = line_end(text, start)
        if not 0 < end - start < _LONGEST_LINE:
            break
        line, following = text[start:end], text[end : end + _LONGEST_LINE].lstrip().partition("\n")[0]
        for delimiter in _delimiters(line):
            cells = filled_cells(line, delimiter)
            if _all_numbers(cells) and _all_numbers(filled_cells(following, delimiter)):
                return _layout(Block(text, start, len(text), delimiter), len(cells), titles)
        if line.strip(" \t\r\n,;"):
            titles.append((start, line))
        start = end
    raise ContentError("this text is not an export of a known kind", _NOT_AN_EXPORT)


def _layout(block: Block, width: int, titles: list[tuple[int, str]]) -> _Layout:
    """Lines just above the numbers that themselves start with one are damaged rows, not titles."""
    for index in range(max(len(titles) - 2, 0), len(titles)):
        cells = filled_cells(titles[index][1], block.delimiter)
        if len(cells) > 1 and is_number(cells[0]):
            block, titles = replace(block, start=titles[index][0]), titles[:index]
            break
    lines = [line for _, line in titles]
    if scaling := next(filter(_SCALING.search, lines), None):
        cause = f"its header sets a scale ({scaling.strip()[:60]!r}) in an unknown way"
        raise ContentError(cause, _NOT_AN_EXPORT)
    return _Layout(block, width, _headings(lines, block.delimiter, width))


def _delimiters(line: str) -> tuple[str, ...]:
    """In '0,5 12,5' the blank divides the cells; in '0, 12' the comma does."""
    return (" ",) if re.search(r"\d,\d+ +[-+]?\d+,\d|^ *\d+,\d+ +[-+]?\d+\s*$", line) else _DELIMITERS


def _all_numbers(cells: list[str]) -> bool:
    return len(cells) >= 2 and all(map(is_number, filter(None, cells))) and all(cells[1:])


def _headings(titles: list[str], delimiter: str, width: int) -> list[str]:
    """The last title line as headings; where it holds only units, joined with the line above."""
    rows = [_heading_cells(title, delimiter, width) for title in titles[-2:]]
    if not rows:
        return []
    if len(rows[-1]) != width:
        if len(rows[-1]) >= 2 and _names_time(rows[-1][0]):
            raise ContentError(
                f"{len(rows[-1])} headings stand over {width} columns",
                "Give each column one heading. If commas also mark decimals, export with tabs or semicolons.",
            )
        return []
    if len(rows[0]) == width and _names_time(rows[0][0]) and seconds_per(rows[-1][0].strip("()[]")):
        return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(*rows, strict=True)]
    return rows[-1]


def _heading_cells(title: str, delimiter: str, width: int) -> list[str]:
    title = title.lstrip("# ").rstrip()
    if delimiter != " ":
        return filled_cells(title, delimiter)
    spaced = re.split(r"\s{2,}|\t", title)
    return spaced if len(spaced) == width else re.findall(r"[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?|\S+", title)


def _names_time(heading: str) -> bool:
    return bool(_TIME_WORDS.intersection(_words(heading))) or "time" in heading.casefold()


def _words(heading: str) -> list[str]:
    return _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())


def _stated_seconds(heading: str) -> float | None:
    if _HOUR_WORDS.intersection(_words(heading)):
        raise ContentError(f"the times under {heading!r} are in hours", "Give them in seconds or minutes.")
    return next(filter(None, map(seconds_per, reversed(_words(heading)))), None)


def _time_column(headings: list[str]) -> int:
    if any(_PEAK_TABLE_WORDS.intersection(_words(heading)) for heading in headings):
        raise ContentError(
            "this is a table of peaks, not a chromatogram", "Give areas integrated elsewhere in peaks.csv."
        )
    for column, heading in enumerate(headings):
        if _names_time(heading):
            return column
    if headings and not _stated_seconds(headings[0]):
        raise ContentError(
            f"none of the headings {', '.join(headings)[:80]!r} names a time",
            "Head the time column `time_s` or `time_min`.",
        )
    return 0


def _signal_labels(layout: _Layout, time_column: int) -> dict[int, tuple[str, str]]:
    """Name and unit of each column that holds a detector's signal."""
    if not layout.headings:
        return {n: ("signal" if layout.width == 2 else f"signal{n}", "") for n in range(1, layout.width)}
    labels = {}
    for column, heading in enumerate(layout.headings):
        name, unit = _name_and_unit(heading)
        words = set(_words(heading))
        is_counter = column < time_column and words <= _COUNTER_WORDS
        is_time = column == time_column or bool(words & {"time", "step", "время"})
        if not (is_counter or is_time or is_status_trace(heading, unit)):
            labels[column] = (name or "signal", unit)
    if not labels:
        raise ContentError("no column holds a detector's signal", _NOT_AN_EXPORT)
    if sum("time" in _words(heading) for heading in layout.headings[min(labels) :]) and time_column < min(
        labels
    ):
        raise ContentError(
            "the table has more than one time column", "Export one time column, then the signals."
        )
    return labels


def _name_and_unit(heading: str) -> tuple[str, str]:
    if bracketed := _BRACKETED_UNIT.fullmatch(heading):
        return bracketed[1], bracketed[2]
    # In 'FID A' the letter is the channel's, not the ampere.
    if (
        (trailing := _TRAILING_UNIT.fullmatch(heading))
        and trailing[2] not in "Aa"
        and is_signal_unit(trailing[2])
    ):
        return trailing[1], trailing[2]
    return ("", heading) if heading not in ("A", "a", "UV") and is_signal_unit(heading) else (heading, "")


def _require_rising(times: Floats, block: Block) -> None:
    rising = times[1:] > times[:-1]
    if not rising.all():
        index = int(rising.argmin()) + 1
        raise ContentError(
            f"the time goes from {times[index - 1]:g} to {times[index]:g}",
            "Export one run to a file, with enough decimals to tell its times apart.",
            row=next((row for count, (row, _) in enumerate(block.rows()) if count == index), None),
        )


def _likely_seconds(times: Floats) -> float:
    """Minutes where that makes a run of under four hours, sampled about once a second or faster."""
    return 60.0 if times[-1] <= 240 and np.median(np.diff(times[:1000])) < 0.0175 else 1.0
