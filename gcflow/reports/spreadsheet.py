"""Tables as CSV that a spreadsheet opens without running anything."""

import csv
import io
import math
import re
from datetime import datetime

import numpy as np
import pandas as pd

FORMULA_START = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")


def to_csv(table: pd.DataFrame, *, russian: bool = False) -> bytes:
    """UTF-8 CSV at full precision. Text that a spreadsheet would take for a formula gets a leading apostrophe.

    With `russian`, it is what Russian-locale Excel expects: semicolons, decimal commas and a byte-order mark.
    """
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if russian else ",")
    writer.writerow(_cell(name, russian) for name in table.columns)
    writer.writerows([_cell(value, russian) for value in row] for row in table.itertuples(index=False, name=None))
    return text.getvalue().encode("utf-8-sig" if russian else "utf-8")


def _cell(value: object, russian: bool) -> str:
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else str(value).replace(".", "," if russian else ".")
    if isinstance(value, int | np.integer):
        return str(value)
    if isinstance(value, datetime):
        return value.isoformat()
    text = str(value)
    return f"'{text}" if FORMULA_START.match(text) else text
