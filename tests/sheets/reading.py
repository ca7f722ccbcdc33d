"""Short ways to read a sheet that a test spells out."""

import io
import zipfile
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from gcflow.errors import InputError
from gcflow.site.sheets import SheetOptions, read_sheet


def read(content, kind="sequence", zone="UTC", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_sheet(data, "sheet", kind, SheetOptions(ZoneInfo(zone), **options))


def values(content, kind="sequence", **options):
    """The values of a sheet that must have no problems."""
    rows = read(content, kind, **options).rows
    assert [str(problem) for row in rows for problem in row.problems] == []
    return [row.values for row in rows]


def problem(content, kind="sequence", **options):
    """The message of a sheet's only problem."""
    [found] = [problem for row in read(content, kind, **options).rows for problem in row.problems]
    return str(found)


def refusal(content, kind="sequence", **options):
    with pytest.raises(InputError) as caught:
        read(content, kind, **options)
    return str(caught.value)


def workbook(*rows, formats=None, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    if change:
        change(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()
