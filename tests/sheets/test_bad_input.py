"""Limits, and seeded fuzzing: the only exception that may escape is InputError."""

import math
import random
from datetime import UTC, date, datetime

import pytest

from gcflow.errors import InputError
from gcflow.site.sheets import COLUMNS, grid, workbook
from tests.sheets import reading
from tests.sheets.reading import packed, parts_of, read, refusal

SEQUENCE = """Журнал
injection;role;Дата;Время;sampled_at;Давление, гПа;recovery;matrix
007;Проба;25.10.2026;02:30;10/25/2026 1:00 AM;1 013,2;95 %;"Выбросы"
008;blank;2026-10-25;02:10+01:00;46083,5;1,5·10³;0,95;-
"""
STANDARDS = 'standard,analyte,value,unit,valid_until\ns,CO,"1,234.5",ppm,2 марта 2027\nt,CH4,2 %,,1/2/27\n'
SPLINTERS = [*'";,.:/-+%#=\t\r\n\0 eE9²٣İ', "1e999", "9" * 30, "24:00", "0000", "\ufeff", "+99:99", " мин"]
TYPES = {"text": str, "choice": str, "number": float, "time": datetime, "date": date}


def mutated(data, chance, encoding="utf-8"):
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        splinter = chance.choice(SPLINTERS).encode(encoding, errors="replace")
        insert = chance.choice([b"", splinter, splinter, chance.randbytes(1), data[start // 2 :][:8]])
        data = data[:start] + insert + data[start + chance.choice([0, 0, 1, 3]) :]
    return data


def is_read(data, kind):
    """False if the sheet is refused; whatever is read has the type of its column."""
    try:
        sheet = read(data, kind, zone="Europe/Berlin")
    except InputError:
        return False
    for row in sheet.rows:
        assert row.problems or all(name in row.values for name, it in COLUMNS[kind].items() if it.required)
        for name, value in row.values.items():
            assert type(value) is TYPES[COLUMNS[kind][name].type]
            assert not isinstance(value, float) or math.isfinite(value)
            assert not isinstance(value, datetime) or value.tzinfo is UTC
    return True


@pytest.mark.parametrize(("kind", "text"), [("sequence", SEQUENCE), ("standards", STANDARDS)], ids=lambda it: it[:9])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "utf-16-le"])
def test_fuzzed_text(kind, text, encoding):
    chance, data = random.Random(1), text.encode(encoding, errors="replace")
    assert {is_read(mutated(data, chance, encoding), kind) for _ in range(120)} == {True, False}


def test_fuzzed_workbooks():
    rows = ["injection", "role", "injected_at", "recovery"], [7, "sample", datetime(2026, 3, 2, 8), "=0.9"]
    parts, chance, outcomes = parts_of(reading.workbook(*rows)), random.Random(2), set()
    for name in ["xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"] * 30:
        outcomes.add(is_read(packed(parts | {name: mutated(parts[name], chance)}), "sequence"))
    assert outcomes == {True, False}


def test_limits_on_text(monkeypatch):
    assert "20 MB" in refusal(bytes(grid.MAX_FILE_BYTES + 1))
    assert "characters in a line" in refusal("injection,role\n" + "," * 200_000)
    assert "more than 200 columns" in refusal("injection,role\n" + "x," * 201)
    monkeypatch.setattr(grid, "MAX_ROWS", 10)
    assert "10 rows" in refusal("injection,role\n" + "a,blank\n" * 10)
    assert len(read("injection,role\n" + "a,blank\n,\n" * 9).rows) == 9


def test_limits_on_workbooks(monkeypatch):
    parts = parts_of(reading.workbook(["injection", "role"], ["a", "blank"]))
    sheet = "xl/worksheets/sheet1.xml"
    far_right = parts[sheet].replace(b'r="B2"', b'r="XFD2"')
    assert "more than 200 columns" in refusal(packed(parts | {sheet: far_right}))
    assert "of styles" in refusal(packed(parts | {"xl/styles.xml": b" " * (workbook.MAX_STYLE_BYTES + 1)}))
    assert "cells in a workbook" in refusal(packed(parts | {sheet: b"<c/>" * workbook.MAX_XML_TAGS}))
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1_000_000)
    assert "when unpacked" in refusal(packed(parts | {sheet: b" " * 1_000_001}))
