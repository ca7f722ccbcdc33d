from functools import cache

import pytest

from gcflow.methods.analytes import find_analyte
from gcflow.site.sheets import sheet_kind
from tests.shared import shared
from tests.sheets.reading import values
from tests.sheets.resave import WAYS

OWN_SHEETS = {
    "standards.csv": """standard,analyte,value,unit,uncertainty_pct,valid_until
007,carbon_monoxide,1250.5,ppm,7,2027-01-02
12,o_xylene,12.345,mg/m3,0.7,2027-03-04
""",
    "sequence.csv": """injection,injected_at,role,sample,recovery,water_pct,sample_temperature_c
1,2026-03-02 00:00:00,system_check,007,0.57,14.1,-12.5
2,2026-03-02 13:04:59,sample,1.10,,,0
""",
    "peaks.csv": "injection,analyte,area,height\n1,methane,1234567.891,1.234\n2,,1234,\n",
}


def resolved(data, name):
    rows = values(data, sheet_kind(name), zone="Europe/Moscow")
    return [row | {"analyte": find_analyte(row["analyte"])} if "analyte" in row else row for row in rows]


clean = cache(resolved)


def assert_same_after(way, name, data, folder):
    (folder / name).write_bytes(data)
    WAYS[way](folder / name)
    [saved] = folder.iterdir()
    assert resolved(saved.read_bytes(), saved.name) == clean(data, name)
    saved.unlink()


@pytest.mark.parametrize("way", WAYS)
def test_awkward_values_survive(way, tmp_path):
    for name, text in OWN_SHEETS.items():
        assert_same_after(way, name, text.encode(), tmp_path)


@pytest.mark.parametrize("way", WAYS)
def test_worked_cases_read_the_same(way, tmp_path):
    paths = sorted(shared("cases/site").rglob("*.csv"))
    if way.startswith("xlsx_"):  # Workbooks are slow to write: one sheet for each set of columns.
        paths = {path.read_bytes().splitlines()[0]: path for path in paths}.values()
    for path in paths:
        assert_same_after(way, path.name, path.read_bytes(), tmp_path)
