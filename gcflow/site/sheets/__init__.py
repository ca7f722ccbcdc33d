"""Hand-typed sheets, as CSV or XLSX: the right values, or a message that names the cause."""

from gcflow.site.sheets.columns import COLUMNS, sheet_kind
from gcflow.site.sheets.model import Column, Row, Sheet, SheetKind, SheetOptions
from gcflow.site.sheets.read import loose_cells, parse_value, read_sheet

__all__ = [
    "COLUMNS",
    "Column",
    "Row",
    "Sheet",
    "SheetKind",
    "SheetOptions",
    "loose_cells",
    "parse_value",
    "read_sheet",
    "sheet_kind",
]
