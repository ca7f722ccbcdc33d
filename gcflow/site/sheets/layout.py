"""Which rows under the headings are data, and whether their cells stand under the right headings."""

import re
from collections.abc import Sequence

from gcflow.errors import InputError
from gcflow.site.sheets.grid import Grid, Line, Number
from gcflow.site.sheets.headings import Field

_WHOLE_NUMBER = re.compile(r"[-+]?\d[\d ]*")
_TOTAL = re.compile(r"(?:grand )?totals?:?|sum:?|итого:?|всего:?|сумма:?", re.IGNORECASE)
_RULE = re.compile(r"[-=_`]{3,}|```\w+")
_DIGITS = re.compile(r"\d+(?:\.\d+)?")


def data_lines(header: Line, below: Sequence[Line], file: str) -> tuple[list[Line], list[InputError]]:
    """The rows without comments, totals, rules, repeated headings and a form's 1, 2, 3 under the headings."""
    lines, skipped = [], []
    for line in below:
        first = line.cells[0] if isinstance(line.cells[0], str) else ""
        if first.startswith("# ") or _TOTAL.fullmatch(first):
            skipped.append(line.number)
        elif not (
            line.cells == header.cells
            or (_RULE.fullmatch(first) and all(_RULE.fullmatch(str(cell)) for cell in line.cells))
            or (line is below[0] and _numbers_the_columns(line, header))
        ):
            lines.append(line)
    if not skipped:
        return lines, []
    cause = f"rows of totals, and comments that begin with '# ', were skipped ({len(skipped)} in all)"
    return lines, [InputError(file, cause, "If one is data, change its first cell.", skipped[0])]


def _numbers_the_columns(line: Line, header: Line) -> bool:
    shown = [cell.shown if isinstance(cell, Number) else cell for cell in line.cells if cell != ""]
    count = sum(cell != "" for cell in header.cells)
    return count > 3 and shown == [str(number) for number in range(1, count + 1)]


def misalignment(grid: Grid, header: Line, fields: Sequence[Field], line: Line) -> tuple[str, str] | None:
    """Cause and remedy if the cells of a text row may have slipped out from under their headings."""
    if grid.delimiter is None:
        return None
    if grid.ends_mid_line and line is grid.lines[-1] and line.width < len(header.cells):
        cause = f"the file ends after {line.width} of the row's {len(header.cells)} cells"
        return cause, "Copy the file again; if the row is complete, end it with a line break."
    overflows = line.width > header.width or len(line.cells) > len(header.cells)
    if overflows and grid.delimiter == "," and (number := _split_number(fields, line)):
        cause = f"the row has more cells than there are headings, and {number} may be one number"
        return cause, "Write decimals with a point, or save the sheet with semicolons."
    if len(line.cells) > header.width:
        cause = f"the row has {len(line.cells)} cells but there are {header.width} headings"
        return cause, f"Remove the extra cell, or put text that holds {grid.delimiter!r} in quotation marks."
    return None


def _split_number(fields: Sequence[Field], line: Line) -> str | None:
    for field in fields:
        if field.heading.column.type == "number":
            whole, rest = (str(line.cell(field.positions[0] + step)) for step in (0, 1))
            if _WHOLE_NUMBER.fullmatch(whole) and (rest.isdigit() or _is_thousands(whole, rest)):
                return f"{whole},{rest}"
    return None


def _is_thousands(whole: str, rest: str) -> bool:
    return len(whole) <= 3 and rest.find(".") == 3 and bool(_DIGITS.fullmatch(rest))


def layout_notes(grid: Grid, header: Line, lines: Sequence[Line], file: str) -> list[InputError]:
    """Notes on filled cells that have no heading, and on text rows that stop short."""
    notes = []
    longest = max((len(line.cells) for line in lines), default=0)
    for position in range(min(longest, header.width) if grid.delimiter else longest):
        if header.cell(position) == "" and (line := _first_filled(lines, position)):
            cause = f"column {position + 1} has no heading and was not read"
            notes.append(InputError(file, cause, "Give it a heading, or clear it.", line.number))
    if grid.delimiter and (short := next((row for row in lines if row.width < len(header.cells)), None)):
        cause = "rows with fewer cells than headings were read with their last cells blank"
        notes.append(InputError(file, cause, "Check that no cell in the middle is left out.", short.number))
    return notes


def _first_filled(lines: Sequence[Line], position: int) -> Line | None:
    return next((line for line in lines if line.cell(position) != ""), None)
