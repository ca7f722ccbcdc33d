"""Tables as an XLSX workbook. Every cell is written by its type, so text never becomes a formula or a link."""

import math
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

WORKSHEET_ROWS = 1_048_576
WIDEST_COLUMN = 50


def write_workbook(path: Path, tables: Mapping[str, pd.DataFrame], worksheet_rows: int = WORKSHEET_ROWS) -> None:
    """A table too long for one worksheet continues on 'name 2', 'name 3' and so on, each with the headings."""
    options = {"constant_memory": True, "use_zip64": True, "default_date_format": "yyyy-mm-dd hh:mm:ss"}
    with path.open("wb") as file, Workbook(file, options | {"remove_timezone": True}) as book:
        heading, step = book.add_format({"bold": True, "bottom": 1}), worksheet_rows - 1
        for name, table in tables.items():
            for number, start in enumerate(range(0, max(len(table), 1), step), start=1):
                sheet = book.add_worksheet(name if number == 1 else f"{name} {number}")
                _fill(sheet, table.iloc[start : start + step], heading)


def _fill(sheet: Any, table: pd.DataFrame, heading: Any) -> None:
    for column, (name, values) in enumerate(table.items()):
        longest = max(len(str(value)) for value in (name, *values.head(200)))
        sheet.set_column(column, column, min(longest + 3, WIDEST_COLUMN))
        sheet.write_string(0, column, str(name), heading)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    for row, cells in enumerate(table.itertuples(index=False, name=None), start=1):
        for column, value in enumerate(cells):
            if pd.isna(value) or value == "":
                continue
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, column, value)
            elif isinstance(value, datetime):
                sheet.write_datetime(row, column, value)
            else:
                _write_text(sheet, row, column, str(value))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """XlsxWriter copies text between <r> and </r> into the file as markup, unless it comes as rich text."""
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
