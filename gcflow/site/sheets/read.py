"""A file's bytes to a sheet: the cells, the headings, the rows."""

from datetime import date, datetime
from typing import Any

from gcflow.errors import InputError, did_you_mean
from gcflow.site.sheets.cells import CellError, CellReader
from gcflow.site.sheets.columns import COLUMNS, kind_named
from gcflow.site.sheets.conventions import Conventions
from gcflow.site.sheets.delimited import read_delimited
from gcflow.site.sheets.grid import MAX_FILE_BYTES, Grid, too_large, visible
from gcflow.site.sheets.headings import Heading, find_headings, read_headings, with_second_row
from gcflow.site.sheets.layout import data_lines, layout_notes
from gcflow.site.sheets.model import Sheet, SheetKind, SheetOptions
from gcflow.site.sheets.rows import OFFSET_REMEDY, RowReader
from gcflow.text.dates import localize
from gcflow.text.decode import decode_text

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_sheet(data: bytes, file: str, kind: SheetKind, options: SheetOptions) -> Sheet:
    """Reads CSV or XLSX, told apart by content. Raises InputError if the whole sheet is unusable."""
    grid, notes = _choose(_grids(data, file, kind, options), file, kind)
    found = find_headings(kind, grid.lines)
    if not found.known_columns:
        required = ", ".join(name for name, column in COLUMNS[kind].items() if column.required)
        remedy = f"Above the data, name the columns ({required}, …), parted by commas, semicolons or tabs."
        raise InputError(file, f"there is no row of headings for a {kind} sheet", remedy)
    above, header, below = grid.lines[: found.index], grid.lines[found.index], grid.lines[found.index + 1 :]
    if below and (joined := with_second_row(kind, header, below[0])):
        header, below = joined, below[1:]
    lines, skipped = data_lines(header, below, file)
    fields, unknown = read_headings(kind, header, lines, file)
    reader = RowReader(grid, header, fields, lines, options)
    rows = reader.rows(file)
    notes += [*unknown, *skipped, *layout_notes(grid, header, lines, file), *reader.notes(file)]
    if stray := next(filter(reader.looks_like_data, above), None):
        cause = f"this row looks like data, but the headings are below it, in row {header.number}"
        raise InputError(file, cause, "Move the headings above all the data.", stray.number)
    return Sheet(rows, notes)


def loose_cells(data: bytes, file: str, kind: SheetKind, options: SheetOptions) -> set[str]:
    """The texts and dates of a sheet that `read_sheet` refuses, whatever their columns. Empty if it will not open."""
    try:
        grids = _grids(data, file, kind, options)
    except InputError:
        return set()
    cells = (cell for grid in grids for line in grid.lines for cell in line.cells)
    return {str(cell) for cell in cells if isinstance(cell, str | date)}


def _grids(data: bytes, file: str, kind: SheetKind, options: SheetOptions) -> list[Grid]:
    if len(data) > MAX_FILE_BYTES:
        raise too_large(file, f"{MAX_FILE_BYTES // 10**6} MB")
    if data.startswith(_OLD_OFFICE):
        cause = "the workbook is in the old XLS format, or has a password"
        raise InputError(file, cause, "Save it as XLSX without a password, or as CSV.")
    if data.startswith(_ZIP):
        from gcflow.site.sheets.workbook import read_workbook  # openpyxl is slow to import.

        return read_workbook(data, file)
    grid = read_delimited(decode_text(data, file, options.encoding), file, kind)
    return [grid] if grid.lines else []


def _choose(grids: list[Grid], file: str, kind: SheetKind) -> tuple[Grid, list[InputError]]:
    """The one worksheet that holds the table, and a note on each of the others."""
    if not grids:
        raise InputError(file, "the sheet is empty", "Fill it in, copy it again or delete it.")
    if len(grids) == 1:
        return grids[0], []
    tables = [grid for grid in grids if find_headings(kind, grid.lines).complete]
    named = [grid for grid in grids if kind_named(grid.name or "") == kind]
    if len(named) != 1 and len(tables) > 1:
        cause = f"the worksheets {tables[0].name!r} and {tables[1].name!r} both hold a {kind} table"
        raise InputError(file, cause, f"Join them, or name the one to be read {kind!r}.")
    best = max(grids, key=lambda grid: find_headings(kind, grid.lines))
    chosen = named[0] if len(named) == 1 else best
    remedy = f"Only {chosen.name!r} is; hide the others to silence this note."
    others = (grid for grid in grids if grid is not chosen)
    return chosen, [InputError(file, f"the worksheet {grid.name!r} was not read", remedy) for grid in others]


def parse_value(kind: SheetKind, column: str, text: str, options: SheetOptions) -> Any:
    """What `text` would be in that column of a comma-separated sheet. Raises ValueError, for a blank too."""
    if column not in COLUMNS[kind]:
        raise ValueError(f"a {kind} sheet has no column {column!r}{did_you_mean(column, COLUMNS[kind])}")
    reader = CellReader(Conventions(options, ",", lambda _: ()))
    try:
        value = reader.read(Heading(COLUMNS[kind][column]), visible(text).strip())
    except CellError as error:
        stop = "" if error.cause.endswith("?") else "."
        raise ValueError(f"{column} {error.cause}{stop} {error.remedy}") from None
    if value is None:
        raise ValueError(f"{column} is blank")
    if not isinstance(value, datetime):
        return value
    [moment] = localize([value], options.timezone)
    if isinstance(moment, ValueError):
        raise ValueError(f"{column} {moment}. {OFFSET_REMEDY}")
    return moment
