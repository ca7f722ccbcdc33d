"""A clean sheet saved again as labs save and type it. Every way must read to the same values."""

import csv
import io
from collections.abc import Callable
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import xlsxwriter

from gcflow.methods.analytes import ANALYTES
from gcflow.site.sheets import COLUMNS, sheet_kind

RUSSIAN_HEADINGS = {
    "standard": "Стандарт",
    "analyte": "Компонент",
    "value": "Значение",
    "unit": "Ед. изм.",
    "uncertainty_pct": "Погрешность, %",
    "valid_until": "Годен до",
    "injection": "Ввод",
    "injected_at": "Дата и время ввода",
    "instrument": "Прибор",
    "role": "Тип пробы",
    "sample": "Шифр пробы",
    "station": "Пост",
    "matrix": "Объект",
    "sampled_at": "Время отбора",
    "container": "Ёмкость",
    "pressure_kpa": "Давление, кПа",
    "attenuation": "Ослабление",
    "injected_volume_ul": "Объём ввода, мкл",
    "sample_volume_l": "Объем пробы, л",
    "sample_temperature_c": "Температура пробы, °С",
    "sample_pressure_kpa": "Давление при отборе, кПа",
    "extract_volume_ml": "Объём экстракта, мл",
    "recovery": "Степень извлечения",
    "water_pct": "Содержание воды, %",
    "oxygen_pct": "Кислород, %",
    "oxygen_ref_pct": "Опорный кислород, %",
    "leak_pct": "Утечка, %",
    "area": "Площадь",
    "height": "Высота",
}
RUSSIAN_CHOICES = {
    "calibration": "Градуировка",
    "check": "Проверка",
    "control": "Контроль",
    "system_check": "Проверка системы",
    "blank": "Холостая",
    "sample": "Проба",
    "ppm": "млн⁻¹",
    "mg/m3": "мг/м³",
    "mg/ml": "мг/мл",
    "workplace": "Рабочая зона",
    "ambient": "Атмосферный воздух",
    "emission": "Выбросы",
    "pvf": "ПВФ",
    "pet": "ПЭТ",
    "pe": "ПЭ",
}


class Table:
    """A clean sheet, with edits that return the table so that they can be chained."""

    def __init__(self, path):
        self.path = path
        self.names, *self.body = csv.reader(io.StringIO(path.read_text(encoding="utf-8")))
        columns = COLUMNS[sheet_kind(path.name)]
        self.types = [columns[name].type if name in columns else "text" for name in self.names]
        self.header, self.above = list(self.names), []

    def edit(self, which, change):
        """Changes the filled cells of the columns that have this name or type."""
        for position, name_and_type in enumerate(zip(self.names, self.types, strict=True)):
            if which in name_and_type:
                for row in self.body:
                    row[position] = row[position] and change(row[position])
        return self

    def headings(self, change):
        self.header = [change(name) for name in self.header]
        return self

    def analytes(self, spell):
        return self.edit("analyte", lambda text: spell(ANALYTES[text]) if text in ANALYTES else text)

    def dates(self, day, clock=" %H:%M:%S"):
        self.edit("time", lambda text: datetime.fromisoformat(text).strftime(day + clock))
        return self.edit("date", lambda text: date.fromisoformat(text).strftime(day))

    def decimal_commas(self):
        return self.edit("number", lambda text: text.replace(".", ","))

    def thousands(self, mark):
        def grouped(text):
            whole, point, rest = text.partition(".")
            return f"{int(whole):,}".replace(",", mark) + point + rest if whole.isdigit() else text

        return self.edit("number", grouped)

    def in_russian(self):
        self.headings(lambda name: RUSSIAN_HEADINGS.get(name, name)).analytes(lambda it: it.name_ru.title())
        return self.edit("choice", lambda text: RUSSIAN_CHOICES.get(text, text))

    def with_title_and_gaps(self):
        self.above = [["Laboratory journal, page 3"], ["Operator", "A. Petrova"], []]
        self.body = [row for line in self.body for row in (line, [""] * len(line))]
        return self

    def save(self, encoding="utf-8", delimiter=",", newline="\n", padding=0, **dialect):
        text = io.StringIO()
        rows = (row + [""] * padding for row in (*self.above, self.header, *self.body))
        csv.writer(text, delimiter=delimiter, lineterminator=newline, **dialect).writerows(rows)
        self.path.write_bytes(text.getvalue().encode(encoding, errors="replace"))

    def native(self):
        """Numbers, numeric ids and dates as a spreadsheet holds them."""
        self.edit("number", float).edit("time", datetime.fromisoformat).edit("date", date.fromisoformat)
        return self.edit("text", lambda text: int(text) if text.isdigit() and text[0] != "0" else text)

    def save_xlsx(self, write=lambda sheet, book, row, column, name, value: sheet.write(row, column, value)):
        options = {"default_date_format": "dd.mm.yyyy hh:mm", "in_memory": True}
        with xlsxwriter.Workbook(self.path.with_suffix(".xlsx"), options) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate([*self.above, self.header]):
                sheet.write_row(number, 0, row)
            for number, row in enumerate(self.body, start=len(self.above) + 1):
                for column, value in enumerate(row):
                    write(sheet, book, number, column, self.names[column], value)
        self.path.unlink()


def _formatted(sheet, book, row, column, name, value):
    """Percentages as percent cells, and ids such as 007 as numbers with leading zeros."""
    if isinstance(value, float) and (name.endswith("_pct") or name == "recovery"):
        share = value if name == "recovery" else float(f"{value}e-2")
        sheet.write(row, column, share, book.add_format({"num_format": "0.0%"}))
    elif isinstance(value, str) and value.isdigit():
        sheet.write(row, column, int(value), book.add_format({"num_format": "0" * len(value)}))
    else:
        sheet.write(row, column, value)


def _calculated(sheet, book, row, column, name, value):
    if isinstance(value, float) and value:
        sheet.write_formula(row, column, f"={2 * value}/2", None, value)
    else:
        sheet.write(row, column, value)


def _formulas_never_calculated(path):
    table = Table(path).edit("number", lambda text: f"={text}")
    book = openpyxl.Workbook()
    for row in (table.header, *table.body):
        book.active.append(row)
    book.save(path.with_suffix(".xlsx"))
    path.unlink()


def _serial(text):
    return f"{(datetime.fromisoformat(text) - datetime(1899, 12, 30)) / timedelta(days=1):.10f}"


def _unique_formula(analyte):
    shared = sum(other.formula == analyte.formula for other in ANALYTES.values()) > 1
    return analyte.id if shared or not analyte.formula else analyte.formula


def _cyrillic_formula(analyte):
    return _unique_formula(analyte).translate(str.maketrans("CHO", "СНО"))


def _cp1252(path):
    table = Table(path).edit("unit", lambda text: text.replace("m3", "m³"))
    table.above = [["Laboratoire de contrôle, Liège"]]
    table.save("cp1252")


def _russian_excel(path):
    table = Table(path).in_russian().decimal_commas().dates("%d.%m.%Y")
    table.save("cp1251", ";", "\r\n")


def _any_case(path):
    table = Table(path).headings(lambda name: f" {name.replace('_', ' ').title()} ")
    table.edit("choice", str.upper).edit("analyte", str.upper).save()


WAYS: dict[str, Callable[[Path], None]] = {
    "utf8_bom": lambda path: Table(path).save("utf-8-sig", newline="\r\n"),
    "utf16_tabs": lambda path: Table(path).save("utf-16", "\t", "\r\n"),
    "utf16_without_bom": lambda path: Table(path).in_russian().save("utf-16-le"),
    "cp1252": _cp1252,
    "russian_excel": _russian_excel,
    "russian_utf8": lambda path: Table(path).in_russian().save(),
    "semicolons": lambda path: Table(path).save(delimiter=";"),
    "quoted_decimal_commas": lambda path: Table(path).decimal_commas().save(quoting=csv.QUOTE_ALL),
    "spaces_in_thousands": lambda path: Table(path).thousands("\u00a0").decimal_commas().save(delimiter=";"),
    "commas_in_thousands": lambda path: Table(path).thousands(",").save(),
    "title_and_empty_cells": lambda path: Table(path).with_title_and_gaps().save(padding=3),
    "any_case": _any_case,
    "formulas_in_cyrillic": lambda path: Table(path).analytes(_cyrillic_formula).save(),
    "cas_numbers": lambda path: Table(path).analytes(lambda it: it.cas or it.id).save(),
    "month_names": lambda path: Table(path).dates("%d-%b-%y", " %I:%M:%S %p").save(),
    "serial_dates": lambda path: Table(path).edit("time", _serial).edit("date", _serial).save(),
    "xlsx": lambda path: Table(path).native().save_xlsx(),
    "xlsx_as_text": lambda path: Table(path).save_xlsx(),
    "xlsx_russian": lambda path: Table(path).in_russian().native().with_title_and_gaps().save_xlsx(),
    "xlsx_percent_cells": lambda path: Table(path).native().save_xlsx(_formatted),
    "xlsx_formulas": lambda path: Table(path).native().save_xlsx(_calculated),
    "xlsx_formulas_never_calculated": _formulas_never_calculated,
}
