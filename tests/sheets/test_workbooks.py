import io
from datetime import UTC, date, datetime, time

import pytest
import xlsxwriter
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.sheets.reading import packed, parts_of, problem, read, refusal, values, workbook


def one_cell(name, value, number_format="General", change=None):
    rows = ["injection", "role", name], ["a", "sample", value]
    return workbook(*rows, formats={"C2": number_format}, change=change)


@pytest.mark.parametrize(
    ("name", "value", "number_format", "expected"),
    [
        ("sample", 7, "General", "7"),
        ("sample", 7, "000", "007"),
        ("sample", 7, '"S-"00', "S-07"),
        ("sample", 1.1, "0.00", "1.10"),
        ("water_pct", 0.07, "0%", 7),
        ("water_pct", 7, '0"%"', 7),
        ("recovery", 0.57, "0.0%", 0.57),
        ("pressure_kpa", 101.325, "0.0", 101.325),
        ("injected_at", 46083.5, "General", datetime(2026, 3, 2, 12, tzinfo=UTC)),
        ("injected_at", 46083.49999996, "dd.mm.yyyy", datetime(2026, 3, 2, 12, tzinfo=UTC)),
        ("injected_at", 46083, "dd.mm.yyyy hh:mm", datetime(2026, 3, 2, tzinfo=UTC)),
    ],
)
def test_cells_mean_what_they_show(name, value, number_format, expected):
    assert values(one_cell(name, value, number_format))[0][name] == expected


@pytest.mark.parametrize(
    ("name", "value", "number_format", "cause"),
    [
        ("attenuation", "=2*2", "General", "formula whose result was not saved"),
        ("attenuation", "#DIV/0!", "General", "spreadsheet error"),
        ("attenuation", 4, "0%", "not a number in the unit"),
        ("attenuation", True, "General", "not a number"),
        ("sample_volume_l", date(2026, 5, 1), "d-mmm", "turned into the date"),
        ("sample", date(2026, 2, 1), "d-mmm", "turned into the date"),
        ("injected_at", date(2026, 3, 2), "dd.mm.yyyy", "no time of day"),
        ("injected_at", time(8, 4), "hh:mm", "not a date"),
    ],
)
def test_cells_that_cannot_be_trusted(name, value, number_format, cause):
    assert cause in problem(one_cell(name, value, number_format))


def test_the_zero_that_stands_in_for_a_formulas_result_is_not_a_number():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["injection", "area"])
        sheet.write_row(1, 0, ["a", "=2*2"])
    assert "result was not saved" in problem(buffer.getvalue(), "peaks")


def test_a_formula_whose_saved_result_is_empty_is_a_blank():
    parts, sheet = parts_of(one_cell("attenuation", '=IF(A1=1,4,"")')), "xl/worksheets/sheet1.xml"
    saved = parts[sheet].replace(b'<c r="C2"', b'<c r="C2" t="str"')
    assert values(packed(parts | {sheet: saved})) == [{"injection": "a", "role": "sample"}]


def test_a_percent_cell_must_agree_with_the_unit_of_a_standard():
    def standard(unit):
        return workbook(["standard", "analyte", "value", "unit"], ["s", "CO", 0.025, unit], formats={"C2": "0%"})

    assert values(standard("%"), "standards")[0]["value"] == 2.5
    assert "two units" in problem(standard("ppm"), "standards")


def test_a_merged_cell_belongs_to_each_of_its_rows():
    rows = ["injection", "role", "attenuation"], ["a", "sample", 4], ["b", "sample"], ["c", "sample"]
    data = workbook(*rows, change=lambda book: book.active.merge_cells("C2:C3"))
    assert [row.get("attenuation") for row in values(data)] == [4, 4, None]


def test_a_value_that_is_struck_through_is_not_used():
    def strike(book):
        book.active["C2"].font = Font(strike=True)

    assert "struck through" in problem(one_cell("attenuation", 4, change=strike))


def test_dates_counted_from_1904_and_split_over_two_columns():
    rows = ["injection", "role", "date", "time"], ["a", "sample", datetime(2026, 3, 2), time(8, 4)]
    data = workbook(*rows, change=lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert values(data)[0]["injected_at"] == datetime(2026, 3, 2, 8, 4, tzinfo=UTC)


def with_second_worksheet(title, *rows):
    def add(book):
        sheet = book.create_sheet(title, 0)
        for row in rows:
            sheet.append(row)

    return workbook(["injection", "area"], ["first", 1], change=add)


def test_the_choice_among_worksheets():
    sheet = read(with_second_worksheet("Cover", ["Journal"]), "peaks")
    assert sheet.rows[0].values["injection"] == "first"
    assert "'Cover' was not read" in sheet.notes[0].cause
    table = ["injection", "area"], ["second", 2]
    assert "both hold a peaks table" in refusal(with_second_worksheet("Old", *table), "peaks")
    assert values(with_second_worksheet("Пики", *table), "peaks")[0]["injection"] == "second"


def test_files_that_are_not_whole_workbooks():
    assert "cut short" in refusal(one_cell("sample", "x")[:-200])
    assert "old XLS format" in refusal(b"\xd0\xcf\x11\xe0" + bytes(500))
